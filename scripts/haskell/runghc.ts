/** Runs GHC and other commands for the checks, and collects their output. */
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as ChildProcess from "effect/process/ChildProcess"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import * as Stream from "effect/Stream"
import { join } from "node:path"

export class Failed extends Data.TaggedError("Failed")<{ message: string }> {}

export type Check<A> = Effect.Effect<A, Failed | PlatformError, FileSystem.FileSystem | ChildProcessSpawner>

export const lessons: string = join(import.meta.dirname, "../../src/lessons")

const text = <E>(bytes: Stream.Stream<Uint8Array, E>) => Stream.mkString(Stream.decodeText(bytes))

/** Runs a command to its end, whatever its exit code. */
export const run: (
  command: string,
  args: ReadonlyArray<string>,
  cwd: string
) => Check<{ stdout: string; stderr: string; code: number }> = Effect.fnUntraced(
  function* (command: string, args: ReadonlyArray<string>, cwd: string) {
    const env = { LC_ALL: "C.UTF-8" }
    const child = yield* ChildProcess.make(command, args, { cwd, env, extendEnv: true, stdin: "ignore" })
    return yield* Effect.all(
      { stdout: text(child.stdout), stderr: text(child.stderr), code: child.exitCode },
      { concurrency: "unbounded" }
    )
  },
  Effect.scoped,
  (effect, command) =>
    Effect.timeoutOrElse(effect, {
      duration: "5 minutes",
      orElse: () => Effect.fail(new Failed({ message: `${command} did not end in 5 minutes` }))
    })
)

/** What `runghc` prints when it runs from an empty folder. */
export const runghc: (args: ReadonlyArray<string>) => Check<string> = Effect.fnUntraced(function* (args) {
  const fs = yield* FileSystem.FileSystem
  const cwd = yield* fs.makeTempDirectoryScoped({ prefix: "treetell-" })
  const { stdout, stderr, code } = yield* run("runghc", args, cwd)
  if (code !== 0) return yield* new Failed({ message: `runghc exited with ${code}\n${stderr.trim()}` })
  return stdout
}, Effect.scoped)
