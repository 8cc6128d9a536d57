/**
 * Searches files for a literal text or a regular expression. Each function pairs a job, which examines the text of one
 * file (see `job.ts`), with a presenter, which turns the job's output into this module's results and errors.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { FileError, TextError } from "../../disk/FileError.ts"
import { scanTextFiles } from "../../text/files.ts"
import { pathOf, scanInput } from "../../text/read.ts"
import { makeLinePresenter, makePresenter } from "../../text/results.ts"
import type * as TextFile from "../../text/TextFile.ts"
import * as Jobs from "./job.ts"

/** Options for how text is matched. */
export interface Options {
  /** Ignore letter case, by Unicode's simple case folding. For a `RegExp`, this adds the flag `i`. */
  readonly ignoreCase?: boolean | undefined
  /**
   * Match whole words only, as `grep -w` does: no letter, digit or underscore may come directly before or after the
   * match. The letters and digits of every writing system count. For a `RegExp` without the flag `u` or `v`, only
   * those up to U+FFFF count.
   */
  readonly wholeWord?: boolean | undefined
  /** @internal Makes `\w` and `\b` recognise non-ASCII letters, as in grep. Only the command sets this. */
  readonly unicodeWords?: boolean | undefined
}

/** A matching line. */
export interface Match {
  /** The file's path, which begins with the root as you passed it. */
  readonly path: string
  /** The line number, counted from 1. */
  readonly line: number
  /** The whole line, in Unicode's composed form (NFC) and without its line end. */
  readonly text: string
}

const pathPresenter = makePresenter((path) => path)
const matchPresenter = makeLinePresenter((path, line, _length, text): Match => ({ path, line, text }))

/**
 * Tests whether a file contains `text`. It stops reading at the first match, and uses bounded memory.
 *
 * A string is matched literally. A `RegExp` has its JavaScript meaning, and is tested on each line without the line
 * end. Both `text` and the file's text are first converted to Unicode's composed form (NFC) with LF line ends.
 *
 * Fails with a `TextError`, such as `NotFound` or `BinaryFile`. A search for a `RegExp` also fails with
 * `Unreadable` if a line is over 16 MiB, or if matching a line overflows the stack. (The error `LineTooLong` is used
 * only by functions that return lines.)
 *
 * **Warning:** never pass a `RegExp` from an untrusted source. One that backtracks heavily can block the thread for
 * hours, and a match cannot be interrupted. A string is always safe.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { Find, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "plan.txt": "TODO: tests" })
 * const found = Find.findInFile("plan.txt", "todo", { ignoreCase: true })
 *
 * console.log(await Effect.runPromise(Effect.provide(found, disk))) // => true
 * ```
 */
export const findInFile = (
  file: TextFile.Input,
  text: string | RegExp,
  options?: Options & TextFile.Options
): Effect.Effect<boolean, TextError, FileSystem> =>
  scanInput(file, Jobs.contains(Jobs.queryOf(text, options)), pathPresenter, options).pipe(
    Stream.runHead,
    Effect.map(Option.isSome),
    Effect.withSpan("Find.findInFile", { attributes: { path: pathOf(file) } })
  )

/**
 * Streams the path of each file below `root` that contains `text`. Files are visited depth first, with names sorted
 * bytewise. `root` may also be a single file. To choose the files, use the options `extensions`, `include` and
 * `exclude`.
 *
 * A string is matched literally. A `RegExp` has its JavaScript meaning, and is tested on each line without the line
 * end. Both `text` and the file's text are first converted to Unicode's composed form (NFC) with LF line ends.
 *
 * Fails with the `TextError` of the first file or folder that cannot be read, such as `BinaryFile` for a binary
 * file. To skip such files and folders, pass `onError`, for example `Skipped.tell`.
 *
 * **Warning:** never pass a `RegExp` from an untrusted source. One that backtracks heavily can block the thread for
 * hours, and a match cannot be interrupted. A string is always safe.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { Find, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.ts": "// TODO", "src/b.ts": "", "src/c.png": "\0" })
 * const paths = Find.findInFolder("src", "TODO", { onError: () => Effect.void })
 *
 * console.log(await Effect.runPromise(Effect.provide(Stream.runCollect(paths), disk))) // => ["src/a.ts"]
 * ```
 */
export const findInFolder = <E = never, R = never>(
  root: TextFile.Input,
  text: string | RegExp,
  options?: Options & TextFile.TreeOptions<E, R, TextError>
): Stream.Stream<string, TextError | E, FileSystem | R> =>
  scanTextFiles(root, Jobs.contains(Jobs.queryOf(text, options)), pathPresenter, options).pipe(
    Stream.withSpan("Find.findInFolder", { attributes: { root: pathOf(root) } })
  )

/**
 * Streams each line that contains `text` in the files below `root`. Files are visited depth first, with names sorted
 * bytewise. `root` may also be a single file. To choose the files, use the options `extensions`, `include` and
 * `exclude`.
 *
 * A string is matched literally. A `RegExp` has its JavaScript meaning, and is tested on each line without the line
 * end. Both `text` and the file's text are first converted to Unicode's composed form (NFC) with LF line ends.
 *
 * Fails with the `FileError` of the first file or folder that cannot be read, such as `BinaryFile`, or
 * `LineTooLong` for a line over 16 MiB. To skip such files and folders, pass `onError`, for example `Skipped.tell`.
 *
 * **Warning:** never pass a `RegExp` from an untrusted source. One that backtracks heavily can block the thread for
 * hours, and a match cannot be interrupted. A string is always safe.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { Find, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "notes/de.txt": "darüber\nüber Geld\n" })
 * const matches = Find.matchingLines("notes", "über", { wholeWord: true })
 *
 * console.log(await Effect.runPromise(Effect.provide(Stream.runCollect(matches), disk)))
 * // => [{ path: "notes/de.txt", line: 2, text: "über Geld" }]
 * ```
 */
export const matchingLines = <E = never, R = never>(
  root: TextFile.Input,
  text: string | RegExp,
  options?: Options & TextFile.TreeOptions<E, R>
): Stream.Stream<Match, FileError | E, FileSystem | R> =>
  scanTextFiles(root, Jobs.matchingLines(Jobs.queryOf(text, options)), matchPresenter, options).pipe(
    Stream.withSpan("Find.matchingLines", { attributes: { root: pathOf(root) } })
  )
