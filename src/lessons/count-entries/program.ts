/**
 * Count each directory's entries, in four ways with the same result
 *
 * This lesson is based on a published Haskell program (called "the original" below), which counts the entries
 * of every directory in a tree, in four variants. `countEntries0` and `countEntries1` return lists, so each
 * call must join the lists of its subdirectories. In `countEntries2` and `countEntries3`, each call only
 * appends its own count to a log, with `tell`, and a Writer collects the log. Effect has no Writer of its
 * own, so this one comes from treetell. Variants 0 and 2 are written as generators (`do` blocks in Haskell),
 * and 1 and 3 as chains of `flatMap` (`>>=`).
 *
 * The Haskell stack `WriterT [Count] IO` becomes the type `Effect<void, PlatformError, FileSystem | Counts>`.
 * Haskell must `lift` each `IO` action into the stack. In Effect, `FileSystem` and `Counts` are both listed
 * in `R`, so no `lift` is needed.
 *
 * That type lists two services and one error. The service `Counts` enters the type at `Counts.tell`. It
 * leaves at `Counts.run`, which returns the result and the log, or at `Counts.exec`, which returns only the
 * log. The service `FileSystem` enters where a folder is read, and leaves where `demo` provides one. The
 * error `PlatformError` enters at `fs.readDirectory`, and leaves at `catchTag`. (Haskell's `IO` can fail in
 * the same way, but its type does not say so.)
 *
 * Unlike the original, this lesson's Haskell and Effect programs sort names and do not follow symbolic links.
 * If you pass directories as arguments, the lesson counts them on your disk. If the count fails because a
 * folder cannot be read, the lesson counts a second time and skips such folders.
 *
 * @usage [DIR...]
 * @original Frank Jung, "CountEntries", which adds variants 1 and 3 to the two in Real World Haskell
 * @original Bryan O'Sullivan, Don Stewart and John Goerzen, Real World Haskell, chapter 18, "Monad Transformers"
 * @library `CountEntries.countEntries0` to `countEntries3`, and `treetell count`, which add filters and a limit on depth
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { flow } from "effect/Function"
import type { PlatformError } from "effect/PlatformError"
import { MemoryFileSystem, Writer } from "treetell"
import { example, explain, join, showCounts } from "../setUp.ts"

export type Count = readonly [path: string, entries: number]

export class Counts extends Writer.Service<Counts, Count>()("Counts") {}

export const contents = Effect.fn(function* (
  path: string
): Effect.fn.Return<Array<string>, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  const names = yield* fs.readDirectory(path)
  return names.toSorted().map((name) => join(path, name))
})

// If the path cannot be examined, the answer is false. So E is never.
export const isDirectory = (
  path: string
): Effect.Effect<boolean, never, FileSystem> =>
  FileSystem.use((fs) => fs.lstat(path)).pipe(
    Effect.map(({ type }) => type === "Directory"),
    Effect.orElseSucceed(() => false)
  )

export const countEntries0 = Effect.fn(function* (
  path: string
): Effect.fn.Return<ReadonlyArray<Count>, PlatformError, FileSystem> {
  const entries = yield* contents(path)
  const rest = []
  for (const entry of entries) {
    if (yield* isDirectory(entry)) rest.push(yield* countEntries0(entry))
  }
  return [[path, entries.length], ...rest.flat()]
})

export const countEntries1 = (
  path: string
): Effect.Effect<ReadonlyArray<Count>, PlatformError, FileSystem> =>
  Effect.flatMap(contents(path), (entries) =>
    Effect.filter(entries, isDirectory).pipe(
      Effect.flatMap(Effect.forEach(countEntries1)),
      Effect.map((rest) => [[path, entries.length], ...rest.flat()])
    )
  )

// An error in any folder ends the whole walk. To skip that folder instead,
// write the recursive call as Effect.catch(loop(entry), handler).
export const loop = Effect.fn(function* (
  path: string
): Effect.fn.Return<void, PlatformError, FileSystem | Counts> {
  const entries = yield* contents(path)
  yield* Counts.tell([path, entries.length])
  for (const entry of entries) {
    if (yield* isDirectory(entry)) yield* loop(entry)
  }
})

export const countEntries2 = Effect.fn(function* (
  path: string
): Effect.fn.Return<ReadonlyArray<Count>, PlatformError, FileSystem> {
  const [, counts] = yield* Counts.run(loop(path))
  return counts
})

// The same walk as `loop`, written with flatMap, for variant 3.
export const go = (
  path: string
): Effect.Effect<void, PlatformError, FileSystem | Counts> =>
  contents(path).pipe(
    Effect.tap((entries) => Counts.tell([path, entries.length])),
    Effect.flatMap(Effect.filter(isDirectory)),
    Effect.flatMap(Effect.forEach(go))
  )

// flow(f, g) applies f and then g. Haskell writes that as g . f.
export const countEntries3: (
  path: string
) => Effect.Effect<ReadonlyArray<Count>, PlatformError, FileSystem> = flow(
  go,
  Counts.exec
)

const fourWays = (
  root: string
): Effect.Effect<void, PlatformError, FileSystem> =>
  Effect.forEach(
    [countEntries0, countEntries1, countEntries2, countEntries3],
    (variant) => Effect.flatMap(variant(root), print)
  )

const report = (root: string): Effect.Effect<void, never, FileSystem> =>
  Effect.catchTag(fourWays(root), "PlatformError", (error) =>
    Console.log(`stopped at ${explain(error)}`)
  )

const demo = (): Effect.Effect<void> =>
  Effect.forEach(["example", "home"], report).pipe(
    Effect.provide(MemoryFileSystem.layer(tree))
  )

// Set-up
const tree = {
  ...example,
  "home/private/": MemoryFileSystem.failing("PermissionDenied"),
  "home/public/notes.txt": ""
}

const print = flow(showCounts, Console.log)

/** Like `loop`, but it reports a folder that it cannot read and goes on. */
const loopSkipping = Effect.fn(function* (
  path: string
): Effect.fn.Return<void, PlatformError, FileSystem | Counts> {
  const entries = yield* contents(path)
  yield* Counts.tell([path, entries.length])
  for (const entry of yield* Effect.filter(entries, isDirectory)) {
    yield* Effect.catch(loopSkipping(entry), (error) =>
      Console.log(`skipped ${explain(error)}`)
    )
  }
})

/** Like `report`, but after an error it counts again with `loopSkipping`. */
export const reportOrSkip = (
  root: string
): Effect.Effect<void, PlatformError, FileSystem> =>
  Effect.catch(fourWays(root), (error) =>
    Console.log(`stopped at ${explain(error)}`).pipe(
      Effect.andThen(Counts.exec(loopSkipping(root))),
      Effect.flatMap(print)
    )
  )

export const main = (
  args: ReadonlyArray<string>
): Effect.Effect<void, PlatformError> =>
  args.length === 0
    ? demo()
    : Effect.provide(Effect.forEach(args, reportOrSkip), NodeFileSystem.layer)
