/**
 * Lists files with their sizes in bytes. `stream` emits them as it walks a tree, `smallestFirst` sorts them, and
 * `fileSizes` does both.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Stream from "effect/Stream"
import type { WalkError } from "../disk/FileError.ts"
import * as Names from "../disk/names.ts"
import { callFs, toWalkError } from "../disk/platformError.ts"
import { scanTree } from "../text/files.ts"
import type { Presenter } from "../text/results.ts"
import { checkRoot } from "../walk/directory.ts"
import { logNotAFile } from "../walk/files.ts"
import type * as Walk from "../walk/Walk.ts"

/** A file and its length in bytes. This is not its disk use, which is smaller for a sparse or compressed file. */
export interface FileSize {
  /** The file's path, which begins with the root as you passed it. */
  readonly path: string
  /** The file's length in bytes. */
  readonly bytes: number
}

/** Sizes come from the scanner for text files. It then reads no text, so a result has no line number. */
const sizePresenter: Presenter<FileSize, WalkError> = {
  result: (path, _line, bytes) => ({ path, bytes }),
  // No text is read, so the only possible problem with a file is a failed system call.
  report: (path, diagnostic) =>
    diagnostic._tag === "Failed" ? Effect.fail(toWalkError(path, diagnostic.cause)) : Effect.void
}

/**
 * Streams the length of each regular file below `root`. Files are visited depth first, with names sorted bytewise.
 * `root` may itself be a file.
 *
 * Fails with a `WalkError` if `root` cannot be read. It also fails on an error below `root`, unless you pass
 * `onError`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { MemoryFileSystem, Sizes } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "docs/a.txt": "hello", "docs/b.txt": "hi" })
 * const total = Stream.runFold(Sizes.stream("docs"), () => 0, (sum, { bytes }) => sum + bytes)
 *
 * console.log(await Effect.runPromise(Effect.provide(total, disk))) // => 7
 * ```
 */
export const stream = <E = never, R = never>(
  root: string,
  options: Walk.Options<E, R> & Walk.Selection = {}
): Stream.Stream<FileSize, WalkError | E, FileSystem | R> =>
  Stream.fromEffect(checkRoot(root, options)).pipe(
    Stream.flatMap((rootEntry) => {
      if (rootEntry.type === "File") {
        const info = Stream.fromEffect(callFs(root, (fs) => fs.stat(root)))
        return Stream.map(info, ({ size }) => ({ path: root, bytes: Number(size) }))
      }
      if (rootEntry.type !== "Directory") return Stream.fromEffectDrain(logNotAFile(rootEntry))
      return scanTree(rootEntry, "sizes", sizePresenter, options)
    }),
    Stream.withSpan("Sizes.stream", { attributes: { root } })
  )

/**
 * Sorts files by length, smallest first. Files of equal length are sorted by the bytes of their paths.
 *
 * **Example**
 *
 * ```ts
 * import { Sizes } from "treetell"
 *
 * const sorted = Sizes.smallestFirst([{ path: "big", bytes: 9 }, { path: "small", bytes: 1 }])
 * console.log(sorted.map(({ path }) => path)) // => ["small", "big"]
 * ```
 */
export const smallestFirst = (sizes: ReadonlyArray<FileSize>): ReadonlyArray<FileSize> =>
  sizes.toSorted((a, b) => a.bytes - b.bytes || Names.compare(a.path, b.path))

/**
 * Lists each regular file below `root` with its length, smallest first. `root` may itself be a file.
 *
 * Fails with a `WalkError` if `root` cannot be read. It also fails on an error below `root`, unless you pass
 * `onError`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { MemoryFileSystem, Sizes } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "docs/a.txt": "hello", "docs/b.txt": "hi" })
 *
 * console.log(await Effect.runPromise(Effect.provide(Sizes.fileSizes("docs"), disk)))
 * // => [{ path: "docs/b.txt", bytes: 2 }, { path: "docs/a.txt", bytes: 5 }]
 * ```
 */
export const fileSizes = <E = never, R = never>(
  root: string,
  options?: Walk.Options<E, R> & Walk.Selection
): Effect.Effect<ReadonlyArray<FileSize>, WalkError | E, FileSystem | R> =>
  Effect.map(Stream.runCollect(stream(root, options)), smallestFirst)
