import * as Console from "effect/Console"
import * as Effect from "effect/Effect"

// Your answer
export const growth = Effect.fn(function* (count: Effect.Effect<number>) {
  return 0
})
