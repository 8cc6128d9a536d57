/** Compiles plain globs and extensions into tests on entries. The disk is consulted once, and not for each entry. */
import * as Arr from "effect/Array"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import { identity } from "effect/Function"
import * as Glob from "effect/Glob"
import * as Paths from "../disk/paths.ts"
import { folding } from "../disk/pathAliases.ts"
import {
  asTyped,
  inspectRoot,
  type Interpretation,
  interpretExclude,
  interpretInclude
} from "./interpretations.ts"
import type { Entry } from "./types.ts"

export type Matcher = (entry: Entry) => boolean

/** The text that every match of `glob` ends in. Checking it first rejects most names cheaply. */
const literalSuffix = (glob: string) => (glob.split(/[\\/*?[\]{}]/).at(-1) ?? "").replace(/^\.$/, "")

const compile = (
  root: string,
  interpretations: ReadonlyArray<Interpretation>,
  fold: (text: string) => string
): Matcher => {
  const relative = Paths.below(root)
  const compiled = Arr.dedupe(interpretations).map(({ directoryOnly, glob, prefix }) => ({
    directoryOnly,
    prefix,
    suffix: literalSuffix(glob),
    glob: Glob.make(glob, { dot: true })
  }))
  return (entry) => {
    const name = fold(entry.name)
    return compiled.some(
      ({ directoryOnly, glob, prefix, suffix }) =>
        (!directoryOnly || entry.type === "Directory") &&
        name.endsWith(suffix) &&
        Glob.match(glob, prefix === undefined ? name : prefix + fold(relative(entry.path)))
    )
  }
}

/** Replaces each run of bytes that are not UTF-8 with one U+FFFD, since decoders differ in how many they emit. */
const collapseInvalidBytes = (text: string) =>
  text.isWellFormed() && !text.includes("\uFFFD") ? text : text.toWellFormed().replace(/\uFFFD+/g, "\uFFFD")

/** Matches what any interpretation of `globs` names. The root itself matches only if everything does. */
export const excludeMatcher: (
  root: string,
  globs: ReadonlyArray<string>,
  matchAncestors: boolean
) => Effect.Effect<Matcher, never, FileSystem> = Effect.fnUntraced(function* (root, globs, matchAncestors) {
  const info = yield* inspectRoot(root)
  const fold = (text: string) => collapseInvalidBytes(info.fold(text))
  const interpretations: Array<Interpretation> = []
  for (const glob of globs) {
    const found = yield* interpretExclude({ ...info, fold }, glob, matchAncestors)
    if (found === "everything") return () => true
    interpretations.push(...found)
  }
  // Folding can also lose a match: `cafe*` matches a decomposed "café", but not the composed one.
  const unfolded = compile(
    root,
    globs.flatMap((glob) => asTyped(root, glob)),
    identity
  )
  const folded = compile(root, interpretations, fold)
  return (entry: Entry) => entry.path !== root && (folded(entry) || unfolded(entry))
})

export const includeMatcher: (
  root: string,
  globs: ReadonlyArray<string>
) => Effect.Effect<Matcher, never, FileSystem> = Effect.fnUntraced(function* (root, globs) {
  const info = yield* inspectRoot(root)
  const interpretations = yield* Effect.forEach(globs, (glob) => interpretInclude(info, glob))
  return compile(root, interpretations.flat(), info.fold)
})

export const extensionMatcher = (extensions: ReadonlyArray<string>): Matcher => {
  const fold = folding(true)
  const suffixes = extensions.map((extension) => fold(extension).replace(/^\.?/, "."))
  return ({ name }) => {
    const folded = fold(name)
    return suffixes.some((suffix) => folded.endsWith(suffix))
  }
}
