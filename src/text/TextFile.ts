/**
 * Reads text files, and detects their encoding.
 *
 * | File | Read as |
 * |---|---|
 * | UTF-8 or UTF-16, with or without a byte order mark | that encoding; the byte order mark is dropped |
 * | a PDF, a NUL in the first 8 KiB, or invalid UTF-8 with many control bytes | `BinaryFile`, unless `{ text: true }` |
 * | UTF-8 with some invalid bytes | UTF-8, and those bytes as windows-1252, with a warning in Effect's log |
 * | any other text | windows-1252, with a warning |
 * | any text, if `encoding` is given | that encoding; an invalid byte is an `InvalidEncoding` |
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Result from "effect/Result"
import * as Stream from "effect/Stream"
import type { Concurrency } from "effect/Types"
import { type FileError, type TextError, Unreadable } from "../disk/FileError.ts"
import { checkCount } from "../disk/options.ts"
import * as Utf8 from "../disk/utf8.ts"
import { filesAndMessages, isFile, reportMessage, type WalkMessage } from "../walk/files.ts"
import type * as Walk from "../walk/Walk.ts"
import type { Job } from "./job.ts"
import { wholeLines } from "./lines.ts"
import * as Read from "./read.ts"
import { makeLinePresenter, makePresenter } from "./results.ts"
import type { Input, Options, TreeOptions } from "./types.ts"

export type { Input, Options, TreeOptions } from "./types.ts"

// A `Job` receives a file's decoded text, and emits results. The two jobs here emit the text itself. The
// normalisation `raw` leaves line ends as they are, and `lf` converts them to LF.

const emitChunksJob: Job = {
  normalization: "raw",
  start: (output) => ({
    text(text) {
      output.warnIfEncodingGuessed()
      if (text !== "") output.emit(text)
    },
    end() {}
  })
}

const emitLinesJob: Job = {
  normalization: "lf",
  start: (output) =>
    wholeLines(output, (text, line) => {
      output.warnIfEncodingGuessed()
      output.emit(text, line)
    })
}

/** A job's output comes with its path, line number and length. The functions here return only the text. */
const textOfResult = (_path: string, _line: number, _length: number, text: string) => text

const textChunks = (input: Input, options: Options | undefined) =>
  Read.scanInput(input, emitChunksJob, makePresenter(textOfResult), options)

/**
 * Streams a file's text in chunks of any size, with its line ends unchanged. Memory use does not grow with the file.
 *
 * Fails with a `TextError`, such as `NotFound`, `IsADirectory`, `BinaryFile` or `InvalidEncoding`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { MemoryFileSystem, TextFile } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "notes.txt": "one\r\ntwo" })
 * const text = Stream.mkString(TextFile.stream("notes.txt"))
 *
 * console.log(JSON.stringify(await Effect.runPromise(Effect.provide(text, disk)))) // => "one\r\ntwo"
 * ```
 */
export const stream = (input: Input, options?: Options): Stream.Stream<string, TextError, FileSystem> =>
  Stream.withSpan(textChunks(input, options), "TextFile.stream", { attributes: { path: Read.pathOf(input) } })

/**
 * Streams a file's lines, without their line ends. A line ends at LF, CRLF, CR or the end of the file. An empty
 * file has no lines.
 *
 * Fails with `LineTooLong` for a line over 16 MiB, or with a `TextError` such as `NotFound` or `BinaryFile`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { MemoryFileSystem, TextFile } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "notes.txt": "one\r\ntwo\n" })
 * const lines = Stream.runCollect(TextFile.lines("notes.txt"))
 *
 * console.log(await Effect.runPromise(Effect.provide(lines, disk))) // => ["one", "two"]
 * ```
 */
export const lines = (input: Input, options?: Options): Stream.Stream<string, FileError, FileSystem> =>
  Read.scanInput(input, emitLinesJob, makeLinePresenter(textOfResult), options).pipe(
    Stream.withSpan("TextFile.lines", { attributes: { path: Read.pathOf(input) } })
  )

/** Options for reading a whole file into memory. */
export interface ReadOptions extends Options {
  /**
   * The size limit of the text, measured in UTF-8. A larger text fails with `Unreadable`. The default is 64 MiB. A
   * value over 256 MiB is treated as 256 MiB.
   */
  readonly maxBytes?: number | undefined
}

const MiB = 1024 * 1024

/** Like `read`, but opens no span and does not validate `maxBytes`. `mapFiles` does both once for all files. */
const readWhole = Effect.fnUntraced(function* (input: Input, options: ReadOptions | undefined) {
  // The cap keeps the text well below the longest string that V8 can hold, which is about 512 Mi characters.
  const limit = Math.min(options?.maxBytes ?? 64 * MiB, 256 * MiB)
  let text = ""
  let bytes = 0
  yield* Stream.runForEach(textChunks(input, options), (chunk) => {
    text += chunk
    bytes += Utf8.byteLength(chunk)
    if (bytes <= limit) return Effect.void
    const reason = `longer than ${limit} bytes, the limit for a whole text`
    return Effect.fail(new Unreadable({ path: Read.pathOf(input), reason }))
  })
  return text
})

