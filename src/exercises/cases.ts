/**
 * Runs a learner's answer on each sample directory tree of `trees.ts`, for every exercise's `check.ts`. `Cases.hs`
 * does the same for the Haskell. Both describe how a run ended in the same words, so the checker can compare the text.
 */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { FileSystem } from "effect/FileSystem"
import type * as Layer from "effect/Layer"
import { isPlatformError } from "effect/PlatformError"
import * as Predicate from "effect/Predicate"
import * as Result from "effect/Result"
import { MemoryFileSystem } from "treetell"
import { type Tree, trees } from "./trees.ts"

/** One sample tree, in the two forms that a `check.ts` can pass to an answer. */
export interface Input {
  /** The paths in the tree, for an answer that does not read the disk. */
  readonly paths: ReadonlyArray<string>
  /** The tree as a file system, for an answer whose task is to provide the layer. */
  readonly disk: Layer.Layer<FileSystem>
}

/** Describes a check, for the message that the learner sees when the answer's output differs from the Haskell's. */
export interface CheckDescription {
  /** What the check runs. It ends the sentence "Yours differs from the Haskell when the checker runs …". */
  readonly call: string
  /** Whether the answer gets each tree as a list of paths or as a disk. The learner is shown the tree in that form. */
  readonly input: "paths" | "disk"
}

/** The default export of a `check.ts`. */
export interface CheckResult extends CheckDescription {
  /** How the answer ended on each tree, in the order of `trees`: for example `gives 4`. */
  readonly outcomes: ReadonlyArray<string>
}

/** Turns each character into one byte, so that a tree can contain files that are not UTF-8. */
const toBytes = (text: string) => Uint8Array.from(text, (character) => character.charCodeAt(0))

const layerOf = ({ files, locked }: Tree) =>
  MemoryFileSystem.layer({
    ...Object.fromEntries(
      Object.entries(files).map(([path, text]) => [path, path.endsWith("/") ? "" : toBytes(text)])
    ),
    ...Object.fromEntries(locked.map((path) => [`${path}/`, MemoryFileSystem.failing("PermissionDenied")]))
  })

/** Shows an error's tag and then its fields, as Haskell shows a constructor: for example `NotFound "home"`. */
const showError = (error: unknown): string => {
  if (isPlatformError(error) && error.reason._tag !== "BadArgument")
    return `${error.reason._tag} ${showValue(error.reason.pathOrDescriptor)}`
  if (!Predicate.hasProperty(error, "_tag")) return String(error)
  const fields = Object.entries(error).filter(([key]) => key !== "_tag")
  return [error._tag, ...fields.map(([, value]) => showValue(value))].join(" ")
}

/** Shows a value much as JSON does. `undefined` is shown as `nothing`, which is how `Cases.hs` shows `()`. */
const showValue = (value: unknown): string => {
  if (Array.isArray(value)) return `[${value.map(showValue).join(", ")}]`
  if (Effect.isEffect(value)) return "an effect that was never run"
  if (!Result.isResult(value)) return JSON.stringify(value) ?? "nothing"
  return Result.match(value, {
    onFailure: (error) => `Failure(${showError(error)})`,
    onSuccess: (success) => `Success(${showValue(success)})`
  })
}

const showExit = (exit: Exit.Exit<unknown, unknown>) => {
  if (Exit.isSuccess(exit)) return `gives ${showValue(exit.value)}`
  const error = Cause.squash(exit.cause)
  return Cause.hasFails(exit.cause)
    ? `fails with ${showError(error)}`
    : `dies with the defect ${showError(error)}`
}

/**
 * Runs `attempt` on each tree in turn, with that tree as its `FileSystem`. Before each run it prints `== NAME`, with
 * the tree's name, so that the checker can split the answer's output by tree.
 */
export const onEachTree = async (
  description: CheckDescription,
  attempt: (input: Input) => Effect.Effect<unknown, unknown, FileSystem>
): Promise<CheckResult> => {
  const outcomeOn = (tree: Tree) => {
    const disk = layerOf(tree)
    return Effect.sync(() => console.log(`== ${tree.name}`)).pipe(
      Effect.flatMap(() => attempt({ paths: Object.keys(tree.files), disk })),
      Effect.provide(disk),
      Effect.exit,
      Effect.map(showExit)
    )
  }
  const outcomes = await Effect.runPromise(Effect.forEach(trees, outcomeOn))
  return { ...description, outcomes }
}
