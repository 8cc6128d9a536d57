/** Matches and validates the globs in the rules of `clean`, both the built-in rules and a caller's. */
import * as Glob from "effect/Glob"
import { foldCase } from "../../disk/names.ts"
import { foreignMeaning } from "../../walk/foreignGlobs.ts"
import type { Rule } from "./types.ts"

const globCache = new Map<string, Glob.Glob>()

/** Whether `pattern` matches, in exact letter case. A wildcard also matches a name that begins with a dot. */
export const matches = (pattern: string, path: string): boolean => {
  const glob = globCache.get(pattern) ?? Glob.make(pattern, { dot: true })
  globCache.set(pattern, glob)
  return Glob.match(glob, path)
}

/** Whether one of `patterns` matches, in any letter case. */
export const matchesAny = (patterns: ReadonlyArray<string> | undefined, path: string): boolean =>
  patterns !== undefined && patterns.some((pattern) => matches(foldCase(pattern), foldCase(path)))

/**
 * A rule's `unless` globs, plus a translation of each one that is in another tool's syntax, such as `run{1..3}`. A
 * match of `unless` keeps the build folder, so an extra glob can only cause more files to be kept.
 */
export const unlessGlobsOf = ({ unless = [] }: Rule): ReadonlyArray<string> =>
  unless.flatMap((glob) => [glob, ...(foreignMeaning(glob)?.globs ?? [])])

/**
 * Returns an error message for each of the rule's globs that is in another tool's syntax and cannot be translated,
 * such as `!x`. In `unless`, it would silently protect nothing.
 *
 * A glob that can be translated is no error. Outside `unless` it is used untranslated, which can only delete less.
 */
export const problemsOf = (rule: Rule): ReadonlyArray<string> => {
  const globs = [rule.markers, rule.proofs, rule.unless, rule.made].flatMap((list) => list ?? [])
  return globs.flatMap((glob) => {
    const meaning = foreignMeaning(glob)
    return meaning && !meaning.globs ? [`"${glob}" in the rule "${rule.kind}" ${meaning.advice}`] : []
  })
}
