import * as Console from "effect/Console"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Ref from "effect/Ref"

class Log extends Context.Service<Log, Ref.Ref<ReadonlyArray<string>>>()(
  "Log"
) {}

export const visit = (paths: ReadonlyArray<string>) =>
  runLog(Effect.as(Effect.forEach(paths, tell), paths.length))

// Your answer
// Make `tell` append to `Log`, and make `runLog` return `[result, entries]`.
const tell = Effect.fn(function* (entry: string) {
  yield* Console.log(entry)
})

const runLog = Effect.fn(function* <A, E, R>(effect: Effect.Effect<A, E, R>) {
  const result = yield* effect
  return [result, []] as const
})
