import * as Context from "effect/Context"
import * as Effect from "effect/Effect"

// Your answer
export class Suffix {}

export const matching = Effect.fn(function* (paths: ReadonlyArray<string>) {
  return paths
})
