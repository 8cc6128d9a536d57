import * as Context from "effect/Context"
import * as Effect from "effect/Effect"

// Your answer
// Make `Suffix` a service that holds a string. Make `matching` keep only the
// paths that end in that string.
export class Suffix {}

export const matching = Effect.fn(function* (paths: ReadonlyArray<string>) {
  return paths
})
