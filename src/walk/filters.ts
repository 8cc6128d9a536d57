/**
 * Implements the options `exclude`, `include` and `extensions`. Below, "an exclude" is one pattern in `exclude`, and
 * "an include" is one pattern in `include`.
 *
 * Every pattern is matched as a plain glob. But a user may write another tool's syntax, such as bash's `@(a|b)`:
 *
 * - An exclude is then also matched in its translated form, here `{a,b}`, because skipping extra files is safe.
 * - An include is not, because `watch --delete` would delete any extra files that the translation selected.
 *
 * `checkFilters` reports such an include, and any exclude that cannot be translated.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { Unreadable } from "../disk/FileError.ts"
import * as Paths from "../disk/paths.ts"
import { foreignSyntaxOf, negatedGlobOf } from "./foreignGlobs.ts"
import { excludeMatcher, extensionMatcher, includeMatcher, type Matcher } from "./matchers.ts"
import type { Entry, Options, Selection } from "./types.ts"

export type Filters = Pick<Options, "exclude"> & Selection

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

const isNegation = (pattern: string) => negatedGlobOf(pattern) !== undefined

/**
 * Returns the negated includes without their `!`. For example, `["*.csv", "!a.csv"]` gives `["a.csv"]`.
 *
 * If every include is negated, it returns an empty array. `!a.csv` alone must not mean "all other files", because that
 * could select files for deletion by surprise.
 */
const negatedGlobsIn = (include: ReadonlyArray<string>) =>
  include.every(isNegation) ? [] : include.flatMap((pattern) => negatedGlobOf(pattern) ?? [])

/**
 * Returns a predicate for the files that match an include and no negated include. A negated glob is matched like an
 * exclude, so `!d/` leaves out everything below `d`.
 *
 * Each negation is also tried as a literal name, in case a file's name really begins with `!`.
 */
