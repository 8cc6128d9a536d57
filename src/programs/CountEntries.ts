/**
 * Counts the entries of each directory in a tree. `countEntries0` to `countEntries3` are four ways to write one
 * program. Each mirrors a Haskell version in `src/lessons/count-entries`. `countEntries`, with no number, is the Writer
 * program that `countEntries2` runs.
 *
 * All four recurse with `directory.descend(entry, f)`, which lists the subdirectory `entry`, like Haskell's
 * `listDirectory`, and calls `f` on it. It returns `None` if an option such as `maxDepth` excludes the subdirectory, or
 * if listing fails and `onError` handles the error. Such a directory gets no count.
 */
import * as Arr from "effect/Array"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import { flow, pipe } from "effect/Function"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { WalkError } from "../disk/FileError.ts"
import * as Writer from "../transformers/Writer.ts"
import { checkRoot, openRootWarningIfFiltered } from "../walk/directory.ts"
import * as Walk from "../walk/Walk.ts"

/** A directory and the number of its entries. Entries that the options leave out are not counted. */
export interface DirectoryCount {
  /** The directory's path, which begins with the root as you passed it. */
  readonly path: string
  /** The number of files, directories and other entries directly in the directory. */
  readonly entries: number
}

/** The `Writer` log that `countDir` and `countEntries` write to. Collect it with `Counts.run` or `Counts.exec`. */
export class Counts extends Writer.Service<Counts, DirectoryCount>()("treetell/CountEntries/Counts") {}

/** A function that handles one directory and calls itself for the subdirectories. It requires the services `Needs`. */
type Recursion<A, Needs = never> = <E, R>(directory: Walk.Directory<E, R>) => Effect.Effect<A, E, R | Needs>

/** Lists the root directory, where each recursion starts. */
const open = <E = never, R = never>(root: string, options?: Walk.Options<E, R>) =>
  Effect.flatMap(checkRoot(root, options), (top) => openRootWarningIfFiltered(top, options))

const count = ({ entries, path }: Walk.Listing): DirectoryCount => ({
  path,
  entries: entries.length
})

/** The recursion of `countEntries0`. */
const concatenate: Recursion<Array<DirectoryCount>> = Effect.fnUntraced(function* (directory) {
  const subtreeCounts = []
  for (const entry of directory.entries) {
    const below = Walk.isDirectory(entry) ? yield* directory.descend(entry, concatenate) : Option.none()
    subtreeCounts.push(Option.getOrElse(below, () => []))
  }
  return [count(directory), ...subtreeCounts.flat()]
})

/**
 * Counts the entries of the root and of each directory below it, parents first. This variant is a plain recursion
 * that concatenates lists. All four variants return the same result.
 *
 * Fails with a `WalkError` if `root` cannot be read. It also fails on an error below `root`, unless you pass
 * `onError`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { CountEntries, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.ts": "", "src/lib/b.ts": "" })
 *
 * console.log(await Effect.runPromise(Effect.provide(CountEntries.countEntries0("src"), disk)))
 * // => [{ path: "src", entries: 2 }, { path: "src/lib", entries: 1 }]
 * ```
 */
export const countEntries0: <E = never, R = never>(
  root: string,
  options?: Walk.Options<E, R>
) => Effect.Effect<ReadonlyArray<DirectoryCount>, WalkError | E, FileSystem | R> = flow(
  open,
  Effect.flatMap(concatenate),
  Effect.withSpan("CountEntries.countEntries0")
)

/** The recursion of `countEntries1`. */
const pipeline: Recursion<Array<DirectoryCount>> = (directory) =>
  pipe(
    Arr.filter(directory.entries, Walk.isDirectory),
    Effect.forEach((entry) => directory.descend(entry, pipeline)),
    Effect.map(flow(Arr.getSomes, Arr.flatten, Arr.prepend(count(directory))))
  )

/**
 * Counts the entries of the root and of each directory below it, parents first. This variant is a pipeline: list,
 * keep the directories, recurse and join. All four variants return the same result.
 *
 * Fails with a `WalkError` if `root` cannot be read. It also fails on an error below `root`, unless you pass
 * `onError`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { CountEntries, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.ts": "", "src/lib/b.ts": "" })
 *
 * console.log(await Effect.runPromise(Effect.provide(CountEntries.countEntries1("src"), disk)))
 * // => [{ path: "src", entries: 2 }, { path: "src/lib", entries: 1 }]
 * ```
 */
export const countEntries1: <E = never, R = never>(
  root: string,
  options?: Walk.Options<E, R>
) => Effect.Effect<ReadonlyArray<DirectoryCount>, WalkError | E, FileSystem | R> = flow(
  open,
  Effect.flatMap(pipeline),
  Effect.withSpan("CountEntries.countEntries1")
)

/** The recursion of `countEntries`, and so of `countEntries2`. */
const loop: Recursion<void, Counts> = Effect.fnUntraced(function* (directory) {
  yield* Counts.tell(count(directory))
  for (const entry of directory.entries) {
    if (Walk.isDirectory(entry)) yield* directory.descend(entry, loop)
  }
})

