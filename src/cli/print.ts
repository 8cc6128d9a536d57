/** Prints the results of a subcommand to stdout. Each result is one record: text or JSON, then a newline or NUL. */
import * as Effect from "effect/Effect"
import * as Latch from "effect/Latch"
import * as Semaphore from "effect/Semaphore"
import * as Stream from "effect/Stream"
import type * as Flags from "./flags.ts"
import { Output, type WriteFailed } from "./output.ts"
import type { Style } from "./style.ts"

/** Formats a result as text, without a line end. */
export type Formatter<A> = (result: A, style: Style) => string

/** Returns a function that formats a result as a record. Every format except `json` uses `formatText`. */
export const recordFormatter = <A>(
  { format, nul }: Flags.Printing,
  style: Style,
  formatText: Formatter<A>
): ((result: A) => string) => {
  const end = nul ? "\0" : "\n"
  if (format === "json") return (result) => JSON.stringify(result) + end
  const isMachineReadable = nul || format !== "text"
  const recordStyle = isMachineReadable ? (style.machineReadable ?? style) : style
  return (result) => formatText(result, recordStyle) + end
}

/** The number of characters at which the buffer is full. It is about a pipe's capacity. */
const BUFFER_LENGTH = 1 << 16

/**
 * Prints the results, and returns how many there were. Records are collected in a buffer, which is written:
 *
 * - when it is full;
 * - when the stream pauses, for example to wait for the disk, so that a slow run shows its results at once;
 * - when the stream ends or fails.
 */
export const printResults = <A extends { readonly path: string }, E, R>(
  results: Stream.Stream<A, E, R>,
  flags: Flags.Printing,
  formatText: Formatter<A>
): Effect.Effect<number, E | WriteFailed, R | Output> =>
  Effect.gen(function* () {
    const { style, write } = yield* Output
    const formatRecord = recordFormatter(flags, style, formatText)
    // This latch is open while the buffer holds text. Opening it wakes `flushInPauses`, below.
    const textLatch = Latch.makeUnsafe()
    let buffer = ""
    let count = 0

    // Two fibers flush: `printAll` and `flushInPauses`, below. The semaphore keeps their writes in order.
    const flush = Semaphore.makeUnsafe(1).withPermit(
      Effect.suspend(() => {
        const text = buffer
        buffer = ""
        textLatch.closeUnsafe()
        return text === "" ? Effect.void : write(text)
      })
    )

    /** Buffers the results of `chunk` from the index `start` on, and flushes whenever the buffer fills. */
    const append = (chunk: ReadonlyArray<A>, start: number): Effect.Effect<unknown, WriteFailed> => {
      let index = start
      while (buffer.length < BUFFER_LENGTH) {
        const result = chunk[index++]
        // At the end of the chunk, return the effect that opens the latch.
        if (result === undefined) return textLatch.open
        buffer += formatRecord(result)
        count++
      }
      return Effect.flatMap(flush, () => append(chunk, index))
    }

    const appendAll = Stream.runForEachArray(results, (chunk) => append(chunk, 0))
    // `Effect.result` holds back a failure until the results before it have been flushed.
    const printAll = Effect.tap(Effect.result(appendAll), flush)
    // This loop gets to run only when `printAll` pauses. It goes on until `printAll` ends or a write fails.
    const flushInPauses = Effect.forever(Effect.andThen(textLatch.await, flush))
    const outcome = yield* Effect.raceFirst(printAll, flushInPauses)
    // Now raise the failure that was held back, if any.
    yield* Effect.fromResult(outcome)
    return count
  })
