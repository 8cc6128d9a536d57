import type { SystemErrorTag } from "effect/PlatformError"

/** A symbolic link, made by `link`. */
export interface Link {
  readonly _tag: "Link"
  readonly target: string
}

/**
 * A kind of call that `failing` can be limited to.
 *
 * - `read`: reading, copying or watching a file, or listing a folder.
 * - `write`: changing a file's content, mode, owner or times. For a folder, also adding or removing an entry.
 * - `rename`: moving it.
 * - `remove`: removing it, or renaming something over it.
 */
export type Operation = "read" | "write" | "rename" | "remove"

/** Limits on when a `failing` path fails, and what it holds. */
export interface FailingOptions {
  /** The file's content, for the calls that succeed. The default is an empty file. */
  readonly content?: string | Uint8Array | undefined
  /** Fail only these kinds of call. A folder's entries can then still be reached by their paths. */
  readonly on?: ReadonlyArray<Operation> | undefined
  /** Fail this many calls, and let the later ones succeed. Each build of the layer counts afresh. */
  readonly times?: number | undefined
}

/** A path that fails, made by `failing`. */
export interface Failing extends FailingOptions {
  readonly _tag: "Failing"
  readonly reason: SystemErrorTag
}

/** What is at each path. A key that ends in `/` is a folder, and its value is `""`, `null` or `failing`. */
export type Files = Readonly<Record<string, string | Uint8Array | Link | Failing | null>>

/** The options of `layer`. */
export interface Options {
  /** The working directory, where relative paths and relative keys start. It is created. The default is `/`. */
  readonly cwd?: string | undefined
}
