import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import { contents, depth, disk, isDirectory, print } from "../helpers.ts"

class MaxDepth extends Context.Service<MaxDepth, number>()("MaxDepth") {}

type App<A> = Effect.fn.Return<A, PlatformError, FileSystem | MaxDepth>

const loop = Effect.fn(function* (path: string): App<void> {
  const entries = yield* contents(path)
  yield* print([path, entries.length])
  const maxDepth = yield* MaxDepth
  for (const entry of entries) {
    const directory = yield* isDirectory(entry)
    if (directory && depth(entry) <= maxDepth) yield* loop(entry)
  }
})

const walk = loop("home")

const limited = walk.pipe(Effect.provideService(MaxDepth, 1))

const main = limited.pipe(Effect.provide(disk))

await Effect.runPromise(main)
