/**
 * Reads the first line of a file, or of each file in a tree. The code that picks the line (`job.ts`) may run on a
 * worker thread, so it returns plain data. A presenter turns that data into this module's results and errors.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { FileError } from "../../disk/FileError.ts"
import { scanTextFiles } from "../../text/files.ts"
import { pathOf, scanInput } from "../../text/read.ts"
import { makeLinePresenter } from "../../text/results.ts"
import type * as TextFile from "../../text/TextFile.ts"
import * as Jobs from "./job.ts"

/** A file and its first line. */
export interface FirstLine {
  /** The file's path, which begins with the root as you passed it. */
  readonly path: string
  /** The line, in Unicode's composed form (NFC) and without its line end. */
  readonly text: string
}

const firstLinePresenter = makeLinePresenter((path, _lineNumber, _length, text): FirstLine => ({
  path,
  text
}))

/**
 * Reads the first line of a file, in Unicode's composed form (NFC) and without its line end. Returns `None` for an
 * empty file. It reads 8 KiB to detect the encoding, and more only if the line is longer.
 *
 * Fails with a `FileError`, such as `NotFound`, `BinaryFile`, or `LineTooLong` for a line over 16 MiB.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Option } from "effect"
 * import { FirstLine, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "plan.md": "# Plan\nWrite tests.\n" })
 * const title = await Effect.runPromise(Effect.provide(FirstLine.firstLine("plan.md"), disk))
 *
 * console.log(Option.getOrNull(title)) // => # Plan
 * ```
 */
export const firstLine = (
  file: TextFile.Input,
  options?: TextFile.Options
): Effect.Effect<Option.Option<string>, FileError, FileSystem> =>
  scanInput(file, Jobs.firstLine, firstLinePresenter, options).pipe(
    Stream.map(({ text }) => text),
    Stream.runHead,
    Effect.withSpan("FirstLine.firstLine", { attributes: { path: pathOf(file) } })
  )

/**
 * Streams the first line of each file below `root`. Files are visited depth first, with names sorted bytewise. Empty
 * files are skipped. `root` may also be a single file.
 *
 * Fails with the `FileError` of the first file or folder that cannot be read, such as `BinaryFile`, or
 * `LineTooLong` for a line over 16 MiB. To skip such files and folders, pass `onError`, for example `Skipped.tell`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { FirstLine, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "docs/plan.md": "# Plan\nWrite tests.\n", "docs/empty.md": "" })
 * const titles = Stream.runCollect(FirstLine.stream("docs"))
 *
 * console.log(await Effect.runPromise(Effect.provide(titles, disk))) // => [{ path: "docs/plan.md", text: "# Plan" }]
 * ```
 */
export const stream = <E = never, R = never>(
  root: TextFile.Input,
  options?: TextFile.TreeOptions<E, R>
): Stream.Stream<FirstLine, FileError | E, FileSystem | R> =>
  scanTextFiles(root, Jobs.firstLine, firstLinePresenter, options).pipe(
    Stream.withSpan("FirstLine.stream", { attributes: { root: pathOf(root) } })
  )
