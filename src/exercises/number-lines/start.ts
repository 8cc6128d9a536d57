import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Ref from "effect/Ref"

export class Next extends Context.Service<Next, Ref.Ref<number>>()("Next") {}

// Your answer
// `Next` holds the next line number. Make `label` read and increment it. Give
// each run of `labelAll` a new counter that starts at 1.
export const label = Effect.fn(function* (path: string) {
  const n = 1
  return `${n}. ${path}`
})

export const labelAll = Effect.fn(function* (paths: ReadonlyArray<string>) {
  return yield* Effect.forEach(paths, label)
})
