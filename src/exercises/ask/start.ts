import * as Context from "effect/Context"
import * as Effect from "effect/Effect"

// Your answer
// Make Suffix a service, and keep the paths that end in it.
export class Suffix {}

export const matching = Effect.fn(function* (paths: ReadonlyArray<string>) {
  return paths
})
