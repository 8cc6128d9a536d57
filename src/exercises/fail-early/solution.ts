import * as Data from "effect/Data"
import * as Effect from "effect/Effect"

class Empty extends Data.TaggedError("Empty") {}

class TooMany extends Data.TaggedError("TooMany")<{ count: number }> {}

// Your answer
export const count = Effect.fn(function* (paths: ReadonlyArray<string>) {
  if (paths.length === 0) return yield* new Empty()
  if (paths.length > 5) return yield* new TooMany({ count: paths.length })
  return paths.length
})
