/** The loop of the step on order, under each of the six orders of its handlers. */
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Ref from "effect/Ref"
import { contents, Counts, isDirectory, runTotal, Total } from "../helpers.ts"

class TooMany extends Data.TaggedError("TooMany") {}

type Services = FileSystem | Total | Counts
type App<A> = Effect.fn.Return<A, PlatformError | TooMany, Services>

const loop = Effect.fn(function* (path: string): App<void> {
  const entries = yield* contents(path)
  yield* Counts.tell([path, entries.length])
  yield* Ref.update(yield* Total, (n) => n + entries.length)
  const total = yield* Ref.get(yield* Total)
  if (total > 5) return yield* new TooMany()
  for (const entry of entries) {
    if (yield* isDirectory(entry)) yield* loop(entry)
  }
})

export const errorsStateLog = loop("home").pipe(
  Effect.result,
  runTotal,
  Counts.run
)

export const errorsLogState = loop("home").pipe(
  Effect.result,
  Counts.run,
  runTotal
)

export const stateErrorsLog = loop("home").pipe(
  runTotal,
  Effect.result,
  Counts.run
)

export const stateLogErrors = loop("home").pipe(
  runTotal,
  Counts.run,
  Effect.result
)

export const logErrorsState = loop("home").pipe(
  Counts.run,
  Effect.result,
  runTotal
)

export const logStateErrors = loop("home").pipe(
  Counts.run,
  runTotal,
  Effect.result
)
