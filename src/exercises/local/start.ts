import * as Console from "effect/Console"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"

export class Indent extends Context.Service<Indent, string>()("Indent") {}

type App<A> = Effect.fn.Return<A, PlatformError, FileSystem | Indent>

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
// Change this to indent each level by one more "- ".
export const draw = Effect.fn(function* (path: string): App<void> {
  const indent = yield* Indent
  yield* Console.log(indent + path)
  if (yield* isDirectory(path)) {
    for (const entry of yield* contents(path)) {
      yield* draw(entry)
    }
  }
})
