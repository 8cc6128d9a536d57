import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { flow } from "effect/Function"
import type { PlatformError } from "effect/PlatformError"
import { Writer } from "treetell"

type Count = readonly [path: string, entries: number]

class Counts extends Writer.Service<Counts, Count>()("Counts") {}

type Walk = Effect.Effect<void, PlatformError, FileSystem | Counts>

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
// Make `go` walk the tree and write each directory's count to `Counts`. Make
// `countEntries3` return the collected log.
const go = (path: string): Walk => Effect.void

export const countEntries3 = (path: string) => go(path)
