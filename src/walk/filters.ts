/**
 * The options `exclude`, `include` and `extensions`.
 *
 * A pattern always keeps its meaning as a plain glob. Another tool's syntax is honoured as well where that can only
 * leave more files out. Anywhere else `checkFilters` refuses it, unless something really has such a name.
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
 * Matches the entries that `exclude` leaves out of a walk from `root`. Programs that delete pass `matchAncestors`, so
 * that a bare name also protects a root that was typed below a folder of that name.
 */
export const excludedBy = (
  root: string,
  exclude: ReadonlyArray<string>,
  matchAncestors = false
): Effect.Effect<Matcher, never, FileSystem> =>
  excludeMatcher(
    root,
    exclude.flatMap((pattern) => [pattern, ...(foreignMeaning(pattern)?.globs ?? [])]),
    matchAncestors
  )

/**
 * The globs that negated includes such as `!a.csv` take away from the other includes. Without other includes there
 * are none: to read `!a.csv` as "everything else" would select more files for deletion than the plain glob does.
 */
const negationsIn = (include: ReadonlyArray<string>) => {
  const negations = include.flatMap((pattern) => withoutNegation(pattern) ?? [])
  return negations.length < include.length ? negations : []
}

const includedBy = Effect.fnUntraced(function* (root: string, include: ReadonlyArray<string>) {
  const isIncluded = yield* includeMatcher(root, include)
  const negations = negationsIn(include)
  if (negations.length === 0) return isIncluded
  const isNamedLiterally = yield* includeMatcher(
    root,
    include.filter((pattern) => withoutNegation(pattern))
  )
  const isNegated = yield* excludedBy(root, negations)
  const isInNegated = (entry: Entry): boolean => {
    const path = Paths.parentOf(entry.path)
    const parent: Entry = { path, name: Paths.baseName(path), type: "Directory", depth: entry.depth - 1 }
    return isNegated(entry) || (parent.depth > 0 && isInNegated(parent))
  }
  return (entry: Entry) => isIncluded(entry) && (isNamedLiterally(entry) || !isInNegated(entry))
})

/** Matches the files that `extensions` and `include` select, or is `undefined` if neither is given. */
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
 * Fails if an exclude, include or extension has syntax that cannot be honoured, and names nothing below `root`.
 *
 * A watcher may be waiting for a file that really has such a name. So an include or extension gets only a warning
 * if there is no file that it could have meant, and it cannot have been meant to limit the patterns beside it.
 */
export const checkFilters: (root: string, filters: Filters) => Effect.Effect<void, Unreadable, FileSystem> =
  Effect.fnUntraced(function* (root, { exclude = [], extensions = [], include = [] }) {
    const hasFiles = hasMatch(root, ({ type }) => type === "File")
    const negations = negationsIn(include)
    for (const pattern of [...exclude, ...negations]) {
      const foreign = foreignMeaning(pattern)
      if (foreign === undefined || foreign.globs) continue
      if (yield* hasMatch(root, yield* excludeMatcher(root, [pattern], false))) continue
      return yield* refusal(root, "exclude", pattern, foreign.advice)
    }
    for (const pattern of include) {
      const negated = withoutNegation(pattern)
      const alone = `is a negation with no other include beside it: exclude "${negated}" instead`
      const foreign = negated ? { globs: undefined, advice: alone } : foreignMeaning(pattern)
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
