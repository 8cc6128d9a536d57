/** The public types of `TextFile`, which the other files of this folder also use. */
import type { PlatformError } from "effect/PlatformError"
import type * as Stream from "effect/Stream"
import type { FileError } from "../disk/FileError.ts"
import type * as Walk from "../walk/Walk.ts"

/** What to read: a path, or a stream of bytes such as standard input. */
export type Input =
  | string
  | {
      /** The name to show for the stream in results and errors. It is never opened. */
      readonly path: string
      /** The content. */
      readonly bytes: Stream.Stream<Uint8Array, PlatformError>
    }

/** Options for reading one file. */
export interface Options {
  /**
   * The encoding, as a WHATWG label such as `shift_jis` or a code page such as `cp949`. An unknown label or an
   * invalid byte fails with `InvalidEncoding`. By default, UTF-8 and UTF-16 are detected, and any other text is
   * read as windows-1252 with a warning in Effect's log.
   */
  readonly encoding?: string | undefined
  /** Read a file that looks binary as text, instead of failing with `BinaryFile`. */
  readonly text?: boolean | undefined
}

/**
 * Options for reading every file of a tree. If the tree's root is itself a file, filters such as `include` and
 * `exclude` do not apply. `onError` receives errors of type `Raised`, may fail with `E`, and requires `R`.
 */
export interface TreeOptions<E = never, R = never, Raised = FileError>
  extends Options, Walk.Selection, Walk.Options<E, R, Raised> {}
