import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"

const lock = FileSystem.use((fs) => fs.writeFileString("home/.lock", ""))

const unlock = FileSystem.use((fs) => fs.remove("home/.lock"))

const count = Effect.fn(function* (path: string) {
  const fs = yield* FileSystem
  const names = yield* fs.readDirectory(path)
  return names.length
})

// Your answer
// Change this to remove the lock even if the count fails.
export const countLocked = Effect.fn(function* (path: string) {
  yield* lock
  const entries = yield* count(path)
  yield* unlock
  return entries
})
