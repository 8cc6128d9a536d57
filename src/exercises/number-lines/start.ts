import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Ref from "effect/Ref"

export class Next extends Context.Service<Next, Ref.Ref<number>>()("Next") {}

// Your answer
// Take each number from Next, and start each run of labelAll from 1.
export const label = Effect.fn(function* (path: string) {
  const n = 1
  return `${n}. ${path}`
})

export const labelAll = Effect.fn(function* (paths: ReadonlyArray<string>) {
  return yield* Effect.forEach(paths, label)
})
