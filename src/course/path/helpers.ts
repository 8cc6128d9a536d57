/** Helpers that the course's nine steps share: an example tree, printing, and code that earlier steps taught. */
import * as Console from "effect/Console"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type * as Layer from "effect/Layer"
import type { PlatformError } from "effect/PlatformError"
import * as Predicate from "effect/Predicate"
import * as Ref from "effect/Ref"
import * as Result from "effect/Result"
import { MemoryFileSystem, Writer } from "treetell"

export const disk: Layer.Layer<FileSystem> = MemoryFileSystem.layer({
  "home/docs/cv.txt": "",
  "home/docs/old/diary.txt": "",
  "home/docs/plan.txt": "",
  "home/docs/tax.txt": "",
  "home/music/live.mp3": "",
  "home/music/song.mp3": "",
  "home/todo.txt": ""
})

/** Joins two paths, like Haskell's `</>`. */
export const join = (folder: string, name: string): string =>
  `${folder}/${name}`

/** The paths of a folder's entries, sorted. */
export const contents = Effect.fn(function* (
  path: string
): Effect.fn.Return<Array<string>, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  const names = yield* fs.readDirectory(path)
  return names.toSorted().map((name) => join(path, name))
})

/** Like `contents`, but home/docs takes half a second. Prints "read PATH" after the wait. */
export const slowContents = Effect.fn(function* (
  path: string
): Effect.fn.Return<Array<string>, PlatformError, FileSystem> {
  if (path === "home/docs") yield* Effect.sleep("500 millis")
  yield* Console.log(`read ${path}`)
  return yield* contents(path)
})

/** Never fails: a path that cannot be examined gives false. */
export const isDirectory = (
  path: string
): Effect.Effect<boolean, never, FileSystem> =>
  FileSystem.use((fs) => fs.lstat(path)).pipe(
    Effect.map(({ type }) => type === "Directory"),
    Effect.orElseSucceed(() => false)
  )

/** "home" has depth 0, and "home/docs" has depth 1. */
export const depth = (path: string): number => path.split("/").length - 1

/** The depth of the deepest folders to count. */
export class MaxDepth extends Context.Service<MaxDepth, number>()("MaxDepth") {}

/** The number of entries counted so far. */
export class Total extends Context.Service<Total, Ref.Ref<number>>()("Total") {}

/** Provides a `Total` that starts at 0, and pairs the result with the final total. */
export const runTotal = Effect.fn(function* <A, E, R>(
  effect: Effect.Effect<A, E, R>
): Effect.fn.Return<[A, number], E, Exclude<R, Total>> {
  const total = yield* Ref.make(0)
  const result = yield* Effect.provideService(effect, Total, total)
  return [result, yield* Ref.get(total)]
})

export type Count = readonly [path: string, entries: number]

/** A Writer log with one entry for each folder counted. */
export class Counts extends Writer.Service<Counts, Count>()("Counts") {}

/** Names a value's type, so that `show` can tell a tuple from a list: 1 gives "number", [1] gives "[number]". */
const kind = (value: unknown): string =>
  Array.isArray(value) ? `[${kind(value[0])}]` : typeof value

/** Formats a value as Haskell does. An array of mixed types is a tuple: ["a", 1] gives ("a",1). */
export const show = (value: unknown): string => {
  if (value === undefined) return "()"
  if (Result.isResult(value))
    return Result.match(value, {
      onFailure: (error) => `Left ${show(error)}`,
      onSuccess: (result) => `Right ${show(result)}`
    })
  if (Predicate.hasProperty(value, "_tag")) return String(value._tag)
  if (!Array.isArray(value)) return JSON.stringify(value)
  const items = value.map(show).join()
  return new Set(value.map(kind)).size > 1 ? `(${items})` : `[${items}]`
}

/** Prints a value as Haskell's `print` does, so that a step's two programs have the same output. */
export const print = (value: unknown): Effect.Effect<void> =>
  Console.log(show(value))
