/**
 * Searches files for a literal text or a `RegExp`. Both sides are compared in NFC, with any line end equal to any
 * other, so the answer does not depend on how a file was saved.
 *
 * A `RegExp` is tried on each line, without its end, and a line over 16 MiB is an error, as is one on which it
 * runs out of stack. One try cannot be interrupted, so do not take patterns from strangers.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { FileError, TextError } from "../../disk/FileError.ts"
import { eachText } from "../../text/files.ts"
import { pathOf, read } from "../../text/read.ts"
import { asLineTooLong, asUnreadable } from "../../text/results.ts"
import * as Jobs from "./job.ts"
import type * as TextFile from "../../text/TextFile.ts"

/** How to compare. */
export interface Options {
  /** Compare under Unicode's simple case folding. To a `RegExp` it adds the flag `i`. */
  readonly ignoreCase?: boolean | undefined
  /**
   * Accept a match only if no letter, digit or underscore comes directly before or after it, as `grep -w` does.
   * Letters and digits of every script count; for a `RegExp` without the flag `u` or `v`, those up to U+FFFF.
   */
  readonly wholeWord?: boolean | undefined
  /** @internal For the command, whose patterns give `\w` and `\b` grep's meaning. */
  readonly unicodeWords?: boolean | undefined
}

/** A line that holds the text: its number, from 1, and all of it in NFC. */
export interface Match {
  readonly path: string
  readonly line: number
  readonly text: string
}

const paths = { result: (path: string) => path, tooLong: asUnreadable }

const matches = {
  result: (path: string, line: number, _: number, text: string): Match => ({ path, line, text }),
  tooLong: asLineTooLong
}

/** Whether one file holds `text`. Reads up to the first match, in bounded memory. */
export const findInFile = (
  file: TextFile.Input,
  text: string | RegExp,
  options?: Options & TextFile.Options
): Effect.Effect<boolean, TextError, FileSystem> =>
  read(file, Jobs.contains(Jobs.queryOf(text, options)), paths, options).pipe(
    Stream.runHead,
    Effect.map(Option.isSome),
    Effect.withSpan("Find.findInFile", { attributes: { path: pathOf(file) } })
  )

/** The path of each file below `root` that holds `text`. */
export const findInFolder = <E = never, R = never>(
  root: TextFile.Input,
  text: string | RegExp,
  options?: Options & TextFile.TreeOptions<E, R, TextError>
): Stream.Stream<string, TextError | E, FileSystem | R> =>
  eachText(root, Jobs.contains(Jobs.queryOf(text, options)), paths, options).pipe(
    Stream.withSpan("Find.findInFolder", { attributes: { root: pathOf(root) } })
  )

/** Each line below `root` that holds `text`. */
export const matchingLines = <E = never, R = never>(
  root: TextFile.Input,
  text: string | RegExp,
  options?: Options & TextFile.TreeOptions<E, R>
): Stream.Stream<Match, FileError | E, FileSystem | R> =>
  eachText(root, Jobs.matchingLines(Jobs.queryOf(text, options)), matches, options).pipe(
    Stream.withSpan("Find.matchingLines", { attributes: { root: pathOf(root) } })
  )
