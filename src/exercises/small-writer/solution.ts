import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Ref from "effect/Ref"

class Log extends Context.Service<Log, Ref.Ref<ReadonlyArray<string>>>()(
  "Log"
) {}

export const visit = (paths: ReadonlyArray<string>) =>
  runLog(Effect.as(Effect.forEach(paths, tell), paths.length))

// Your answer
const tell = Effect.fn(function* (entry: string) {
  const cell = yield* Log
  yield* Ref.update(cell, (entries) => [...entries, entry])
})

const runLog = Effect.fn(function* <A, E, R>(effect: Effect.Effect<A, E, R>) {
  const cell = yield* Ref.make<ReadonlyArray<string>>([])
  const result = yield* Effect.provideService(effect, Log, cell)
  const entries = yield* Ref.get(cell)
  return [result, entries] as const
})
