/** The service through which commands write to stdout and stderr, show progress and set the exit code. */
import { TerminalCapabilities } from "effect/cli/TerminalCapabilities"
import * as Context from "effect/Context"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { PlatformError } from "effect/PlatformError"
import { Stdio } from "effect/Stdio"
import * as Stream from "effect/Stream"
import { envVariable } from "../disk/environment.ts"
import { describeError, errorCode } from "../disk/platformError.ts"
import * as Style from "./style.ts"

/** A write to stdout failed. */
export class WriteFailed extends Data.TaggedError("WriteFailed")<{ readonly cause: PlatformError }> {
  /** Whether the reader closed the pipe, as `| head -1` does. That is not an error. */
  get isPipeClosed(): boolean {
    return errorCode(this.cause) === "EPIPE" || errorCode(this.cause) === "ECONNRESET"
  }
  override get message(): string {
    return `cannot write the output: ${describeError(this.cause)}`
  }
}

export class Output extends Context.Service<
  Output,
  {
    /** How to display paths, lines and numbers on stdout. */
    readonly style: Style.Style
    /** Whether stdout is coloured. */
    readonly colour: boolean
    /** Writes to stdout, and completes when everything has been written. */
    readonly write: (text: string) => Effect.Effect<void, WriteFailed>
    /** Writes "treetell: " and the message to stderr, as one line. */
    readonly printNotice: (message: string) => Effect.Effect<void>
    /** Like `printNotice`, but also raises the exit code to 2. The run continues. */
    readonly printError: (message: string) => Effect.Effect<void>
    /**
     * Runs `effect`. After the first second, shows `status()` as a progress line on stderr, and refreshes it ten times
     * a second. This field is `undefined` if stderr is not a terminal that can redraw a line.
     */
    readonly withProgress:
      | (<A, E, R>(effect: Effect.Effect<A, E, R>, status: () => string) => Effect.Effect<A, E, R>)
      | undefined
    /** Sets the code that the process will exit with when the run is over, unless a higher one has been set. */
    readonly raiseExitCode: (code: number) => Effect.Effect<void>
  }
>()("treetell/cli/Output") {
  static readonly layer: Layer.Layer<Output, never, Stdio> = Layer.effect(
    Output,
    Effect.gen(function* () {
      const stdio = yield* Stdio
      const stdoutIsTerminal = yield* stdio.stdoutIsTerminal
      const stderrIsTerminal = yield* stdio.stderrIsTerminal
      const canRedraw = stderrIsTerminal && (yield* envVariable("TERM")) !== "dumb"
      const { canColor: colour } = yield* TerminalCapabilities
      let progressShown = false

      // This only sets the code. Calling `process.exit` would discard what has not yet been written to stderr.
      const raiseExitCode = (code: number) =>
        Effect.sync(() => {
          process.exitCode = Math.max(Number(process.exitCode ?? 0), code)
        })
      // If writing to stderr fails, there is nowhere to report that.
      const toStderr = (text: string) => Effect.ignore(Stream.run(Stream.succeed(text), stdio.stderr()))
      // Replaces the progress line. "\r" moves to the start of the line, and "\x1b[K" erases it.
      const showProgress = (line: string) =>
        Effect.suspend(() => {
          if (line === "" && !progressShown) return Effect.void
          progressShown = line !== ""
          return toStderr(`\r\x1b[K${line}`)
        })
      const clearProgress = showProgress("")
      const withProgress = <A, E, R>(effect: Effect.Effect<A, E, R>, status: () => string) =>
        // Wait 900 ms, and then repeat: wait 100 ms and draw. So the first line appears after one second.
        Effect.suspend(() => showProgress(status())).pipe(
          Effect.delay("100 millis"),
          Effect.forever,
          Effect.delay("900 millis"),
          // The loop above never ends, so `effect` always wins the race.
          Effect.raceFirst(effect),
          Effect.ensuring(clearProgress)
        )
      const printNotice = (message: string) =>
        Effect.andThen(clearProgress, toStderr(`treetell: ${Style.escape(message)}\n`))

      return Output.of({
        style: Style.styleFor({ colour, terminal: stdoutIsTerminal }),
        colour,
        write: (text) =>
          clearProgress.pipe(
            Effect.andThen(Stream.run(Stream.succeed(text), stdio.stdout())),
            Effect.mapError((cause) => new WriteFailed({ cause }))
          ),
        printNotice,
        printError: (message) => Effect.andThen(raiseExitCode(2), printNotice(message)),
        withProgress: canRedraw ? withProgress : undefined,
        raiseExitCode
      })
    })
  )
}
