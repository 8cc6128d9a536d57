import * as Effect from "effect/Effect"

// Does not compile: Effect.fail makes an effect, but a string is expected here.
export const orFail = (pool?: string): Effect.Effect<string, "UnknownApn"> =>
  Effect.succeed(pool ?? Effect.fail("UnknownApn"))
