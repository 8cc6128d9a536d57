/** Runs an answer on each tree, and describes what it did in the words that `Cases.hs` uses for the Haskell. */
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

/** What a check can pass to an answer. */
export interface Input {
  /** The paths in the tree, for an answer that does not read the disk. */
  readonly paths: ReadonlyArray<string>
  /** The tree, for an answer that provides it itself. */
  readonly disk: Layer.Layer<FileSystem>
}

const layerOf = ({ files, locked }: Tree) =>
  MemoryFileSystem.layer({
    ...Object.fromEntries(
      Object.entries(files).map(([path, bytes]) => [
        path,
        path.endsWith("/") ? "" : Uint8Array.from(bytes, (byte) => byte.charCodeAt(0))
      ])
    ),
    ...Object.fromEntries(locked.map((path) => [`${path}/`, MemoryFileSystem.failing("PermissionDenied")]))
  })

/** An error's tag and then its fields, as Haskell shows a constructor. */
const showError = (error: unknown): string => {
  if (isPlatformError(error) && error.reason._tag !== "BadArgument")
    return `${error.reason._tag} ${showValue(error.reason.pathOrDescriptor)}`
  if (!Predicate.hasProperty(error, "_tag")) return String(error)
  const fields = Object.entries(error).filter(([key]) => key !== "_tag")
  return [error._tag, ...fields.map(([, value]) => showValue(value))].join(" ")
}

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
 * Gives `call` and then how the effect ended on each tree. What it prints on a tree follows a line `== NAME`.
 * `call` tells the learner what was run. In it, the word PATHS stands for `Input.paths`.
 */
export const onEachTree = (
  call: string,
  attempt: (input: Input) => Effect.Effect<unknown, unknown, FileSystem>
): Promise<ReadonlyArray<string>> =>
  Effect.forEach(trees, (tree) => {
    const disk = layerOf(tree)
    return Effect.sync(() => console.log(`== ${tree.name}`)).pipe(
      Effect.flatMap(() => attempt({ paths: Object.keys(tree.files), disk })),
      Effect.provide(disk),
      Effect.exit,
      Effect.map(showExit)
    )
  }).pipe(
    Effect.map((outcomes) => [call, ...outcomes]),
    Effect.runPromise
  )
