/** Runs the handler, which is the program given to `watch --exec`, on one file. */
import * as Data from "effect/Data"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import { isWindows, join } from "../disk/paths.ts"
import { describeError } from "../disk/platformError.ts"
import { commandFor } from "../programs/executable.ts"
import { Output } from "./output.ts"
import { untilSecondSignal } from "./signals.ts"

/** The handler could not be started, took too long, or ended with a signal or an exit code other than 0. */
export class HandlerFailed extends Data.TaggedError("HandlerFailed")<{
  /**
   * What happened, such as "in/a.txt: convert ended with exit code 1". It does not say where the file is left.
   */
  readonly summary: string
  /** True if the program cannot be started at all, which is not the file's fault. */
  readonly isFatal: boolean
}> {
  override get message(): string {
    return `${this.summary}; the file stays`
  }
}

const whyNotStarted = (error: PlatformError) =>
  error.reason._tag === "NotFound" ? "was not found" : `could not be started: ${describeError(error)}`

/** Runs `program` with `path` as its only argument, and waits for it to end. It shares our stdout and stderr. */
export const runHandler = (
  program: string,
  path: string,
  timeout: Duration.Duration = Duration.infinity
): Effect.Effect<void, HandlerFailed, ChildProcessSpawner | FileSystem | Output> =>
  Effect.gen(function* () {
    const { printNotice } = yield* Output
    const failure = (why: string, { isFatal } = { isFatal: false }) =>
      new HandlerFailed({ summary: `${path}: ${program} ${why}`, isFatal })
    const cannotStart = (error: PlatformError) => failure(whyNotStarted(error), { isFatal: true })

    if (!path.isWellFormed()) return yield* failure("cannot be given a name that is not UTF-8")
    // On Windows, `commandFor` can reject either the program or its argument. So try it without the path first. A
    // failure here is the program's fault and is fatal, whereas a failure with the path concerns only this file.
    yield* Effect.mapError(commandFor(program, []), cannotStart)
    // Programs may read -x or +x as an option, and @x as a file of arguments. So "-in/a" is passed as "./-in/a".
    const argument = /^[-+@]/.test(path) ? join(".", path) : path
    const command = yield* commandFor(program, [argument], {
      // Give the program its own process group, so that Ctrl-C does not reach it. Windows is the exception, because
      // there a detached program loses its console.
      detached: !isWindows,
      forceKillAfter: "1 second",
      stdin: "ignore",
      stdout: "inherit",
      stderr: "inherit"
    }).pipe(Effect.mapError((error) => failure(whyNotStarted(error))))

    const run = Effect.gen(function* () {
      const child = yield* command
      const status = yield* child.exitStatus
      // Closing the scope kills the program's process group, unless `unref` has been called. So any background jobs
      // that the program started live on after a success, and end after a failure.
      if (status._tag === "Exited" && status.code === 0) yield* Effect.asVoid(child.unref)
      return status
    }).pipe(
      Effect.mapError(cannotStart),
      Effect.timeoutOrElse({
        duration: timeout,
        orElse: () => Effect.fail(failure(`took longer than ${Duration.format(timeout)}`))
      }),
      Effect.scoped
    )
    const waiting = `${path}: waiting for ${program} to finish; to end it now, press Ctrl-C or signal again`
    const status = yield* untilSecondSignal(run, printNotice(waiting))
    if (status._tag === "Signaled") return yield* failure(`was ended by ${status.signal}`)
    if (status.code !== 0) return yield* failure(`ended with exit code ${status.code}`)
  })
