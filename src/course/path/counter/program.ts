import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import { Writer } from "treetell"
import { contents, disk, isDirectory, print } from "../helpers.ts"

type Count = readonly [path: string, entries: number]

class Counts extends Writer.Service<Counts, Count>()("Counts") {}

const loop = Effect.fn(function* (
  path: string
): Effect.fn.Return<void, PlatformError, FileSystem | Counts> {
  const entries = yield* contents(path)
  yield* Counts.tell([path, entries.length])
  for (const entry of entries) {
    if (yield* isDirectory(entry)) yield* loop(entry)
  }
})

const countEntries2 = Effect.fn(function* (
  path: string
): Effect.fn.Return<ReadonlyArray<Count>, PlatformError, FileSystem> {
  const [, counts] = yield* Counts.run(loop(path))
  return counts
})

const main = countEntries2("home").pipe(Effect.flatMap(print))

await Effect.runPromise(Effect.provide(main, disk))
