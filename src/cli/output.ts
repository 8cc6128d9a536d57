/** The service through which commands write to stdout and stderr, show progress and set the exit code. */
import { TerminalCapabilities } from "effect/cli/TerminalCapabilities"
import * as Config from "effect/Config"
import * as Context from "effect/Context"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { PlatformError } from "effect/PlatformError"
import { Stdio } from "effect/Stdio"
import * as Stream from "effect/Stream"
import { describeError, errorCode } from "../disk/platformError.ts"
import * as Style from "./style.ts"

/** A write to stdout failed. */
export class WriteFailed extends Data.TaggedError("WriteFailed")<{ readonly cause: PlatformError }> {
  /** Whether the reader closed the pipe, as `| head -1` does. That is not an error. */
  get readerLeft(): boolean {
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
    /** Whether the output is coloured. */
    readonly colour: boolean
    /** Writes to stdout, and completes when everything has been written. */
    readonly write: (text: string) => Effect.Effect<void, WriteFailed>
    /** Writes one line to stderr. */
    readonly say: (message: string) => Effect.Effect<void>
    /** Writes one line to stderr, and sets the exit code to 2. */
    readonly complain: (message: string) => Effect.Effect<void>
    /**
     * Runs `effect`, and shows `status` on stderr after the first second. `undefined` if stderr is not a terminal.
     */
    readonly withProgress:
      | (<A, E, R>(effect: Effect.Effect<A, E, R>, status: () => string) => Effect.Effect<A, E, R>)
      | undefined
    /** Sets the exit code, unless a higher one has been set. */
    readonly exitWith: (code: number) => Effect.Effect<void>
    /** The highest exit code that has been set so far. */
    readonly exitCode: Effect.Effect<number>
  }
>()("treetell/cli/Output") {
  static readonly layer: Layer.Layer<Output, never, Stdio> = Layer.effect(
    Output,
    Effect.gen(function* () {
      const stdio = yield* Stdio
      const stdoutIsTerminal = yield* stdio.stdoutIsTerminal
      const stderrIsTerminal = yield* stdio.stderrIsTerminal
      const isDumbTerminal =
        stderrIsTerminal && (yield* Effect.orElseSucceed(Config.String("TERM"), () => "")) === "dumb"
      const { canColor: colour } = yield* TerminalCapabilities
      let exitCode = 0
      let progressShown = false

      const exitWith = (code: number) => Effect.sync(() => void (exitCode = Math.max(exitCode, code)))
      // If writing to stderr fails, there is nowhere to report that.
      const toStderr = (text: string) => Effect.ignore(Stream.run(Stream.succeed(text), stdio.stderr()))
      const showProgress = (line: string) =>
        Effect.suspend(() => {
          if (line === "" && !progressShown) return Effect.void
          progressShown = line !== ""
          return toStderr(`\r\x1b[K${line}`)
        })
      const say = (message: string) =>
        Effect.andThen(showProgress(""), toStderr(`treetell: ${Style.escape(message)}\n`))

      return Output.of({
        style: Style.styleFor({ colour, terminal: stdoutIsTerminal }),
        colour,
        write: (text) =>
          showProgress("").pipe(
            Effect.andThen(Stream.run(Stream.succeed(text), stdio.stdout())),
            Effect.mapError((cause) => new WriteFailed({ cause }))
          ),
        say,
        complain: (message) => Effect.andThen(exitWith(2), say(message)),
        withProgress:
          stderrIsTerminal && !isDumbTerminal
            ? (effect, status) =>
                Effect.suspend(() => showProgress(status())).pipe(
                  Effect.delay("100 millis"),
                  Effect.forever,
                  Effect.delay("900 millis"),
                  Effect.raceFirst(effect),
                  Effect.ensuring(showProgress(""))
                )
            : undefined,
        exitWith,
        exitCode: Effect.sync(() => exitCode)
      })
    })
  )
}
