/**
 * Log an attempt and a result; the attempt survives a failure
 *
 * This lesson is based on a published Haskell program, which logs that it is about to read a file, and then
 * logs how many of its lines are longer than three characters. It logs with `WriterT` over `IO`, so a missing
 * file throws an exception and the log is lost. To keep the log, this lesson's Haskell version catches that
 * exception and turns it into an error of `ExceptT`. That transformer adds typed errors, and is stacked on
 * top of `WriterT`.
 *
 * In Effect the errors are already in the type, so `checkLongLines` does not have to catch them. The order of
 * two calls in `report` decides whether the log survives. `Events.run` collects the log, and `Effect.result`
 * turns a failure into a value, as `runExceptT` does. When `Effect.result` is inside `Events.run`, the log
 * comes back beside the error. If you swap the two, a failure comes back without the log.
 *
 * @usage [FILE...]
 * @original A page titled "5E. Recursion and Monads"
 * @library `LongLines.checkLongLines`, and `treetell long-lines`, which read other encodings and files of any size
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Result from "effect/Result"
import { MemoryFileSystem, Writer } from "treetell"
import { decode, explain, type NotText } from "../setUp.ts"

export class Events extends Writer.Service<Events, string>()("Events") {}

// Array.from counts code points. line.length would count an emoji as two.
// Unlike Haskell's lines, this also drops the CR of a Windows line end.
const countLongLines = (text: string): number =>
  text.split(/\r?\n/).filter((line) => Array.from(line).length > 3).length

export const checkLongLines = Effect.fn(function* (
  path: string
): Effect.fn.Return<void, PlatformError | NotText, FileSystem | Events> {
  const fs = yield* FileSystem
  yield* Events.tell(`${path}: reading`)
  // Haskell's readFile' returns text. Here we get bytes, and decoding can fail.
  const text = yield* decode(path, yield* fs.readFile(path))
  const count = countLongLines(text)
  yield* Events.tell(`${path}: ${count} long lines`)
})

const report = Effect.fn(function* (
  path: string
): Effect.fn.Return<void, never, FileSystem> {
  const [result, events] = yield* Events.run(
    Effect.result(checkLongLines(path))
  )
  for (const event of events) yield* Console.log(event)
  yield* Console.log(
    Result.isFailure(result)
      ? `failed: ${explain(result.failure)}`
      : "succeeded"
  )
})

const demo = (): Effect.Effect<void> =>
  Effect.provide(
    Effect.forEach(["poem.txt", "missing.txt", "logo.png"], report),
    MemoryFileSystem.layer(files)
  )

// Set-up
const files = {
  "poem.txt": "ant\nbeetle\nox\nwoodpecker\nI\n",
  // The first bytes of a PNG image, which are not valid UTF-8.
  "logo.png": Uint8Array.of(137, 80, 78, 71)
}

export const main = (args: ReadonlyArray<string>): Effect.Effect<void> =>
  args.length === 0
    ? demo()
    : Effect.provide(Effect.forEach(args, report), NodeFileSystem.layer)
