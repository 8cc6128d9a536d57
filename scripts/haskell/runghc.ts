import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as ChildProcess from "effect/process/ChildProcess"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import * as Stream from "effect/Stream"
import { join } from "node:path"

export class Failed extends Data.TaggedError("Failed")<{ message: string }> {}

export const lessons: string = join(import.meta.dirname, "../../src/lessons")

const text = <E>(bytes: Stream.Stream<Uint8Array, E>) => Stream.mkString(Stream.decodeText(bytes))

/** What `runghc` prints when it runs from an empty folder. */
export const runghc: (
  args: ReadonlyArray<string>
) => Effect.Effect<string, Failed | PlatformError, FileSystem.FileSystem | ChildProcessSpawner> =
  Effect.fnUntraced(
    function* (args: ReadonlyArray<string>) {
      const fs = yield* FileSystem.FileSystem
      const cwd = yield* fs.makeTempDirectoryScoped({ prefix: "treetell-" })
      const env = { LC_ALL: "C.UTF-8" }
      const child = yield* ChildProcess.make("runghc", args, { cwd, env, extendEnv: true, stdin: "ignore" })
      const [stdout, stderr, code] = yield* Effect.all(
        [text(child.stdout), text(child.stderr), child.exitCode],
        {
          concurrency: "unbounded"
        }
      )
      if (code !== 0) return yield* new Failed({ message: `runghc exited with ${code}\n${stderr.trim()}` })
      return stdout
    },
    Effect.scoped,
    Effect.timeoutOrElse({
      duration: "5 minutes",
      orElse: () => Effect.fail(new Failed({ message: "runghc did not end in 5 minutes" }))
    })
  )
