/**
 * An eager walk and a lazy one: how much each reads to give one path
 *
 * This lesson is based on a published Haskell program (called "the original" below), which wants the first
 * directory of a walk without reading the whole tree. But an action that returns a list of paths,
 * `IO [FilePath]`, is eager: it has read everything before `take 1` can take the first path. The same is true
 * of an effect that returns an array.
 *
 * Haskell can make the list lazy with `unsafeInterleaveIO`. The reads, and their errors, then happen wherever
 * the list is first used. A `Stream` is lazy too, but its type still shows the errors and the services that
 * it needs.
 *
 * The original's own lazy walk was quick only because it never recursed. It also looked for each name in the
 * working directory, and not in the directory being listed. This lesson's Haskell and Effect versions fix
 * these two bugs, and do not follow symbolic links.
 *
 * @usage [DIR...]
 * @original Bram Neijt, "Clean up your projects before backup", which quotes `getRecursiveContents` from Real World Haskell
 * @library `Walk.entries` and `Walk.directories`, which can skip a folder that cannot be read
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Arr from "effect/Array"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Stream from "effect/Stream"
import { MemoryFileSystem } from "treetell"
import { withReadCount, example, join } from "../setUp.ts"

// The Haskell version calls `countRead` here. This one need not, because
// `measure`, below, runs it on a FileSystem that counts the reads.
const contents = Effect.fn(function* (
  path: string
): Effect.fn.Return<Array<string>, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  const names = yield* fs.readDirectory(path)
  return names.toSorted().map((name) => join(path, name))
})

const isDirectory = (
  path: string
): Effect.Effect<boolean, PlatformError, FileSystem> =>
  FileSystem.use((fs) => fs.lstat(path)).pipe(
    Effect.map(({ type }) => type === "Directory")
  )

// The eager walk. It returns every file below `path`.
export const getRecursiveContents = Effect.fn(function* (
  path: string
): Effect.fn.Return<Array<string>, PlatformError, FileSystem> {
  const found = []
  for (const entry of yield* contents(path)) {
    const directory = yield* isDirectory(entry)
    found.push(directory ? yield* getRecursiveContents(entry) : [entry])
  }
  return found.flat()
})

// The lazy walk. It emits `path`, and then every directory below it. As in the
// Haskell, a directory is read before its own path is emitted.
export const depthFirstDirectories = (
  path: string
): Stream.Stream<string, PlatformError, FileSystem> =>
  Stream.unwrap(
    Effect.gen(function* () {
      const below = yield* Effect.filter(yield* contents(path), isDirectory)
      const rest = Stream.flatMap(
        Stream.fromArray(below),
        depthFirstDirectories
      )
      return Stream.prepend(rest, [path])
    })
  )

const measure = Effect.fn(function* (
  title: string,
  walk: Effect.Effect<Array<string>, PlatformError, FileSystem>
): Effect.fn.Return<void, PlatformError, FileSystem> {
  const [paths, reads] = yield* withReadCount(walk)
  yield* Console.log(`${title}: ${paths.join(" ")}`)
  yield* Console.log(`  directories read: ${reads}`)
})

const report = Effect.fn(function* (
  root: string
): Effect.fn.Return<void, PlatformError, FileSystem> {
  const eager = getRecursiveContents(root)
  const lazy = depthFirstDirectories(root)
  yield* measure("eager, take 1", Effect.map(eager, Arr.take(1)))
  yield* measure("lazy, take 1", Stream.runCollect(Stream.take(lazy, 1)))
  yield* measure("lazy, all", Stream.runCollect(lazy))
})

const demo = (): Effect.Effect<void, PlatformError> =>
  Effect.provide(report("example"), MemoryFileSystem.layer(example))

// Set-up
export const main = (
  args: ReadonlyArray<string>
): Effect.Effect<void, PlatformError> =>
  args.length === 0
    ? demo()
    : Effect.provide(Effect.forEach(args, report), NodeFileSystem.layer)
