import * as Console from "effect/Console"
import * as Effect from "effect/Effect"

// Your answer
// Run `count`, print "waiting", run `count` again, and return the increase.
export const growth = Effect.fn(function* (count: Effect.Effect<number>) {
  return 0
})
