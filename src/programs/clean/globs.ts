/** Matches the globs in rules. */
import * as Glob from "effect/Glob"
import { foreignMeaning } from "../../walk/foreignGlobs.ts"
import type { Rule } from "./types.ts"

const compiled = new Map<string, Glob.Glob>()

export const matches = (pattern: string, path: string): boolean => {
  const glob = compiled.get(pattern) ?? Glob.make(pattern, { dot: true })
  compiled.set(pattern, glob)
  return Glob.match(glob, path)
}

/** Removes the differences of letter case and Unicode form, which some file systems ignore. */
export const fold = (path: string): string => path.toLowerCase().normalize()

/** Whether one of `patterns` matches, in any letter case. */
export const matchesAny = (patterns: ReadonlyArray<string> | undefined, path: string): boolean =>
  patterns !== undefined && patterns.some((pattern) => matches(fold(pattern), fold(path)))

/** A rule's `unless` globs, plus their meanings in other tools' glob syntax. More globs can only keep more files. */
export const unlessGlobsOf = ({ unless = [] }: Rule): ReadonlyArray<string> =>
  unless.flatMap((glob) => [glob, ...(foreignMeaning(glob)?.globs ?? [])])

/** Describes each glob with syntax such as `!x`. It would match literally, so the rule could delete too much. */
export const problemsOf = (rule: Rule): ReadonlyArray<string> => {
  const globs = [rule.markers, rule.proofs, rule.unless, rule.made].flatMap((list) => list ?? [])
  return globs.flatMap((glob) => {
    const meaning = foreignMeaning(glob)
    return meaning && !meaning.globs ? [`"${glob}" in the rule "${rule.kind}" ${meaning.advice}`] : []
  })
}