const includedBy = Effect.fnUntraced(function* (root: string, include: ReadonlyArray<string>) {
  const isIncluded = yield* includeMatcher(root, include)
  const negatedGlobs = negatedGlobsIn(include)
  if (negatedGlobs.length === 0) return isIncluded
  const isNamedLiterally = yield* includeMatcher(root, include.filter(isNegation))
  const matchesNegatedGlob = yield* excludedBy(root, negatedGlobs)
  // Whether the entry, or a folder above it, matches a negated glob.
  const isLeftOut = (entry: Entry): boolean => {
    const path = Paths.parentOf(entry.path)
    const parent: Entry = { path, name: Paths.baseName(path), type: "Directory", depth: entry.depth - 1 }
    return matchesNegatedGlob(entry) || (parent.depth > 0 && isLeftOut(parent))
  }
  return (entry: Entry) => isIncluded(entry) && (isNamedLiterally(entry) || !isLeftOut(entry))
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

/** Whether anything below `root` matches. The search is breadth first, since most matches are near the top. */
const hasMatch = Effect.fnUntraced(function* (root: string, matches: Matcher) {
  const fs = yield* FileSystem
  const queue = [{ path: root, depth: 0 }]
  for (const { depth, path } of queue) {
    for (const { name, type } of yield* Effect.orElseSucceed(fs.readDirectoryEntries(path), () => [])) {
      const entry = { path: Paths.join(path, name), name, type, depth: depth + 1 }
      if (matches(entry)) return true
      if (type === "Directory") queue.push(entry)
    }
  }
  return false
})

const hasFiles = (root: string) => hasMatch(root, ({ type }) => type === "File")

/** `advice` completes the sentence, as in `is a regular expression: write a glob, such as *.csv`. */
const patternError = (root: string, option: string, pattern: string, advice: string) =>
  new Unreadable({ path: root, reason: `the ${option} "${pattern}" matches no name here, and ${advice}` })

/** If the mistake is harmless, logs `error` as a warning. Otherwise fails with it. */
const warnOrFail = (isHarmless: boolean, error: Unreadable) =>
  isHarmless ? Effect.logWarning(error.message) : Effect.fail(error)

/** Fails for an exclude that cannot be translated to globs, such as `^a`, unless an entry really has that name. */
const checkExclude = Effect.fnUntraced(function* (root: string, pattern: string) {
  const foreign = foreignSyntaxOf(pattern)
  // Accept a plain glob, and foreign syntax that could be translated to globs.
  if (foreign === undefined || foreign.globs) return
  if (yield* hasMatch(root, yield* excludeMatcher(root, [pattern]))) return
  return yield* patternError(root, "exclude", pattern, foreign.advice)
})

/**
 * Reports an include in another tool's syntax, such as `@(a|b)`, or a negation with no ordinary include beside it. The
 * include is accepted if it matches an entry as a plain glob. `all` holds all the includes.
 */
const checkInclude = Effect.fnUntraced(function* (root: string, pattern: string, all: ReadonlyArray<string>) {
  const negatedGlob = negatedGlobOf(pattern)
  // Beside an ordinary include, a negation is supported.
  if (negatedGlob && !all.every(isNegation)) return
  // A lone negation is not supported. Treat it like foreign syntax that cannot be translated, and so has no `globs`.
  const negationAdvice = `is a negation with no other include beside it: exclude "${negatedGlob}" instead`
  const foreign = negatedGlob ? { globs: undefined, advice: negationAdvice } : foreignSyntaxOf(pattern)
  if (foreign === undefined || (yield* hasMatch(root, yield* includeMatcher(root, [pattern])))) return
  // The include gets a warning instead of an error in two cases:
  //
  // - It can be translated, and the translation matches nothing. For `a,b`, no file is named `a` or `b`.
  // - It cannot be translated, the root has no files, and there is no other include.
  //
  // The last condition protects files. An untranslatable include may be meant as an exception to the other includes,
  // and ignoring it could get those files deleted.
  const isHarmless = foreign.globs
    ? !(yield* hasMatch(root, yield* includeMatcher(root, foreign.globs)))
    : all.length === 1 && !(yield* hasFiles(root))
  yield* warnOrFail(isHarmless, patternError(root, "include", pattern, foreign.advice))
})

/** Reports an extension that looks like a negation (`!csv`), a glob (`*.csv`), a list (`csv;txt`) or a path. */
const checkExtension = Effect.fnUntraced(function* (root: string, text: string, all: ReadonlyArray<string>) {
  const isSuspect = /^[!^-]|[*?[\]{}()|;,/\s]/.test(text)
  if (!isSuspect || (yield* hasMatch(root, extensionMatcher([text])))) return
  const advice = "is a pattern: give plain extensions, such as csv and txt, or use an include or exclude"
  // As for an include that cannot be translated, only warn if the root has no files and this is the only extension.
  const isHarmless = all.length === 1 && !(yield* hasFiles(root))
  yield* warnOrFail(isHarmless, patternError(root, "extension", text, advice))
})

/**
 * Fails if a pattern uses unsupported syntax from another tool. A pattern that matches an entry below `root` as a
 * plain glob is always accepted.
 *
 * A pattern such as `a,b` may be the literal name of a file that `watch` is still waiting for. So in some cases an
 * include or an extension gets only a warning. `checkInclude` lists those cases. An exclude never gets a warning.
 */
export const checkFilters: (root: string, filters: Filters) => Effect.Effect<void, Unreadable, FileSystem> =
  Effect.fnUntraced(function* (root, { exclude = [], extensions = [], include = [] }) {
    // A negated glob is matched like an exclude, so it is checked like one.
    for (const pattern of [...exclude, ...negatedGlobsIn(include)]) yield* checkExclude(root, pattern)
    for (const pattern of include) yield* checkInclude(root, pattern, include)
    for (const extension of extensions) yield* checkExtension(root, extension, extensions)
  })
