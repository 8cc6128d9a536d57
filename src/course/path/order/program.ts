import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Ref from "effect/Ref"
import {
  contents,
  Counts,
  disk,
  isDirectory,
  print,
  runTotal,
  Total
} from "../helpers.ts"

class TooMany extends Data.TaggedError("TooMany") {}

type Services = FileSystem | Total | Counts
type App<A> = Effect.fn.Return<A, PlatformError | TooMany, Services>

const loop = Effect.fn(function* (path: string): App<void> {
  const entries = yield* contents(path)
  yield* Counts.tell([path, entries.length])
  yield* Ref.update(yield* Total, (n) => n + entries.length)
  const total = yield* Ref.get(yield* Total)
  if (total > 5) return yield* new TooMany()
  for (const entry of entries) {
    if (yield* isDirectory(entry)) yield* loop(entry)
  }
})

const handled = loop("home").pipe(Effect.result, runTotal, Counts.run)

const main = handled.pipe(Effect.flatMap(print), Effect.provide(disk))

await Effect.runPromise(main)
