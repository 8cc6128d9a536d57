import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"

// Your answer
export const countVisible = Effect.fn(function* (path: string) {
  return 0
})
