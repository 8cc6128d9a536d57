import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type * as Layer from "effect/Layer"

class Root extends Context.Service<Root, string>()("Root") {}

class Limit extends Context.Service<Limit, number>()("Limit") {}

const contents = Effect.fn(function* (path: string) {
  const fs = yield* FileSystem
  const names = yield* fs.readDirectory(path)
  return names.toSorted().map((name) => `${path}/${name}`)
})

const firstEntries = Effect.gen(function* () {
  const entries = yield* contents(yield* Root)
  return entries.slice(0, yield* Limit)
})

// Your answer
// Provide `disk` as the `FileSystem`, "home" as `Root`, and 2 as `Limit`.
export const runnable = (disk: Layer.Layer<FileSystem>) => firstEntries
