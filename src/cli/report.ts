/** Reporting that all subcommands share: results go to stdout, and errors, notices and progress to stderr. */
import * as Effect from "effect/Effect"
import * as Latch from "effect/Latch"
import * as Logger from "effect/Logger"
import { CurrentLogAnnotations, MinimumLogLevel } from "effect/References"
import * as Semaphore from "effect/Semaphore"
import { Stdio } from "effect/Stdio"
import * as Stream from "effect/Stream"
import type { FileError } from "../disk/FileError.ts"
import type { Input } from "../text/TextFile.ts"
import type * as Flags from "./flags.ts"
import { Output, type WriteFailed } from "./output.ts"
import { counted, type Style } from "./style.ts"

/**
 * The options that `reporting` passes to a program, to observe it. `prune` skips nothing, and only counts entries.
 */
export interface Hooks {
  readonly onError: (error: FileError) => Effect.Effect<void, FileError>
  readonly prune: (() => boolean) | undefined
}

type ReportingFlags = Flags.Reporting & { readonly roots: ReadonlyArray<string> }

/** Runs `body`, and prints its errors, notices and progress. It continues after an error unless `failFast` is set. */
export const reporting = <A, E, R>(
  { failFast, roots, verbose }: ReportingFlags,
  body: (hooks: Hooks) => Effect.Effect<A, E, R>
): Effect.Effect<A, E, R | Output> =>
  Effect.gen(function* () {
    const { complain, say, withProgress } = yield* Output
    const namedRoots = new Set(roots)
    let binaries = 0
    let entriesSeen = 0

    const onError = (error: FileError) => {
      if (error._tag !== "BinaryFile") return failFast ? Effect.fail(error) : complain(error.message)
      if (namedRoots.has(error.path))
        return say(`${error.message}, skipped, as ${error.reason}; --text reads it`)
      binaries++
      return verbose ? say(`${error.message}, skipped`) : Effect.void
    }
    const countEntry = () => {
      entriesSeen++
      return false
    }
    const program = withProgress
      ? withProgress(body({ onError, prune: countEntry }), () =>
          entriesSeen > 0 ? `${counted(entriesSeen, "entry", "entries")} so far` : ""
        )
      : body({ onError, prune: undefined })

    const result = yield* withNotices(program, verbose)
    if (binaries > 0)
      yield* say(`skipped ${counted(binaries, "binary file")}${verbose ? "" : " (--verbose names them)"}`)
    return result
  })

/** Creates a command's handler that runs `body` under `reporting`. `body` receives the flags with the `Hooks` added. */
export const withReporting =
  <F extends ReportingFlags, A, E, R>(body: (flags: F & Hooks) => Effect.Effect<A, E, R>) =>
  (flags: F): Effect.Effect<A, E, R | Output> =>
    reporting(flags, (hooks) => body({ ...flags, ...hooks }))

/** A hint to add to the warning about a guessed encoding. */
const adviceFor = ({ fiber }: Logger.Options<unknown>) =>
  "encoding" in fiber.getRef(CurrentLogAnnotations)
    ? "; if that is wrong, name the encoding (--encoding)"
    : ""

/** Prints Effect's log to stderr: warnings always, and lower levels only if `verbose` is set. */
export const withNotices = <A, E, R>(
  effect: Effect.Effect<A, E, R>,
  verbose: boolean
): Effect.Effect<A, E, R | Output> =>
  Output.use(({ say }) =>
    effect.pipe(
      Effect.provideService(
        Logger.CurrentLoggers,
        new Set([Logger.make((entry) => Effect.runFork(say(String(entry.message) + adviceFor(entry))))])
      ),
      Effect.provideService(MinimumLogLevel, verbose ? "Debug" : "Warn")
    )
  )

/** Runs `program` on each root in turn. If a root fails, the error goes to `onError` and the next root follows. */
export const eachRoot = <Root, A, R>(
  roots: ReadonlyArray<Root>,
  { onError }: Hooks,
  program: (root: Root) => Stream.Stream<A, FileError, R>
): Stream.Stream<A, FileError, R> =>
  Stream.flatMap(Stream.fromArray(roots), (root) =>
    Stream.catch(program(root), (error) => Stream.fromEffectDrain(onError(error)))
  )

/** Converts path arguments to inputs. The path `-` means standard input. */
export const inputs = (paths: ReadonlyArray<string>): Effect.Effect<ReadonlyArray<Input>, never, Stdio> =>
  Stdio.useSync(({ stdin }) => paths.map((path) => (path === "-" ? { path, bytes: stdin } : path)))

/** Formats a result for the `text` format, without a line end. */
export type Formatter<A> = (result: A, style: Style) => string

/** Returns a function that formats a result in the chosen format, followed by a newline or NUL. */
export const recordOf = <A extends { readonly path: string }>(
  { format, nul }: Flags.Printing,
  style: Style,
  line: Formatter<A>
): ((result: A) => string) => {
  const end = nul ? "\0" : "\n"
  const shown = nul || format !== "text" ? (style.forPrograms ?? style) : style
  return format === "json" ? (result) => JSON.stringify(result) + end : (result) => line(result, shown) + end
}

/** The size of the output buffer, which is about a pipe's capacity. */
const BUFFER_LENGTH = 1 << 16

/** Prints the results, and returns the count. Output is flushed when the buffer is full or the program pauses. */
export const print = <A extends { readonly path: string }, E, R>(
  results: Stream.Stream<A, E, R>,
  flags: Flags.Printing,
  line: Formatter<A>
): Effect.Effect<number, E | WriteFailed, R | Output> =>
  Output.use(({ style, write }) => {
    const record = recordOf(flags, style, line)
    const hasOutput = Latch.makeUnsafe()
    let count = 0
    let pending = ""
    const flush = Semaphore.makeUnsafe(1).withPermit(
      Effect.suspend(() => {
        const text = pending
        pending = ""
        hasOutput.closeUnsafe()
        return text === "" ? Effect.void : write(text)
      })
    )
    const add = (chunk: ReadonlyArray<A>, from = 0): Effect.Effect<unknown, WriteFailed> => {
      let at = from
      for (let result = chunk[at]; result && pending.length < BUFFER_LENGTH; result = chunk[++at])
        pending += record(result)
      count += at - from
      return pending.length < BUFFER_LENGTH ? hasOutput.open : Effect.flatMap(flush, () => add(chunk, at))
    }
    return Stream.runForEachArray(results, (chunk) => add(chunk)).pipe(
      Effect.result,
      Effect.tap(flush),
      Effect.raceFirst(Effect.forever(Effect.andThen(hasOutput.await, flush))),
      Effect.flatMap(Effect.fromResult),
      Effect.map(() => count)
    )
  })
