import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Ref from "effect/Ref"

export class Next extends Context.Service<Next, Ref.Ref<number>>()("Next") {}

// Your answer
export const label = Effect.fn(function* (path: string) {
  const next = yield* Next
  const n = yield* Ref.get(next)
  yield* Ref.set(next, n + 1)
  return `${n}. ${path}`
})

export const labelAll = Effect.fn(function* (paths: ReadonlyArray<string>) {
  const next = yield* Ref.make(1)
  return yield* Effect.provideService(Effect.forEach(paths, label), Next, next)
})
