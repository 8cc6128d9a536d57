/**
 * Catches mistakes in the options `exclude`, `include` and `extensions` before a walk starts. A pattern in another
 * tool's syntax, such as the regular expression `a.+`, would silently match nothing. Such a pattern is:
 *
 * - accepted if it does match, since a file can really be named `a.+`;
 * - accepted if it is an exclude that can be translated to globs, such as `a,b`. filters.ts applies the translation;
 * - only warned about, if it is an include or an extension and the mistake does no harm, as when the root is empty;
 * - otherwise an error.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { Unreadable } from "../disk/FileError.ts"
import * as Paths from "../disk/paths.ts"
import { excludedBy, extensionMatcher, includeMatcher, type Matcher, negatedGlobsIn } from "./filters.ts"
import { type ForeignSyntax, foreignSyntaxOf, globAfterNegation, isNegation } from "./foreignGlobs.ts"
import type { Options, Selection } from "./types.ts"

export type Filters = Pick<Options, "exclude"> & Selection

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

/**
 * Whether a pattern whose meaning cannot be guessed does no harm. That needs two things:
 *
 * - The root has no files yet, so the pattern misses none.
 * - The option has no other pattern. Beside other patterns, it may be meant as an exception to them, and ignoring an
 *   exception could make `watch --delete` delete a file that was to be kept.
 */
const isHarmlessAlone = Effect.fnUntraced(function* (root: string, all: ReadonlyArray<string>) {
  return all.length === 1 && !(yield* hasMatch(root, ({ type }) => type === "File"))
})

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
  if (yield* hasMatch(root, yield* excludedBy(root, [pattern]))) return
  return yield* patternError(root, "exclude", pattern, foreign.advice)
})

/** Describes what is wrong with an include, or returns `undefined` if nothing is. `all` holds all the includes. */
const problemWithInclude = (pattern: string, all: ReadonlyArray<string>): ForeignSyntax | undefined => {
  const negatedGlob = globAfterNegation(pattern)
  if (!negatedGlob) return foreignSyntaxOf(pattern)
  // A negation such as `!a` is supported, but only as an exception to another include.
  const advice = `is a negation with no other include beside it: exclude "${negatedGlob}" instead`
  return all.every(isNegation) ? { globs: undefined, advice } : undefined
}

const checkInclude = Effect.fnUntraced(function* (root: string, pattern: string, all: ReadonlyArray<string>) {
  const selectsSomething = (globs: ReadonlyArray<string>) =>
    Effect.flatMap(includeMatcher(root, globs), (matches) => hasMatch(root, matches))
  const problem = problemWithInclude(pattern, all)
  if (problem === undefined || (yield* selectsSomething([pattern]))) return
  // `globs` is what the user probably meant: `a` and `b` for `a,b`. If that selects nothing either, no file is missed.
  const isHarmless = problem.globs
    ? !(yield* selectsSomething(problem.globs))
    : yield* isHarmlessAlone(root, all)
  yield* warnOrFail(isHarmless, patternError(root, "include", pattern, problem.advice))
})

/** Reports an extension that looks like a negation (`!csv`), a glob (`*.csv`), a list (`csv;txt`) or a path. */
const checkExtension = Effect.fnUntraced(function* (root: string, text: string, all: ReadonlyArray<string>) {
  const isSuspect = /^[!^-]|[*?[\]{}()|;,/\s]/.test(text)
  if (!isSuspect || (yield* hasMatch(root, extensionMatcher([text])))) return
  const advice = "is a pattern: give plain extensions, such as csv and txt, or use an include or exclude"
  yield* warnOrFail(yield* isHarmlessAlone(root, all), patternError(root, "extension", text, advice))
})

/** Checks every pattern against the entries below `root`. */
export const checkFilters: (root: string, filters: Filters) => Effect.Effect<void, Unreadable, FileSystem> =
  Effect.fnUntraced(function* (root, { exclude = [], extensions = [], include = [] }) {
    // A negated glob is matched like an exclude, so it is checked like one.
    for (const pattern of [...exclude, ...negatedGlobsIn(include)]) yield* checkExclude(root, pattern)
    for (const pattern of include) yield* checkInclude(root, pattern, include)
    for (const extension of extensions) yield* checkExtension(root, extension, extensions)
  })
