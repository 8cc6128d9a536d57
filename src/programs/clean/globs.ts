/** Matches and validates the globs in the rules of `clean`, both the built-in rules and a caller's. */
import * as Glob from "effect/Glob"
import { foldCase } from "../../disk/names.ts"
import { foreignSyntaxOf } from "../../walk/foreignGlobs.ts"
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
 * Returns the globs in `rule.unless`, which name the files that make `clean` keep a build folder. If one is in another
 * tool's syntax, such as bash's `run{1..3}`, its translation `run{1,2,3}` is added. That is safe, because an extra glob
 * here can only keep more files.
 */
export const unlessGlobsOf = ({ unless = [] }: Rule): ReadonlyArray<string> =>
  unless.flatMap((glob) => [glob, ...(foreignSyntaxOf(glob)?.globs ?? [])])

/**
 * Returns an error message for each glob of the rule that uses another tool's syntax and has no translation, such as
 * `!x`. Such a glob would match nothing, so in `rule.unless` it would fail to protect the files that it names.
 *
 * A glob that has a translation is accepted, but only `rule.unless` uses the translation. In the lists that select what
 * to delete (`markers`, `proofs` and `made`), `run{1..3}` matches only a file of that very name. That is safe, because
 * fewer matches there mean that fewer files are deleted.
 */
export const problemsOf = (rule: Rule): ReadonlyArray<string> => {
  const globs = [rule.markers, rule.proofs, rule.unless, rule.made].flatMap((list) => list ?? [])
  return globs.flatMap((glob) => {
    const result = foreignSyntaxOf(glob)
    return result && !result.globs ? [`"${glob}" in the rule "${rule.kind}" ${result.advice}`] : []
  })
}