/**
 * Reads a whole file as a string, with its line ends unchanged. UTF-8 and UTF-16 are detected, and a byte order
 * mark is dropped. Other text is read as windows-1252 with a logged warning, unless `encoding` is given.
 *
 * Fails with a `TextError`, such as `NotFound`, `BinaryFile`, `InvalidEncoding`, or `Unreadable` for a text over
 * `maxBytes`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { MemoryFileSystem, TextFile } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "old.txt": new Uint8Array([0xec, 0xe8, 0xf0]) })
 * const text = TextFile.read("old.txt", { encoding: "windows-1251" })
 *
 * console.log(await Effect.runPromise(Effect.provide(text, disk))) // => мир
 * ```
 */
export const read = (input: Input, options?: ReadOptions): Effect.Effect<string, TextError, FileSystem> =>
  checkCount(Read.pathOf(input), "maxBytes", options?.maxBytes).pipe(
    Effect.andThen(readWhole(input, options)),
    Effect.withSpan("TextFile.read", { attributes: { path: Read.pathOf(input) } })
  )

/** `mapFiles` never works on more files at once than this. */
const MAX_CONCURRENCY = 256

/**
 * Reads each file below `root` as `read` does, runs `f` on its text, and streams the results. Files are visited
 * depth first, with names sorted bytewise. The results keep that order.
 *
 * It works on `concurrency` files at once: 1 by default, and at most 256. It reads at most `concurrency + 1` files
 * ahead of the consumer.
 *
 * A binary or unreadable file fails the stream with a `TextError`. To skip such files, pass `onError`. A failure
 * of `f` always fails the stream, and never goes to `onError`. In both cases, the results of the earlier files are
 * emitted first.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { MemoryFileSystem, TextFile } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "docs/a.md": "one two", "docs/b.md": "three" })
 * const wordCounts = TextFile.mapFiles(
 *   "docs",
 *   (file, text) => Effect.succeed(`${file.relativePath}: ${text.split(" ").length}`),
 *   { concurrency: 4 }
 * )
 *
 * console.log(await Effect.runPromise(Effect.provide(Stream.runCollect(wordCounts), disk))) // => ["a.md: 2", "b.md: 1"]
 * ```
 */
export const mapFiles = <A, E2, R2, E = never, R = never>(
  root: string,
  f: (file: Walk.File, text: string) => Effect.Effect<A, E2, R2>,
  options: TreeOptions<E, R, TextError> &
    ReadOptions & { readonly concurrency?: Concurrency | undefined } = {}
): Stream.Stream<A, TextError | E | E2, FileSystem | R | R2> => {
  const onError: (error: TextError) => Effect.Effect<void, TextError | E, R> = options.onError ?? Effect.fail
  const concurrency = options.concurrency === "unbounded" ? Infinity : (options.concurrency ?? 1)
  // Runs `effect`, and adds no element to the stream: `filterMapEffect`, below, drops each failed `Result`.
  const runAndSkip = <E, R>(effect: Effect.Effect<void, E, R>) => Effect.as(effect, Result.failVoid)

  // Files are processed concurrently, but results and errors must be reported in order. So `prepare` reads a file and
  // runs `f`, but reports nothing. It returns an `Outcome`, an effect that the stream runs later, in order:
  //
  // - If the file was read, the outcome is the `Exit` of `f`, which succeeds or fails as `f` did.
  // - If the file could not be read, the outcome calls `onError`.
  // - If the item is not a file but an error or a log message from the walk, the outcome reports that message.
  type Outcome = Effect.Effect<Result.Result<A, void>, TextError | E | E2, R>
  const prepare = (item: Walk.File | WalkMessage): Effect.Effect<Outcome, never, FileSystem | R2> =>
    isFile(item)
      ? Effect.matchEffect(readWhole(item.path, options), {
          onFailure: (error) => Effect.succeed<Outcome>(runAndSkip(Effect.suspend(() => onError(error)))),
          onSuccess: (text) =>
            Effect.suspend(() => f(item, text)).pipe(Effect.map(Result.succeed), Effect.exit)
        })
      : Effect.succeed(runAndSkip(Effect.suspend(() => reportMessage(item, onError))))

  // Invalid options fail the stream before any file is read, and never go to `onError`.
  const checks = Effect.all([
    checkCount(root, "concurrency", concurrency, /* minimum */ 1),
    checkCount(root, "maxBytes", options.maxBytes),
    // This checks the `encoding` option.
    Read.scanConfig(root, emitChunksJob, options)
  ])
  return Stream.unwrap(Effect.as(checks, filesAndMessages(root, options))).pipe(
    Stream.mapEffect(prepare, { concurrency: Math.min(concurrency, MAX_CONCURRENCY) }),
    Stream.filterMapEffect((outcome) => outcome),
    Stream.withSpan("TextFile.mapFiles", { attributes: { root } })
  )
}
