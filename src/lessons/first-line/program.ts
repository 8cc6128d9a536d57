/**
 * The first line of each file; catch one kind of error and not the rest
 *
 * This lesson is based on a published Haskell question. The question's program prints the first line of each
 * file in the working directory, and crashes at the first binary file. In Haskell, bytes that are not text
 * raise an `IOError`, like any other failed read.
 *
 * The published answer opens each file, and then catches every `IOError`. That hides too much: a failing
 * disk, and also an empty file, from which Haskell cannot read a line. Yet it still crashes on a file that it
 * cannot open. This lesson's Haskell version catches only the decoding error, but its types do not say which
 * errors remain.
 *
 * In Effect each type lists the errors that remain. `firstLine` can fail with `NotText` or with a
 * `PlatformError`. In `describe`, `catchTag` handles `NotText` and removes it from the error type `E`.
 * `report` handles the `PlatformError` that is left. The lesson reads the files that you name, not the
 * working directory.
 *
 * @usage [FILE...]
 * @original A page titled "Reading first line of each file getting aborted at binary files"
 * @library `FirstLine.firstLine`, and `treetell first-line`, which tell a binary file from text in another encoding
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { PlatformError } from "effect/PlatformError"
import * as Stream from "effect/Stream"
import { MemoryFileSystem } from "treetell"
import { decode, explain, type NotText } from "../setUp.ts"

// Like Haskell's withFile, the stream closes the file. Reading stops at a line
// feed (10), or at a NUL (0). `decode` fails with `NotText` if it gets a NUL,
// which marks a binary file, or bytes that are not UTF-8.
export const firstLine = Effect.fn(function* (
  path: string
): Effect.fn.Return<
  Option.Option<string>,
  PlatformError | NotText,
  FileSystem
> {
  const fs = yield* FileSystem
  const bytes = yield* fs.stream(path).pipe(
    Stream.flattenIterable,
    Stream.takeUntil((byte) => byte === 10 || byte === 0),
    Stream.runCollect
  )
  if (bytes.length === 0) return Option.none()
  const line = yield* decode(path, Uint8Array.from(bytes))
  return Option.some(line.replace(/\r?\n$/, ""))
})

const describe = (
  path: string
): Effect.Effect<string, PlatformError, FileSystem> =>
  firstLine(path).pipe(
    Effect.map(Option.getOrElse(() => "(empty)")),
    Effect.catchTag("NotText", () => Effect.succeed("(not UTF-8 text)"))
  )

const report = (path: string): Effect.Effect<void, never, FileSystem> =>
  Effect.matchEffect(describe(path), {
    onFailure: (error) => Console.log(explain(error, path)),
    onSuccess: (line) => Console.log(`${path}: ${line}`)
  })

const demo = (): Effect.Effect<void> =>
  Effect.provide(
    Effect.forEach(["a.txt", "b.png", "c.txt", "missing.txt"], report),
    MemoryFileSystem.layer(files)
  )

// Set-up
const files = {
  "a.txt": "one\ntwo\n",
  // Bytes that start like a PNG image, and are not valid UTF-8.
  "b.png": Uint8Array.of(137, 80, 78, 71, 0, 0),
  "c.txt": ""
}

export const main = (args: ReadonlyArray<string>): Effect.Effect<void> =>
  args.length === 0
    ? demo()
    : Effect.provide(Effect.forEach(args, report), NodeFileSystem.layer)
