/**
 * Implements the options `exclude`, `include` and `extensions`. Below, "an exclude" is one pattern in `exclude`, and
 * "an include" is one pattern in `include`.
 *
 * An include that starts with `!` is a negation, which makes an exception to the other includes: `["*.csv", "!a.csv"]`.
 *
 * Every pattern is matched as a plain glob. But a user may write another tool's syntax, such as bash's `@(a|b)`:
 *
 * - An exclude is then also matched in its translated form, here `{a,b}`, because skipping extra files is safe.
 * - An include is not, because `watch --delete` would delete any extra files that the translation selected.
 *
 * checkFilters.ts reports such an include, and any exclude that cannot be translated.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Paths from "../disk/paths.ts"
import { foreignSyntaxOf, globAfterNegation } from "./foreignGlobs.ts"
import { excludeMatcher, extensionMatcher, includeMatcher, type Matcher } from "./matchers.ts"
import type { Entry, Selection } from "./types.ts"

/**
 * Returns a predicate for the entries that `exclude` removes from a walk of `root`.
 *
 * If `matchAncestors` is true, a pattern with no slash is also matched against each segment of the path `root`, if that
 * path is relative. For example, the pattern `vendor` then excludes the whole root `vendor/a`. Programs that delete
 * files pass true.
 */
export const excludedBy = (
  root: string,
  exclude: ReadonlyArray<string>,
  { matchAncestors = false } = {}
): Effect.Effect<Matcher, never, FileSystem> =>
  excludeMatcher(
    root,
    exclude.flatMap((pattern) => [pattern, ...(foreignSyntaxOf(pattern)?.globs ?? [])]),
    matchAncestors
  )

export const isNegation = (pattern: string): boolean => globAfterNegation(pattern) !== undefined

/**
 * Returns the negated includes without their `!`. For example, `["*.csv", "!a.csv"]` gives `["a.csv"]`.
 *
 * If every include is negated, there is nothing to make an exception to, and it returns an empty array. checkFilters.ts
 * reports that as a mistake.
 */
export const negatedGlobsIn = (include: ReadonlyArray<string>): Array<string> =>
  include.every(isNegation) ? [] : include.flatMap((pattern) => globAfterNegation(pattern) ?? [])

/**
 * Returns a predicate for the files that match an include and no negated include. A negated glob is matched like an
 * exclude, so `!d/` leaves out everything below `d`.
 *
 * A file's name can itself begin with `!`. So a negation is also tried as a plain glob, and `!a.csv` selects a file
 * that is really named `!a.csv`.
 */
const includedBy = Effect.fnUntraced(function* (root: string, include: ReadonlyArray<string>) {
  const isIncluded = yield* includeMatcher(root, include)
  const negatedGlobs = negatedGlobsIn(include)
  if (negatedGlobs.length === 0) return isIncluded
  const matchesAsPlainGlob = yield* includeMatcher(root, include.filter(isNegation))
  const matchesNegatedGlob = yield* excludedBy(root, negatedGlobs)
  // Whether the entry, or a folder above it, matches a negated glob.
  const isLeftOut = (entry: Entry): boolean => {
    const path = Paths.parentOf(entry.path)
    const parent: Entry = { path, name: Paths.baseName(path), type: "Directory", depth: entry.depth - 1 }
    return matchesNegatedGlob(entry) || (parent.depth > 0 && isLeftOut(parent))
  }
  return (entry: Entry) => (isIncluded(entry) && !isLeftOut(entry)) || matchesAsPlainGlob(entry)
})

/** Returns a predicate for the files that `extensions` and `include` select, or `undefined` if both are absent. */
export const selectedBy: (
  root: string,
  selection: Selection
) => Effect.Effect<Matcher | undefined, never, FileSystem> = Effect.fnUntraced(function* (root, selection) {
  const hasExtension = selection.extensions && extensionMatcher(selection.extensions)
  const isIncluded = selection.include && (yield* includedBy(root, selection.include))
  if (hasExtension && isIncluded) return (entry: Entry) => hasExtension(entry) && isIncluded(entry)
  return hasExtension ?? isIncluded
})
