import * as Data from "effect/Data"
import * as Effect from "effect/Effect"

class Empty extends Data.TaggedError("Empty") {}

class TooMany extends Data.TaggedError("TooMany")<{ count: number }> {}

// Your answer
// Fail with Empty for no paths, and with TooMany for more than five.
export const count = Effect.fn(function* (paths: ReadonlyArray<string>) {
  return paths.length
})
