/**
 * Finds and counts long lines. No line is kept in memory, so lines of any length can be measured.
 *
 * Each function pairs a job, which measures the lines of one file (see `job.ts`), with a presenter, which turns the
 * job's output into this module's results and errors.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Stream from "effect/Stream"
import { type TextError, Unreadable } from "../../disk/FileError.ts"
import { scanTextFiles } from "../../text/files.ts"
import { pathOf, scanInput } from "../../text/read.ts"
import { makePresenter } from "../../text/results.ts"
import type * as TextFile from "../../text/TextFile.ts"
import * as Writer from "../../transformers/Writer.ts"
import * as Jobs from "./job.ts"

/** Options that define a long line. */
export interface Options {
  /**
   * A line is long if it has more Unicode code points than this. The default is 80. Lines are measured in Unicode's
   * composed form (NFC), without their line ends.
   */
  readonly longerThan?: number | undefined
}

/** A file and how many long lines it has. */
export interface FileCount {
  /** The file's path, which begins with the root as you passed it. */
  readonly path: string
  /** The number of long lines, which may be 0. */
  readonly count: number
}

/** The position and length of a long line. */
export interface LongLine {
  /** The file's path, which begins with the root as you passed it. */
  readonly path: string
  /** The line number, counted from 1. */
  readonly line: number
  /** The line's length in Unicode code points, without its line end. */
  readonly length: number
}

/**
 * An entry in the log of `checkLongLines`: `Attempting` before the file at `path` is read, and `Counted` with its
 * number of long lines afterwards.
 */
export type Event =
  | { readonly _tag: "Attempting"; readonly path: string }
  | { readonly _tag: "Counted"; readonly path: string; readonly count: number }

/** The Writer to which `checkLongLines` logs. Provide it with `Events.run` or `Events.runExit`. */
export class Events extends Writer.Service<Events, Event>()("treetell/LongLines/Events") {}

/** Runs `program` with the value of `longerThan`, or fails if that is not a number. */
const withLimit = <A, E, R>(
  input: TextFile.Input,
  { longerThan = 80 }: Options = {},
  program: (limit: number) => Stream.Stream<A, E, R>
): Stream.Stream<A, E | Unreadable, R> => {
  if (!Number.isNaN(Number(longerThan))) return program(longerThan)
  const reason = `longerThan must be a number, and is ${longerThan}`
  return Stream.fail(new Unreadable({ path: pathOf(input), reason }))
}

// Every result has a path, a line number and a value. A count is about the whole file, so it ignores the line number.
const countPresenter = makePresenter((path, _line, count): FileCount => ({ path, count }))
const longLinePresenter = makePresenter((path, line, length): LongLine => ({ path, line, length }))

/**
 * Counts the lines of a file that are longer than `longerThan`, which is 80 by default.
 *
 * Fails with a `TextError`, such as `NotFound` or `BinaryFile`, or with `Unreadable` if `longerThan` is `NaN`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { LongLines, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.txt": "short\na longer line\n" })
 * const count = LongLines.countLongLines("src/a.txt", { longerThan: 10 })
 *
 * console.log(await Effect.runPromise(Effect.provide(count, disk))) // => 1
 * ```
 */
export const countLongLines = (
  file: TextFile.Input,
  options?: Options & TextFile.Options
): Effect.Effect<number, TextError, FileSystem> =>
  withLimit(file, options, (limit) =>
    scanInput(file, Jobs.countLongLines(limit), countPresenter, options)
  ).pipe(
    Stream.map(({ count }) => count),
    Stream.runSum,
    Effect.withSpan("LongLines.countLongLines", { attributes: { path: pathOf(file) } })
  )

/**
 * Like `countLongLines`, but also logs to the `Events` Writer: `Attempting` before it reads the file, and `Counted`
 * afterwards.
 *
 * Fails as `countLongLines` does. To get the log of a failed attempt, run it with `Events.runExit`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { LongLines, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.txt": "short\na longer line\n" })
 * const check = LongLines.Events.run(LongLines.checkLongLines("src/a.txt", { longerThan: 10 }))
 * const [count, log] = await Effect.runPromise(Effect.provide(check, disk))
 *
 * console.log(count) // => 1
 * console.log(log.map((event) => event._tag)) // => ["Attempting", "Counted"]
 * ```
 */
export const checkLongLines: (
  file: TextFile.Input,
  options?: Options & TextFile.Options
) => Effect.Effect<number, TextError, FileSystem | Events> = Effect.fn("LongLines.checkLongLines")(
  function* (file, options) {
    const path = pathOf(file)
    yield* Events.tell({ _tag: "Attempting", path })
    const count = yield* countLongLines(file, options)
    yield* Events.tell({ _tag: "Counted", path, count })
    return count
  }
)

/**
 * Streams the number of long lines in each file below `root`, including files that have none. Files are visited
 * depth first, with names sorted bytewise. `root` may also be a single file.
 *
 * Fails with the `TextError` of the first file or folder that cannot be read, such as `BinaryFile`. To skip such
 * files and folders, pass `onError`, for example `Skipped.tell`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { LongLines, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.txt": "short\na longer line\n" })
 * const counts = Stream.runCollect(LongLines.stream("src", { longerThan: 10 }))
 *
 * console.log(await Effect.runPromise(Effect.provide(counts, disk))) // => [{ path: "src/a.txt", count: 1 }]
 * ```
 */
export const stream = <E = never, R = never>(
  root: TextFile.Input,
  options?: Options & TextFile.TreeOptions<E, R, TextError>
): Stream.Stream<FileCount, TextError | E, FileSystem | R> =>
  withLimit(root, options, (limit) =>
    scanTextFiles(root, Jobs.countLongLines(limit), countPresenter, options)
  ).pipe(Stream.withSpan("LongLines.stream", { attributes: { root: pathOf(root) } }))

/**
 * Streams the position and length of each long line in the files below `root`. Files are visited depth first, with
 * names sorted bytewise. `root` may also be a single file.
 *
 * Fails with the `TextError` of the first file or folder that cannot be read, such as `BinaryFile`. To skip such
 * files and folders, pass `onError`, for example `Skipped.tell`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { LongLines, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.txt": "short\na longer line\n" })
 * const lines = Stream.runCollect(LongLines.matchingLines("src", { longerThan: 10 }))
 *
 * console.log(await Effect.runPromise(Effect.provide(lines, disk)))
 * // => [{ path: "src/a.txt", line: 2, length: 13 }]
 * ```
 */
export const matchingLines = <E = never, R = never>(
  root: TextFile.Input,
  options?: Options & TextFile.TreeOptions<E, R, TextError>
): Stream.Stream<LongLine, TextError | E, FileSystem | R> =>
  withLimit(root, options, (limit) =>
    scanTextFiles(root, Jobs.longLines(limit), longLinePresenter, options)
  ).pipe(Stream.withSpan("LongLines.matchingLines", { attributes: { root: pathOf(root) } }))
