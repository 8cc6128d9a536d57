import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Ref from "effect/Ref"
import { Writer } from "treetell"
import {
  contents,
  depth,
  disk,
  isDirectory,
  MaxDepth,
  print,
  runTotal,
  Total
} from "../helpers.ts"

class Counts extends Writer.Service<Counts, [string, number]>()("Counts") {}

type Services = FileSystem | MaxDepth | Total | Counts
type App<A> = Effect.fn.Return<A, PlatformError, Services>

const loop = Effect.fn(function* (path: string): App<void> {
  const entries = yield* contents(path)
  yield* Counts.tell([path, entries.length])
  yield* Ref.update(yield* Total, (n) => n + entries.length)
  const maxDepth = yield* MaxDepth
  for (const entry of entries) {
    const directory = yield* isDirectory(entry)
    if (directory && depth(entry) <= maxDepth) yield* loop(entry)
  }
})

// `exec` is like `run`, but returns only the log.
const counts = Counts.exec(loop("home"))

// `runTotal` provides Total, and pairs the log with the final total.
const main = counts.pipe(
  runTotal,
  Effect.provideService(MaxDepth, 1),
  Effect.flatMap(print),
  Effect.provide(disk)
)

await Effect.runPromise(main)
