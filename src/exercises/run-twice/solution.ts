import * as Console from "effect/Console"
import * as Effect from "effect/Effect"

// Your answer
export const growth = Effect.fn(function* (count: Effect.Effect<number>) {
  const before = yield* count
  yield* Console.log("waiting")
  const after = yield* count
  return after - before
})
