/**
 * Compiles the options `exclude`, `include` and `extensions` into matchers, which are predicates on the entries of a
 * walk. Building a matcher may read the disk, but calling it never does. Below, "an exclude" is one pattern in
 * `exclude`, and "an include" is one pattern in `include`.
 *
 * A glob can have several meanings, called interpretations. For example, `/a` can start at the top of the disk or at
 * the walk's root. An exclude uses all its interpretations, and an include at most one (see interpretations.ts).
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
import * as Arr from "effect/Array"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import { constTrue, identity } from "effect/Function"
import * as Glob from "effect/Glob"
import { foldCase } from "../disk/names.ts"
import * as Paths from "../disk/paths.ts"
import { foreignSyntaxOf, globAfterNegation, isNegation } from "./foreignGlobs.ts"
import * as Interpretations from "./interpretations.ts"
import type { Entry, Selection } from "./types.ts"

export type Matcher = (entry: Entry) => boolean

/**
 * The text that every match of `glob` ends in, such as `.ts` for `src/*.ts`. Checking it first rejects most names
 * cheaply. For `a/.` the suffix is empty and not `.`, because that glob matches the folder `a`.
 */
const literalSuffix = (glob: string) => (glob.split(/[\\/*?[\]{}]/).at(-1) ?? "").replace(/^\.$/, "")

/**
 * Returns a matcher for the entries that match any of `interpretations`. An entry's name or path first goes through
 * `normalize`, which may, for example, fold its letter case.
 *
 * An interpretation's `prefix` says what its glob is tested on. Take the root `site` and the entry `site/a/x`:
 *
 * - If `prefix` is `undefined`, as for the glob `x`, the test is on the name: `x`.
 * - Otherwise it is on `prefix` followed by the path from the root. For the glob `a/*`, the prefix is `""`, which gives
 *   `a/x`. A glob that starts above the root, such as `s*e/a/*`, has to match the root's name too. So its prefix is
 *   `site/`, which gives `site/a/x`.
 */
const compile = (
  root: string,
  interpretations: ReadonlyArray<Interpretations.Interpretation>,
  normalize: (text: string) => string
): Matcher => {
  const relative = Paths.relativeTo(root)
  const compiled = Arr.dedupe(interpretations).map(({ directoryOnly, glob, prefix }) => ({
    directoryOnly,
    prefix,
    suffix: literalSuffix(glob),
    glob: Glob.make(glob, { dot: true })
  }))
  return (entry) => {
    const name = normalize(entry.name)
    return compiled.some(
      ({ directoryOnly, glob, prefix, suffix }) =>
        (!directoryOnly || entry.type === "Directory") &&
        name.endsWith(suffix) &&
        Glob.match(glob, prefix === undefined ? name : prefix + normalize(relative(entry.path)))
    )
  }
}

/**
 * Lets an exclude protect a file whose name is not valid UTF-8. The name holds each invalid byte as a lone surrogate. A
 * pattern that was pasted from a terminal has one or more U+FFFD there instead. So this replaces each sequence of lone
 * surrogates or U+FFFD with a single U+FFFD.
 */
const collapseInvalidBytes = (text: string) =>
  text.isWellFormed() && !text.includes("\uFFFD") ? text : text.toWellFormed().replace(/\uFFFD+/g, "\uFFFD")

/**
 * Returns a matcher for the entries that `exclude` removes from a walk of `root`.
 *
 * If a pattern names the root itself (pattern `site`, root `site`), every entry matches, including the root. Otherwise
 * the root never matches.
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
  Effect.gen(function* () {
    const globs = exclude.flatMap((pattern) => [pattern, ...(foreignSyntaxOf(pattern)?.globs ?? [])])
    const info = yield* Interpretations.inspectRoot(root)
    const normalize = (text: string) => collapseInvalidBytes(info.normalize(text))
    const interpretations: Array<Interpretations.Interpretation> = []
    for (const glob of globs) {
      const found = yield* Interpretations.interpretExclude({ ...info, normalize }, glob, matchAncestors)
      if (found === "everything") return () => true
      interpretations.push(...found)
    }
    // Also match with neither the glob nor the name normalised, because normalising can lose a match. For example,
    // `cafe*` matches "café" written as `e` and a separate accent, but normalising joins those two into `é`.
    const unnormalized = globs.flatMap((glob) => Interpretations.asWritten(root, glob))
    const matchesAsWritten = compile(root, unnormalized, identity)
    const matchesNormalized = compile(root, interpretations, normalize)
    return (entry: Entry) => entry.path !== root && (matchesNormalized(entry) || matchesAsWritten(entry))
  })

/** Returns a matcher for the entries that match one of `globs`. At most one interpretation of each glob is used. */
export const includeMatcher: (
  root: string,
  globs: ReadonlyArray<string>
) => Effect.Effect<Matcher, never, FileSystem> = Effect.fnUntraced(function* (root, globs) {
  const info = yield* Interpretations.inspectRoot(root)
  const interpretations = yield* Effect.forEach(globs, (glob) => Interpretations.interpretInclude(info, glob))
  return compile(root, interpretations.flat(), info.normalize)
})

/** Returns a matcher for the names that end in one of `extensions`, in any letter case. `ts` and `.ts` are the same. */
export const extensionMatcher = (extensions: ReadonlyArray<string>): Matcher => {
  const suffixes = extensions.map((extension) => foldCase(extension).replace(/^\.?/, "."))
  return ({ name }) => {
    const foldedName = foldCase(name)
    return suffixes.some((suffix) => foldedName.endsWith(suffix))
  }
}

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

/** Returns a predicate for the files that `extensions` and `include` select. An absent option selects every file. */
export const selectedBy: (root: string, selection: Selection) => Effect.Effect<Matcher, never, FileSystem> =
  Effect.fnUntraced(function* (root, { extensions, include }) {
    const hasExtension = extensions ? extensionMatcher(extensions) : constTrue
    const isIncluded = include ? yield* includedBy(root, include) : constTrue
    return (entry: Entry) => hasExtension(entry) && isIncluded(entry)
  })
