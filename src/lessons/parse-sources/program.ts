/**
 * Stream source files in chunks through a parser that can fail
 *
 * This lesson is based on a published Haskell program (called "the original" below), which uses a streaming
 * library called pipes. It finds the Java files in a tree, reads each in chunks, and feeds them to a parser.
 * The parser here only checks that braces match, and counts the blocks.
 *
 * That library's `Producer` is a `Stream` in Effect. A pipe such as `filterM`, which Haskell attaches
 * with `>->`, becomes a function from stream to stream. A fold consumes the producer, and a function such as
 * `Stream.runFoldEffect` consumes the stream. The pipes library needs the transformer `SafeT`, run with
 * `runSafeT`, to close a file when the parser fails halfway. A `Stream` closes its own resources, whether it
 * succeeds, fails or is interrupted.
 *
 * The original parses each chunk of 10,240 bytes alone, so a longer file is never parsed as a whole. Here
 * `parse` takes the whole stream, and carries its state from chunk to chunk. For comparison, the output line
 * "each chunk alone" repeats the original's mistake. The example uses chunks of 16 bytes, and a directory
 * that you name is read in chunks of 10,240.
 *
 * @usage [DIR...]
 * @original A page titled "No instance for Show arising from a use in 'main' level"
 * @library `Walk.entries` for the tree, and `TextFile.stream` for a file's text in chunks
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Arr from "effect/Array"
import * as Console from "effect/Console"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Order from "effect/Order"
import type { PlatformError } from "effect/PlatformError"
import * as Stream from "effect/Stream"
import { MemoryFileSystem } from "treetell"
import { join } from "../setUp.ts"

// readDirectoryEntries gives each entry's type along with its name.
const contentsRecursive = (
  directory: string
): Stream.Stream<string, PlatformError, FileSystem> =>
  FileSystem.use((fs) => fs.readDirectoryEntries(directory)).pipe(
    Effect.map(Arr.sortWith(({ name }) => name, Order.String)),
    Stream.fromArrayEffect,
    Stream.flatMap(({ name, type }) => {
      const path = join(directory, name)
      if (type === "Directory") return contentsRecursive(path)
      return type === "File" ? Stream.succeed(path) : Stream.empty
    })
  )

export const sources = (
  root: string
): Stream.Stream<string, PlatformError, FileSystem> =>
  contentsRecursive(root).pipe(
    Stream.filter((path) => path.endsWith(".java")),
    Stream.filter((path) => !path.endsWith("/Generated.java")),
    Stream.filterEffect(canRead)
  )

const canRead = Effect.fn(function* (
  path: string
): Effect.fn.Return<boolean, never, FileSystem> {
  const fs = yield* FileSystem
  const allowed = yield* Effect.isSuccess(fs.access(path, { readable: true }))
  if (!allowed) yield* Console.log(`${path}: cannot be read`)
  return allowed
})

export const chunks = (
  chunkSize: number,
  path: string
): Stream.Stream<Uint8Array, PlatformError, FileSystem> =>
  Stream.unwrap(FileSystem.useSync((fs) => fs.stream(path, { chunkSize })))

class Unbalanced extends Data.TaggedError("Unbalanced")<{ message: string }> {}

// The state is the number of open braces, and of blocks seen so far.
const step = (
  [open, blocks]: [number, number],
  byte: number
): Effect.Effect<[number, number], Unbalanced> => {
  const character = String.fromCharCode(byte)
  if (character === "{") return Effect.succeed([open + 1, blocks + 1])
  if (character !== "}") return Effect.succeed([open, blocks])
  if (open === 0) return new Unbalanced({ message: "a brace closes nothing" })
  return Effect.succeed([open - 1, blocks])
}

// E and R pass the stream's own errors and services on to the caller.
export const parse = Effect.fn(function* <E, R>(
  input: Stream.Stream<Uint8Array, E, R>
): Effect.fn.Return<number, Unbalanced | E, R> {
  const [open, blocks] = yield* Stream.flattenIterable(input).pipe(
    Stream.runFoldEffect((): [number, number] => [0, 0], step)
  )
  if (open === 0) return blocks
  return yield* new Unbalanced({ message: "a brace is not closed" })
})

const describe = (
  title: string,
  parser: Effect.Effect<number, Unbalanced | PlatformError, FileSystem>
): Effect.Effect<void, PlatformError, FileSystem> =>
  parser.pipe(
    Effect.map((blocks) => `${blocks} blocks`),
    Effect.catchTag("Unbalanced", ({ message }) => Effect.succeed(message)),
    Effect.flatMap((result) => Console.log(`${title}: ${result}`))
  )

const report = (
  size: number,
  root: string
): Effect.Effect<void, PlatformError, FileSystem> =>
  Stream.runForEach(
    sources(root),
    Effect.fn(function* (path) {
      const input = chunks(size, path)
      yield* describe(path, parse(input))
      const each = Stream.mapEffect(input, (it) => parse(Stream.succeed(it)))
      yield* describe("  each chunk alone", Stream.runSum(each))
    })
  )

const demo = (): Effect.Effect<void, PlatformError> =>
  Effect.provide(report(16, "src"), MemoryFileSystem.layer(project))

// Set-up
const project = {
  "src/App.java": "class App { void run() { } }",
  "src/Generated.java": "{",
  "src/notes.txt": "{",
  "src/util/Typo.java": "class T { } }"
}

export const main = (
  args: ReadonlyArray<string>
): Effect.Effect<void, PlatformError> =>
  args.length === 0
    ? demo()
    : Effect.provide(
        Effect.forEach(args, (root) => report(10240, root)),
        NodeFileSystem.layer
      )
