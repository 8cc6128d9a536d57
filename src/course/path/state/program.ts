import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Ref from "effect/Ref"
import {
  contents,
  depth,
  disk,
  isDirectory,
  MaxDepth,
  print
} from "../helpers.ts"

class Total extends Context.Service<Total, Ref.Ref<number>>()("Total") {}

type App<A> = Effect.fn.Return<A, PlatformError, FileSystem | MaxDepth | Total>

const loop = Effect.fn(function* (path: string): App<void> {
  const entries = yield* contents(path)
  yield* print([path, entries.length])
  yield* Ref.update(yield* Total, (n) => n + entries.length)
  const maxDepth = yield* MaxDepth
  for (const entry of entries) {
    const directory = yield* isDirectory(entry)
    if (directory && depth(entry) <= maxDepth) yield* loop(entry)
  }
})

const summed = Effect.gen(function* () {
  const total = yield* Ref.make(0)
  yield* Effect.provideService(loop("home"), Total, total)
  yield* print(yield* Ref.get(total))
})

const main = summed.pipe(
  Effect.provideService(MaxDepth, 1),
  Effect.provide(disk)
)

await Effect.runPromise(main)