/**
 * Counts the entries of the root and of each directory below it, and writes each count to the `Counts` Writer. You
 * choose whether to collect, stream or log the counts.
 *
 * Fails with a `WalkError` if `root` cannot be read. It also fails on an error below `root`, unless you pass
 * `onError`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { CountEntries, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.ts": "", "src/lib/b.ts": "" })
 * const program = CountEntries.Counts.exec(CountEntries.countEntries("src"))
 *
 * console.log(await Effect.runPromise(Effect.provide(program, disk)))
 * // => [{ path: "src", entries: 2 }, { path: "src/lib", entries: 1 }]
 * ```
 */
export const countEntries: <E = never, R = never>(
  root: string,
  options?: Walk.Options<E, R>
) => Effect.Effect<void, WalkError | E, FileSystem | Counts | R> = flow(
  open,
  Effect.flatMap(loop),
  Effect.withSpan("CountEntries.countEntries")
)

/**
 * Counts the entries of the root and of each directory below it, parents first. This variant runs the Writer
 * program `countEntries`, which is a loop. All four variants return the same result.
 *
 * Fails with a `WalkError` if `root` cannot be read. It also fails on an error below `root`, unless you pass
 * `onError`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { CountEntries, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.ts": "", "src/lib/b.ts": "" })
 *
 * console.log(await Effect.runPromise(Effect.provide(CountEntries.countEntries2("src"), disk)))
 * // => [{ path: "src", entries: 2 }, { path: "src/lib", entries: 1 }]
 * ```
 */
export const countEntries2: <E = never, R = never>(
  root: string,
  options?: Walk.Options<E, R>
) => Effect.Effect<ReadonlyArray<DirectoryCount>, WalkError | E, FileSystem | R> = Effect.fn(
  "CountEntries.countEntries2"
)(function* (root, options) {
  const [, counts] = yield* Counts.run(countEntries(root, options))
  return counts
})

/** The recursion of `countEntries3`. */
const go: Recursion<void, Counts> = (directory) =>
  Counts.tell(count(directory)).pipe(
    Effect.as(Arr.filter(directory.entries, Walk.isDirectory)),
    Effect.flatMap(Effect.forEach((entry) => directory.descend(entry, go), { discard: true }))
  )

/**
 * Counts the entries of the root and of each directory below it, parents first. This variant is the Writer program
 * in point-free style. All four variants return the same result.
 *
 * Fails with a `WalkError` if `root` cannot be read. It also fails on an error below `root`, unless you pass
 * `onError`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { CountEntries, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.ts": "", "src/lib/b.ts": "" })
 *
 * console.log(await Effect.runPromise(Effect.provide(CountEntries.countEntries3("src"), disk)))
 * // => [{ path: "src", entries: 2 }, { path: "src/lib", entries: 1 }]
 * ```
 */
export const countEntries3: <E = never, R = never>(
  root: string,
  options?: Walk.Options<E, R>
) => Effect.Effect<ReadonlyArray<DirectoryCount>, WalkError | E, FileSystem | R> = flow(
  open,
  Effect.flatMap(go),
  Counts.exec,
  Effect.withSpan("CountEntries.countEntries3")
)

/**
 * Counts the entries of one directory, and writes the count to the `Counts` Writer. It does not enter
 * subdirectories.
 *
 * Fails with a `WalkError` if `root` cannot be read or is not a directory.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { CountEntries, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.ts": "", "src/lib/b.ts": "" })
 * const program = CountEntries.Counts.exec(CountEntries.countDir("src"))
 *
 * console.log(await Effect.runPromise(Effect.provide(program, disk))) // => [{ path: "src", entries: 2 }]
 * ```
 */
export const countDir: <E = never, R = never>(
  root: string,
  options?: Walk.Options<E, R>
) => Effect.Effect<void, WalkError | E, FileSystem | Counts | R> = flow(
  open,
  Effect.map(count),
  Effect.flatMap(Counts.tell),
  Effect.withSpan("CountEntries.countDir")
)

/**
 * Streams the counts of the root and of each directory below it. A directory is read only when its count is pulled,
 * and no count is kept in memory.
 *
 * Fails with a `WalkError` if `root` cannot be read. It also fails on an error below `root`, unless you pass
 * `onError`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { CountEntries, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.ts": "", "src/lib/b.ts": "" })
 * const first = Stream.runCollect(Stream.take(CountEntries.stream("src"), 1))
 *
 * console.log(await Effect.runPromise(Effect.provide(first, disk))) // => [{ path: "src", entries: 2 }]
 * ```
 */
export const stream = <E = never, R = never>(
  root: string,
  options?: Walk.Options<E, R>
): Stream.Stream<DirectoryCount, WalkError | E, FileSystem | R> =>
  Stream.map(Walk.directories(root, options), count)
