/**
 * The four directory counters of the lesson `count-entries`, changed to skip a folder that they cannot read.
 * That lesson's page lets the reader step through a run, and uses these versions when the reader chooses
 * "skip". The only change is the `catch` around each recursive call.
 */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import { flow } from "effect/Function"
import type { PlatformError } from "effect/PlatformError"
import {
  contents,
  type Count,
  Counts,
  isDirectory
} from "../../lessons/count-entries/program.ts"
import { explain } from "../../lessons/setUp.ts"

const skip = (error: PlatformError): Effect.Effect<ReadonlyArray<Count>> =>
  Effect.as(Console.log(`skipped ${explain(error)}`), [])

export const countEntries0 = Effect.fn(function* (
  path: string
): Effect.fn.Return<ReadonlyArray<Count>, PlatformError, FileSystem> {
  const entries = yield* contents(path)
  const rest = []
  for (const entry of entries) {
    if (yield* isDirectory(entry))
      rest.push(yield* Effect.catch(countEntries0(entry), skip))
  }
  return [[path, entries.length], ...rest.flat()]
})

export const countEntries1 = (
  path: string
): Effect.Effect<ReadonlyArray<Count>, PlatformError, FileSystem> =>
  Effect.flatMap(contents(path), (entries) =>
    Effect.filter(entries, isDirectory).pipe(
      Effect.flatMap(
        Effect.forEach((it) => Effect.catch(countEntries1(it), skip))
      ),
      Effect.map((rest) => [[path, entries.length], ...rest.flat()])
    )
  )

export const loop = Effect.fn(function* (
  path: string
): Effect.fn.Return<void, PlatformError, FileSystem | Counts> {
  const entries = yield* contents(path)
  yield* Counts.tell([path, entries.length])
  for (const entry of entries) {
    if (yield* isDirectory(entry)) yield* Effect.catch(loop(entry), skip)
  }
})

export const countEntries2 = Effect.fn(function* (
  path: string
): Effect.fn.Return<ReadonlyArray<Count>, PlatformError, FileSystem> {
  const [, counts] = yield* Counts.run(loop(path))
  return counts
})

export const go = (
  path: string
): Effect.Effect<void, PlatformError, FileSystem | Counts> =>
  contents(path).pipe(
    Effect.tap((entries) => Counts.tell([path, entries.length])),
    Effect.flatMap(Effect.filter(isDirectory)),
    Effect.flatMap(Effect.forEach((it) => Effect.catch(go(it), skip)))
  )

export const countEntries3: (
  path: string
) => Effect.Effect<ReadonlyArray<Count>, PlatformError, FileSystem> = flow(
  go,
  Counts.exec
)
