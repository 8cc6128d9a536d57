/**
 * One directory, one tell: the smallest Writer program
 *
 * `countDir` lists a directory and returns nothing. It appends what it found to a log, with `tell`. In
 * Haskell its type is a stack of two levels. `IO`, at the bottom, reads the disk. `WriterT`, on top, adds the
 * log. `lift` turns an `IO` action into an action of the whole stack. In Effect its type is
 * `Effect<A, E, R>`, which a generator function writes as `Effect.fn.Return<A, E, R>`. `A` is the result, `E`
 * is how it can fail, and `R` is the services that it needs: `FileSystem` does the work of `IO`, and `Counts`
 * does the work of `WriterT`.
 *
 * Providing a service removes it from the type. `Counts.exec` provides the log and returns it, as
 * `execWriterT` does in Haskell. Without that call, neither program compiles. `Effect.provide` supplies the
 * `FileSystem`: a tree in memory or, if you name directories, your disk. This lesson's Haskell version has no
 * such step, because `IO` always uses the real disk.
 *
 * Like an `IO` action, an effect only describes work. `report` runs the same effect twice, and each run
 * starts with an empty log.
 *
 * @usage [DIR...]
 * @original "5E. Recursion and Monads", which takes `countDir` from chapter 18 of Real World Haskell
 * @library `CountEntries.countDir`, whose errors say in their type what went wrong
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import { MemoryFileSystem, Writer } from "treetell"
import { example, showCounts } from "../setUp.ts"

type Count = readonly [path: string, entries: number]

export class Counts extends Writer.Service<Counts, Count>()("Counts") {}

export const countDir = Effect.fn(function* (
  path: string
): Effect.fn.Return<void, PlatformError, FileSystem | Counts> {
  const fs = yield* FileSystem
  const names = yield* fs.readDirectory(path)
  yield* Counts.tell([path, names.length])
})

const report = Effect.fn(function* (
  paths: ReadonlyArray<string>
): Effect.fn.Return<void, PlatformError, FileSystem> {
  const program = Effect.forEach(paths, countDir)
  yield* Console.log(showCounts(yield* Counts.exec(program)))
  yield* Console.log(showCounts(yield* Counts.exec(program)))
})

const demo = (): Effect.Effect<void, PlatformError> =>
  Effect.provide(
    report(["example", "example/A"]),
    MemoryFileSystem.layer(example)
  )

// Set-up
export const main = (
  args: ReadonlyArray<string>
): Effect.Effect<void, PlatformError> =>
  args.length === 0
    ? demo()
    : Effect.provide(report(args), NodeFileSystem.layer)
