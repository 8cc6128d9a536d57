import * as Context from "effect/Context"
import * as Effect from "effect/Effect"

// Your answer
export class Suffix extends Context.Service<Suffix, string>()("Suffix") {}

export const matching = Effect.fn(function* (paths: ReadonlyArray<string>) {
  const suffix = yield* Suffix
  const found: ReadonlyArray<string> = paths.filter((path) =>
    path.endsWith(suffix)
  )
  return found
})
