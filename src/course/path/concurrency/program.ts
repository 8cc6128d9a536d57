import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import { Counts, disk, isDirectory, print, slowContents } from "../helpers.ts"

type App<A> = Effect.fn.Return<A, PlatformError, FileSystem | Counts>

const loop = Effect.fn(function* (path: string): App<void> {
  const entries = yield* slowContents(path)
  yield* Counts.tell([path, entries.length])
  const folders = yield* Effect.filter(entries, isDirectory)
  // Like Effect.forEach, but the log keeps the order of `folders`.
  yield* Counts.forEach(folders, loop, { concurrency: "unbounded" })
})

const counts = Counts.exec(loop("home"))

const main = counts.pipe(Effect.flatMap(print), Effect.provide(disk))

await Effect.runPromise(main)
