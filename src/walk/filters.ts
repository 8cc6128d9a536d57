/**
 * Implements the options `exclude`, `include` and `extensions`.
 *
 * Every pattern is matched as a plain glob. A pattern may also look like another tool's syntax, such as `@(a|b)`. An
 * exclude then matches that meaning too, because skipping more files is safe. An include does not, because it could
 * select more files for deletion. `checkFilters` reports each pattern whose meaning in the other tool is not applied.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { Unreadable } from "../disk/FileError.ts"
import * as Paths from "../disk/paths.ts"
import { foreignMeaning, withoutNegation } from "./foreignGlobs.ts"
import { excludeMatcher, extensionMatcher, includeMatcher, type Matcher } from "./matchers.ts"
import type { Entry, Options, Selection } from "./types.ts"

export type Filters = Pick<Options, "exclude"> & Selection

/**
 * Returns a test for the entries that `exclude` removes from a walk of `root`.
 *
 * If `matchAncestors` is true, a pattern with no slash is also matched against each folder name in a relative `root`.
 * For example, `keep` then excludes the whole root `keep/a`. Programs that delete files pass true.
 */
export const excludedBy = (
  root: string,
  exclude: ReadonlyArray<string>,
  { matchAncestors = false } = {}
): Effect.Effect<Matcher, never, FileSystem> =>
  excludeMatcher(
    root,
    exclude.flatMap((pattern) => [pattern, ...(foreignMeaning(pattern)?.globs ?? [])]),
    matchAncestors
  )

/**
 * Returns the glob of each negated include, such as `a.csv` for `!a.csv`. If every include is negated, it returns
 * none: reading `!a.csv` alone as "everything else" could select files for deletion by surprise.
 */
const negationsIn = (include: ReadonlyArray<string>) => {
  const negations = include.flatMap((pattern) => withoutNegation(pattern) ?? [])
  return negations.length < include.length ? negations : []
}

const includedBy = Effect.fnUntraced(function* (root: string, include: ReadonlyArray<string>) {
  const isIncluded = yield* includeMatcher(root, include)
  const negations = negationsIn(include)
  if (negations.length === 0) return isIncluded
  const negatedPatterns = include.filter((pattern) => withoutNegation(pattern))
  const isNamedLiterally = yield* includeMatcher(root, negatedPatterns)
  const isNegated = yield* excludedBy(root, negations)
  const isInNegated = (entry: Entry): boolean => {
    const path = Paths.parentOf(entry.path)
    const parent: Entry = { path, name: Paths.baseName(path), type: "Directory", depth: entry.depth - 1 }
    return isNegated(entry) || (parent.depth > 0 && isInNegated(parent))
  }
  return (entry: Entry) => isIncluded(entry) && (isNamedLiterally(entry) || !isInNegated(entry))
})

/** Returns a test for the files that `extensions` and `include` select, or `undefined` if both are absent. */
export const selectedBy: (
  root: string,
  selection: Selection
) => Effect.Effect<Matcher | undefined, never, FileSystem> = Effect.fnUntraced(function* (
  root,
  { extensions, include }
) {
  const hasExtension = extensions && extensionMatcher(extensions)
  const isIncluded = include && (yield* includedBy(root, include))
  return hasExtension && isIncluded
    ? (entry: Entry) => hasExtension(entry) && isIncluded(entry)
    : (hasExtension ?? isIncluded)
})

/** Whether anything below `root` matches. The search is breadth first, since most matches are near the top. */
const hasMatch = Effect.fnUntraced(function* (root: string, matches: Matcher) {
  const fs = yield* FileSystem
  const folders = [{ path: root, depth: 0 }]
  for (const { depth, path } of folders) {
    for (const { name, type } of yield* Effect.orElseSucceed(fs.readDirectoryEntries(path), () => [])) {
      const entry = { path: Paths.join(path, name), name, type, depth: depth + 1 }
      if (matches(entry)) return true
      if (type === "Directory") folders.push(entry)
    }
  }
  return false
})

const refusal = (root: string, option: string, pattern: string, advice: string) =>
  new Unreadable({ path: root, reason: `the ${option} "${pattern}" matches no name here, and ${advice}` })

const warnOrFail = (isHarmless: boolean, error: Unreadable) =>
  isHarmless ? Effect.logWarning(error.message) : Effect.fail(error)

/**
 * Fails if a pattern uses unsupported syntax from another tool. A pattern that matches an entry below `root` as a
 * plain glob is always accepted.
 *
 * A pattern that matches nothing yet may be the literal name of a file that a watcher is waiting for. To allow for
 * that, this function only warns in two cases:
 *
 * - An include can be translated to globs, and those globs match nothing either.
 * - The root contains no files, and the pattern is the only include or the only extension.
 */
export const checkFilters: (root: string, filters: Filters) => Effect.Effect<void, Unreadable, FileSystem> =
  Effect.fnUntraced(function* (root, { exclude = [], extensions = [], include = [] }) {
    const hasFiles = hasMatch(root, ({ type }) => type === "File")
    const negations = negationsIn(include)
    for (const pattern of [...exclude, ...negations]) {
      const foreign = foreignMeaning(pattern)
      if (foreign === undefined || foreign.globs) continue
      if (yield* hasMatch(root, yield* excludeMatcher(root, [pattern]))) continue
      return yield* refusal(root, "exclude", pattern, foreign.advice)
    }
    for (const pattern of include) {
      const negated = withoutNegation(pattern)
      const loneNegationAdvice = `is a negation with no other include beside it: exclude "${negated}" instead`
      const foreign = negated ? { globs: undefined, advice: loneNegationAdvice } : foreignMeaning(pattern)
      if (foreign === undefined || (negated && negations.length > 0)) continue
      if (yield* hasMatch(root, yield* includeMatcher(root, [pattern]))) continue
      const isHarmless = foreign.globs
        ? !(yield* hasMatch(root, yield* includeMatcher(root, foreign.globs)))
        : include.length === 1 && !(yield* hasFiles)
      yield* warnOrFail(isHarmless, refusal(root, "include", pattern, foreign.advice))
    }
    for (const extension of extensions.filter((it) => /^[!^-]|[*?[\]{}()|;,/\s]/.test(it))) {
      if (yield* hasMatch(root, extensionMatcher([extension]))) continue
      const advice = "is a pattern: give plain extensions, such as csv and txt, or use an include or exclude"
      const isHarmless = extensions.length === 1 && !(yield* hasFiles)
      yield* warnOrFail(isHarmless, refusal(root, "extension", extension, advice))
    }
  })
