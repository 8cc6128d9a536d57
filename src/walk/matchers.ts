/**
 * Compiles globs and extensions into matchers, which are predicates on the entries of a walk. Building a matcher may
 * read the disk, but calling it never does. Only plain globs work here: filters.ts handles syntax such as `@(a|b)`.
 *
 * A glob can have several meanings, called interpretations. For example, `/a` can start at the top of the disk or at
 * the walk's root. An `exclude` glob uses all its interpretations, and an `include` glob at most one (see
 * interpretations.ts).
 */
import * as Arr from "effect/Array"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import { identity } from "effect/Function"
import * as Glob from "effect/Glob"
import { foldCase } from "../disk/names.ts"
import * as Paths from "../disk/paths.ts"
import * as Interpretations from "./interpretations.ts"
import type { Entry } from "./types.ts"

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
 * Returns a matcher for the entries that match any interpretation of `globs`.
 *
 * If a glob names the root itself (glob `site`, root `site`), every entry matches, including the root. Otherwise the
 * root never matches. With `matchAncestors`, every entry also matches if a glob names a folder above the root (glob
 * `a`, root `a/b`).
 */
export const excludeMatcher = (
  root: string,
  globs: ReadonlyArray<string>,
  matchAncestors = false
): Effect.Effect<Matcher, never, FileSystem> =>
  Effect.gen(function* () {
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
