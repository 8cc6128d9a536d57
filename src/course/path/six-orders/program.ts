/**
 * The `loop` of the path's step "The order of handlers", run with its three handlers in all six orders. That step's
 * page shows the order that the reader picks. Each export is named for its order: `errorsStateLog` handles the
 * errors first (`Effect.result`), then the state (`runTotal`), and then the log (`Counts.run`).
 */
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
