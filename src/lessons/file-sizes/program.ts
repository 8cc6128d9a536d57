/**
 * Sort files by size, and keep the sorting separate from the effects
 *
 * This lesson is based on a published Haskell program (called "the original" below), which tries to sort the
 * files of a directory by size. It pairs each name with the action that would get the size, and not with the
 * size itself, so it does not compile. The same mistake does not compile in Effect either.
 *
 * The fix is to gather the sizes first. Sorting is then a plain function, which can be tested without a disk.
 * `Effect.map` applies it to the result of the effect, as Haskell's `<$>` does. Haskell picks the comparison
 * from the type of the values, which must implement the interface `Ord`. In Effect you pass the comparison as
 * a value, an `Order`.
 *
 * Unlike the original, this lesson's Haskell and Effect programs walk the whole tree, and list only regular
 * files.
 *
 * @usage [DIR...]
 * @original A page titled "dealing with IO vs pure code in haskell"
 * @library `Sizes.fileSizes`, and `treetell sizes`, which can skip a folder that cannot be read
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Arr from "effect/Array"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Order from "effect/Order"
import type { PlatformError } from "effect/PlatformError"
import { MemoryFileSystem } from "treetell"
import { example, join } from "../setUp.ts"

type FileSize = readonly [path: string, bytes: bigint]

const sizes = Effect.fn(function* (
  directory: string
): Effect.fn.Return<Array<FileSize>, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  const found: Array<Array<FileSize>> = []
  for (const name of yield* fs.readDirectory(directory)) {
    const path = join(directory, name)
    const { size, type } = yield* fs.lstat(path)
    if (type === "Directory") found.push(yield* sizes(path))
    if (type === "File") found.push([[path, size]])
  }
  return found.flat()
})

const smallestFirst = (files: Array<FileSize>): Array<FileSize> =>
  Arr.sortWith(
    files,
    ([path, bytes]) => [bytes, path] as const,
    Order.Tuple([Order.BigInt, Order.String])
  )

export const getFilesWithSizes = (
  root: string
): Effect.Effect<Array<FileSize>, PlatformError, FileSystem> =>
  Effect.map(sizes(root), smallestFirst)

const report = Effect.fn(function* (
  root: string
): Effect.fn.Return<void, PlatformError, FileSystem> {
  const files = yield* getFilesWithSizes(root)
  for (const [path, bytes] of files) yield* Console.log(`${bytes} ${path}`)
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
