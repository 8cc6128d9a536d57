/**
 * One walk into two sinks
 *
 * This lesson is based on a published Haskell question, which asks how to write all paths of a tree to one
 * file, and only the directories to another. Running the stream twice would walk the tree twice, and keeping
 * its results would hold the whole tree in memory.
 *
 * The answer is to combine two consumers of the stream into one. In this lesson's Haskell version, each
 * consumer is a fold (a `reduce` packaged as a value) from the foldl library, and the stream is a `Producer`
 * from the pipes library. (The question itself used another streaming library, Turtle.) In Effect a consumer
 * of a stream is a `Sink`. `Stream.tapSink` feeds one sink and passes each entry on to the next sink, and the
 * slower of the two sets the pace.
 *
 * Haskell's `withFile` opens a file, passes it to a callback, and closes it when the callback returns. In the
 * Effect version, `toFile` opens a file and returns a sink that writes to it. That requires a `Scope`, which
 * `Effect.scoped` provides in `split`. Both files are closed when the scope ends.
 *
 * If you give the lesson arguments, it walks DIR on your disk. It writes every path to the file ALL, and the
 * paths of directories to the file DIRECTORIES. It never overwrites a file, and it removes the two files if
 * the walk fails or is interrupted.
 *
 * @usage [DIR ALL DIRECTORIES]
 * @original A page titled "Haskell Turtle - split a shell"
 * @library `Walk.entries`, a stream of the same paths that can leave folders out
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Arr from "effect/Array"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { FileSystem } from "effect/FileSystem"
import * as Order from "effect/Order"
import type { PlatformError } from "effect/PlatformError"
import type { Scope } from "effect/Scope"
import * as Sink from "effect/Sink"
import * as Stream from "effect/Stream"
import { MemoryFileSystem } from "treetell"
import { withReadCount, example, join, Usage } from "../setUp.ts"

type Entry = readonly [path: string, isDirectory: boolean]

// readDirectoryEntries gives each entry's type, so no lstat is needed.
const entries = (
  directory: string
): Stream.Stream<Entry, PlatformError, FileSystem> =>
  FileSystem.use((fs) => fs.readDirectoryEntries(directory)).pipe(
    Effect.map(Arr.sortWith(({ name }) => name, Order.String)),
    Stream.fromArrayEffect,
    Stream.flatMap(({ name, type }) => {
      const path = join(directory, name)
      if (type === "Directory") return entries(path)
      return Stream.succeed<Entry>([path, false])
    }),
    Stream.prepend<Entry>([[directory, true]])
  )

// Unlike Haskell's WriteMode, the flag "wx" fails if the file exists. The new
// file is removed if the scope ends in a failure or an interruption.
const toFile = Effect.fn(function* (
  file: string
): Effect.fn.Return<
  Sink.Sink<void, Entry, never, PlatformError>,
  PlatformError,
  FileSystem | Scope
> {
  const fs = yield* FileSystem
  const handle = yield* Effect.acquireRelease(
    fs.open(file, { flag: "wx" }),
    (_, exit) =>
      Exit.isSuccess(exit) ? Effect.void : Effect.ignore(fs.remove(file))
  )
  return Sink.forEach(([path]: Entry) =>
    handle.writeAll(new TextEncoder().encode(`${path}\n`))
  )
})

export const split = Effect.fn(function* (
  root: string,
  everything: string,
  directories: string
): Effect.fn.Return<void, PlatformError, FileSystem | Scope> {
  const first = yield* toFile(everything)
  const second = yield* toFile(directories)
  yield* entries(root).pipe(
    Stream.tapSink(first),
    Stream.filter(([, isDirectory]) => isDirectory),
    Stream.run(second)
  )
}, Effect.scoped)

const report = Effect.fn(function* (
  root: string,
  everything: string,
  directories: string
): Effect.fn.Return<void, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  const [, reads] = yield* withReadCount(split(root, everything, directories))
  yield* Console.log(`directories read: ${reads}`)
  for (const file of [everything, directories]) {
    const paths = (yield* fs.readFileString(file)).split("\n").slice(0, -1)
    yield* Console.log(`${file}: ${paths.length} paths`)
  }
})

const demo = (): Effect.Effect<void, PlatformError> =>
  Effect.provide(
    report("example", "all.txt", "directories.txt"),
    MemoryFileSystem.layer(example)
  )

// Set-up
export const main = (
  args: ReadonlyArray<string>
): Effect.Effect<void, PlatformError | Usage> => {
  if (args.length === 0) return demo()
  const [root, everything, directories, ...more] = args
  return root && everything && directories && more.length === 0
    ? Effect.provide(
        report(root, everything, directories),
        NodeFileSystem.layer
      )
    : new Usage({ message: "expected DIR ALL DIRECTORIES" })
}
