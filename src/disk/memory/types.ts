/** The public types of `MemoryFileSystem`. */
import type { SystemErrorTag } from "effect/PlatformError"

/** A symbolic link, made by `link`. */
export interface Link {
  readonly _tag: "Link"
  readonly target: string
}

/**
 * An operation that can be listed in the `on` option of `failing`.
 *
 * - `read`: reading, copying or watching a file, or listing a folder.
 * - `write`: changing a file's content, mode, owner or times. For a folder, also adding or removing an entry.
 * - `rename`: moving the file or folder.
 * - `remove`: removing the file or folder, or renaming another over it.
 */
export type Operation = "read" | "write" | "rename" | "remove"

/** The options of `failing`. */
export interface FailingOptions {
  /** The file's content, for the calls that succeed. The default is an empty file. */
  readonly content?: string | Uint8Array | undefined
  /**
   * The operations that fail. If `on` is absent, all of them fail, and so does any call on a path inside a failing
   * folder. If `on` is present, paths inside the folder stay accessible.
   */
  readonly on?: ReadonlyArray<Operation> | undefined
  /**
   * How many calls fail before the rest succeed. The default is no limit. The count starts again each time Effect
   * creates the layer.
   */
  readonly times?: number | undefined
}

/** A path that fails, made by `failing`. */
export interface Failing extends FailingOptions {
  readonly _tag: "Failing"
  readonly reason: SystemErrorTag
}

/**
 * The contents of a disk, keyed by path.
 *
 * - A key that ends in `/` is a folder. Its value must be `""`, `null`, or a `failing(...)` with no content.
 * - Any other key is a file or a link. Its value must be a string, a `Uint8Array`, a `link(...)` or a `failing(...)`.
 *   For an empty file write `""`: the type allows `null` here too, but building the layer then dies.
 */
export type Files = Readonly<Record<string, string | Uint8Array | Link | Failing | null>>

/** The options of `layer`. */
export interface Options {
  /**
   * The working directory, from which relative paths and keys are resolved. The layer creates it. The default is `/`.
   */
  readonly cwd?: string | undefined
}
