/**
 * Runs a program of the `count-entries` lesson on a tree in memory, and records each call that it makes to a service
 * as one step. The stepper on that lesson's page then shows the steps one at a time.
 */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import * as Layer from "effect/Layer"
import type { PlatformError } from "effect/PlatformError"
import * as Result from "effect/Result"
import { MemoryFileSystem } from "treetell"
import { type Count, Counts } from "../../lessons/count-entries/program.ts"
import { root, toFiles, type Tree } from "./tree.ts"

type Outcome<A> = Result.Result<A, PlatformError>

/** One of the lesson's ways to count the entries of each folder under `path`. */
export type Variant = (
  path: string
) => Effect.Effect<ReadonlyArray<Count>, PlatformError, FileSystem.FileSystem>

/** A call to the file system, a count appended to the Writer's log, a handled error, or the end of the run. */
export type TraceStep =
  | {
      readonly _tag: "Call"
      readonly method: "readDirectory" | "lstat"
      readonly path: string
      readonly outcome: Outcome<unknown>
    }
  | { readonly _tag: "Tell"; readonly count: Count }
  | { readonly _tag: "Catch"; readonly printed: string }
  | { readonly _tag: "End"; readonly outcome: Outcome<ReadonlyArray<Count>> }

export const trace = (variant: Variant, tree: Tree): ReadonlyArray<TraceStep> => {
  const steps: Array<TraceStep> = []
  // Runs an effect, records its outcome as a step, and passes that outcome on unchanged.
  const recorded = <A, R>(
    effect: Effect.Effect<A, PlatformError, R>,
    toStep: (outcome: Outcome<A>) => TraceStep
  ) =>
    Effect.result(effect).pipe(
      Effect.tap((outcome) => Effect.sync(() => steps.push(toStep(outcome)))),
      Effect.flatMap(Effect.fromResult)
    )

  // A file system that records `readDirectory` and `lstat`. Every other method fails, so that no call can be
  // missing from the steps.
  const tracedFileSystem = Layer.effect(
    FileSystem.FileSystem,
    FileSystem.FileSystem.useSync((fs) =>
      FileSystem.makeNoop({
        readDirectory: (path) =>
          recorded(fs.readDirectory(path), (outcome) => ({
            _tag: "Call",
            method: "readDirectory",
            path,
            outcome
          })),
        lstat: (path) =>
          recorded(fs.lstat(path), (outcome) => ({
            _tag: "Call",
            method: "lstat",
            path,
            // Keep only the type, because the stepper prints this value.
            outcome: Result.map(outcome, ({ type }) => ({ type }))
          }))
      })
    )
  ).pipe(Layer.provide(MemoryFileSystem.layer(toFiles(tree))))

  // Only a variant's error handler prints, so a printed line means that an error was caught.
  const tracedConsole: Console.Console = {
    ...console,
    log: (line) => void steps.push({ _tag: "Catch", printed: String(line) })
  }

  // `Counts` is the lesson's Writer log. A variant provides that service itself, so a layer from outside cannot watch
  // it. Instead, `Counts.tell` is patched until the run ends. The run is synchronous, so no other code sees the patch.
  const { tell } = Counts
  const tracedTell: typeof tell = (count) =>
    Effect.tap(tell(count), () => Effect.sync(() => steps.push({ _tag: "Tell", count })))
  Reflect.set(Counts, "tell", tracedTell)
  try {
    const outcome = variant(root).pipe(
      Effect.provide(tracedFileSystem),
      Effect.provideService(Console.Console, tracedConsole),
      Effect.result,
      Effect.runSync
    )
    return [...steps, { _tag: "End", outcome }]
  } finally {
    Reflect.set(Counts, "tell", tell)
  }
}
