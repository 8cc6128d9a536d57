import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import { Writer } from "treetell"

type Count = readonly [path: string, entries: number]

export class Counts extends Writer.Service<Counts, Count>()("Counts") {}

type App<A> = Effect.fn.Return<A, PlatformError, FileSystem | Counts>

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

const loop = Effect.fn(function* (path: string): App<void> {
  const entries = yield* contents(path)
  yield* Counts.tell([path, entries.length])
  for (const entry of entries) {
    if (yield* isDirectory(entry)) yield* loop(entry)
  }
})

// Your answer
export const survey = Effect.fn(function* (root: string) {
  const folders = yield* Effect.filter(yield* contents(root), isDirectory)
  for (const folder of folders) {
    yield* loop(folder).pipe(
      // If the walk fails, drop what it logged, and log -1 for the folder.
      Counts.transactional,
      Effect.catch(() => Counts.tell([folder, -1]))
    )
  }
})
