/** Runs the program of `watch --exec` on one file. */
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

export class HandlerFailed extends Data.TaggedError("HandlerFailed")<{
  readonly summary: string
  /** True if the program cannot be started at all, which is not the file's fault. */
  readonly isFatal?: boolean
}> {
  override get message(): string {
    return `${this.summary}; the file stays`
  }
}

export const execute: (
  program: string,
  path: string,
  timeout: Duration.Duration | undefined
) => Effect.Effect<void, HandlerFailed, ChildProcessSpawner | FileSystem | Output> = Effect.fnUntraced(
  function* (program, path, timeout) {
    const fail = (why: string, isFatal = false) =>
      new HandlerFailed({ summary: `${path}: ${program} ${why}`, isFatal })
    const notStarted = (isFatal: boolean) => (error: PlatformError) =>
      fail(
        error.reason._tag === "NotFound" ? "was not found" : `could not be started: ${describeError(error)}`,
        isFatal
      )

    const { say } = yield* Output
    if (!path.isWellFormed()) return yield* fail("cannot be given a name that is not UTF-8")
    // Check the program without the path first, to distinguish a bad program from a path that it cannot accept.
    yield* Effect.mapError(commandFor(program, []), notStarted(true))
    // The program must not mistake the path for an option.
    const command = yield* commandFor(program, [/^[-+@]/.test(path) ? join(".", path) : path], {
      // Give the program its own process group, so that Ctrl-C does not reach it. Not on Windows, where a detached
      // program loses its console.
      detached: !isWindows,
      forceKillAfter: "1 second",
      stdin: "ignore",
      stdout: "inherit",
      stderr: "inherit"
    }).pipe(Effect.mapError(notStarted(false)))

    const run = Effect.gen(function* () {
      const child = yield* command
      const status = yield* child.exitStatus
      // Without `unref`, closing the scope would kill the program's background jobs.
      if (status._tag === "Exited" && status.code === 0) yield* Effect.asVoid(child.unref)
      return status
    })
    const status = yield* run.pipe(
      Effect.mapError(notStarted(true)),
      Effect.timeoutOrElse({
        duration: timeout ?? Duration.infinity,
        orElse: () => Effect.fail(fail(`took longer than ${Duration.format(timeout ?? Duration.infinity)}`))
      }),
      Effect.scoped,
      untilSecondSignal(
        say(`${path}: waiting for ${program} to finish; to end it now, press Ctrl-C or signal again`)
      )
    )
    if (status._tag === "Signaled") return yield* fail(`was ended by ${status.signal}`)
    if (status.code !== 0) return yield* fail(`ended with exit code ${status.code}`)
  }
)
