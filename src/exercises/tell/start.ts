import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import { Writer } from "treetell"

class Found extends Writer.Service<Found, string>()("Found") {}

type App<A> = Effect.fn.Return<A, PlatformError, FileSystem | Found>

const contents = Effect.fn(function* (path: string) {
  const fs = yield* FileSystem
  const names = yield* fs.readDirectory(path)
  return names.toSorted().map((name) => `${path}/${name}`)
})

const isDirectory = Effect.fn(function* (path: string) {
  const fs = yield* FileSystem
  const info = yield* fs.stat(path)
  return info.type === "Directory"
})

// Your answer
// Log each empty folder to `Found`, and make `emptyFolders` return that log.
const loop = Effect.fn(function* (path: string): App<void> {
  const entries = yield* contents(path)
  for (const entry of entries) {
    if (yield* isDirectory(entry)) yield* loop(entry)
  }
})

export const emptyFolders = (path: string) => loop(path)
