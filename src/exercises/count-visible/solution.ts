import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"

// Your answer
export const countVisible = Effect.fn(function* (path: string) {
  const fs = yield* FileSystem
  const names = yield* fs.readDirectory(path)
  const visible = names.filter((name) => !name.startsWith("."))
  return visible.length
})
