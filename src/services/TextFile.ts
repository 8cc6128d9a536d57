/**
 * Reads text in pieces, in whichever encoding it was saved.
 *
 * | File | Read as |
 * |---|---|
 * | UTF-8 or UTF-16, with or without a mark | that text, without the mark |
 * | a NUL in the first 8 KiB, or not UTF-8 and rich in control bytes | `BinaryFile` |
 * | not UTF-8, otherwise text | windows-1252, with a warning in Effect's log |
 * | `encoding` given | that encoding, strictly |
 */
import type { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Stream from "effect/Stream"
import type { FileError, TextError } from "./FileError.ts"
import { holdsLines, holdsNoLine, pathOf, read } from "./internal/read.ts"
import * as Jobs from "./internal/text/jobs.ts"
import type * as Walk from "./Walk.ts"

/** A path, or bytes from elsewhere (such as standard input) with the `path` to report them under. */
export type Input =
  | string
  | { readonly path: string; readonly bytes: Stream.Stream<Uint8Array, PlatformError> }

/** How to read one text. */
export interface Options {
  /** Any `TextDecoder` label. A byte that is not valid in it is an `InvalidEncoding` error. */
  readonly encoding?: string | undefined
}

/** How to read every text in a tree. A root that is not a directory is read whatever the filters say. */
export interface TreeOptions<E = never, R = never, Met = FileError> extends Options, Walk.Options<E, R, Met> {
  /** Read only files with one of these extensions, given with or without the dot, in any letter case. */
  readonly extensions?: ReadonlyArray<string> | undefined
}

/** The text in pieces of any size, with its line ends as they are. */
export const stream = (input: Input, options?: Options): Stream.Stream<string, TextError, FileSystem> =>
  read(input, Jobs.pieces, holdsNoLine, options?.encoding).pipe(
    Stream.withSpan("TextFile.stream", { attributes: { path: pathOf(input) } })
  )

/** The lines, which end at LF, CRLF or CR. The last needs no end, and an empty file has none. */
export const lines = (input: Input, options?: Options): Stream.Stream<string, FileError, FileSystem> =>
  read(input, Jobs.lines, holdsLines, options?.encoding).pipe(
    Stream.withSpan("TextFile.lines", { attributes: { path: pathOf(input) } })
  )
