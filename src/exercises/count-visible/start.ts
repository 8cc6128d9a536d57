import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"

// Your answer
// Count the folder's entries, except names that start with a dot.
export const countVisible = Effect.fn(function* (path: string) {
  return 0
})
