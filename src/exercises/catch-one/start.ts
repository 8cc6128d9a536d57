import * as Data from "effect/Data"
import * as Effect from "effect/Effect"

class Empty extends Data.TaggedError("Empty") {}

class TooMany extends Data.TaggedError("TooMany")<{ count: number }> {}

const count = Effect.fn(function* (paths: ReadonlyArray<string>) {
  if (paths.length === 0) return yield* new Empty()
  if (paths.length > 5) return yield* new TooMany({ count: paths.length })
  return paths.length
})

// Your answer
// Return 0 if `count` fails with `Empty`, and let `TooMany` through.
// This attempt compiles, but does not work.
export const countOrZero = Effect.fn(function* (paths: ReadonlyArray<string>) {
  try {
    return yield* count(paths)
  } catch (error) {
    if (error instanceof Empty) return 0
    throw error
  }
})
