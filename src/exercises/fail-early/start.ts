import * as Data from "effect/Data"
import * as Effect from "effect/Effect"

class Empty extends Data.TaggedError("Empty") {}

class TooMany extends Data.TaggedError("TooMany")<{ count: number }> {}

// Your answer
// Fail with `Empty` if there are no paths, and with `TooMany` if there are more
// than five.
export const count = Effect.fn(function* (paths: ReadonlyArray<string>) {
  return paths.length
})
