/** The public types of `Watch`, and the private ones that its files share. */
import type * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"
import type { File, FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import type * as Walk from "../../walk/Walk.ts"

/** A folder to watch, with its subfolders. Only regular files are delivered, and links are not followed. */
export interface Source
  extends Pick<Walk.Options, "exclude" | "gitignore" | "maxDepth" | "sameFileSystem">, Walk.Selection {
  /** The path of the folder. */
  readonly root: string
  /** A name by which the handler can tell sources apart: it becomes `Delivery.label`. The default is `root`. */
  readonly label?: string | undefined
  /** Delivers only the files for which this returns true. */
  readonly files?: ((entry: Walk.Entry) => boolean) | undefined
  /** Enters only the folders for which this returns true. */
  readonly folders?: ((entry: Walk.Entry) => boolean) | undefined
  /**
   * Also delivers the files that are skipped by default: unfinished files such as `*.part`, and system files such as
   * `.DS_Store` and the contents of trash folders.
   */
  readonly all?: boolean | undefined
  /**
   * Deletes or moves each file after its handler has succeeded, unless the file has changed since. Emptied subfolders
   * stay in the source.
   *
   * `moveTo` is created if it is missing. Like `root`, it is absolute or relative to the working directory. A move
   * keeps the path below the root, so `inbox/a/b.csv` becomes `done/a/b.csv`. It never overwrites: if a different file
   * has the name, this one becomes `b.1.csv`.
   */
  readonly after?: "delete" | { readonly moveTo: string } | undefined
  /**
   * If the handler fails on a file, the file is moved to this folder, as with `moveTo`. The run then goes on. A warning
   * is logged, unless you pass `onFailure` to `watch`.
   */
  readonly failedTo?: string | undefined
}

/** A file that is handed to the handler. The handler reads the contents itself, if it needs them. */
export interface Delivery {
  /** The path to read the file from. It begins with the source's root. */
  readonly path: string
  /** The path from the source's root, with `/` on every system. */
  readonly relativePath: string
  /** Which source the file came from: that source's `label`, or its root if it has none. */
  readonly label: string
  /** The size of the file. */
  readonly bytes: number
}

/**
 * The options of `watch`. `Failure` is the handler's error type. `onError` is called when a file or folder below
 * a root becomes unreadable, and not again while it stays so. Without `onError`, such an error ends the run.
 */
export interface Options<E = never, R = never, Failure = unknown> extends Pick<
  Walk.Options<E, R>,
  "onError"
> {
  /** The pause between two passes. A pass is one walk over a source. The default is 5 seconds. */
  readonly interval?: Duration.Input | undefined
  /** How long a file must stay unchanged before it is delivered. The default is 2 seconds. */
  readonly settle?: Duration.Input | undefined
  /**
   * Walks each source just once, and ends. It waits for `settle` after the walk, and delivers the files that did not
   * change meanwhile. Pass `settle: 0` to skip that wait.
   */
  readonly once?: boolean | undefined
  /** How many files may be queued for the handler before polling pauses. The default is 16. */
  readonly capacity?: number | undefined
  /**
   * Runs before a file is moved to `failedTo`. The default logs a warning that the handler failed. If `onFailure`
   * fails, the run ends and the file stays where it is. So make it fail for errors that are not the file's fault, such
   * as a lost connection.
   */
  readonly onFailure?: ((error: Failure, delivery: Delivery) => Effect.Effect<void, E, R>) | undefined
}

// The remaining types are private.

/** A file system effect that can fail with a `PlatformError`. */
export type FsEffect<A = void, R = FileSystem> = Effect.Effect<A, PlatformError, R>

/** A folder that files are moved to: a source's `moveTo` or `failedTo`. */
export interface Target {
  /** The path as the caller gave it. */
  readonly path: string
  /** The path with its links resolved. */
  readonly realPath: string
}

/** What is done with a file after its handler: it is deleted, or moved to a target. */
export type Action = "delete" | Target

/** A source whose targets have been created. */
export interface PreparedSource extends Omit<Source, "after" | "failedTo"> {
  readonly after: Action | undefined
  readonly failedTo: Target | undefined
  /**
   * The folders to check for stale temporary files. A watcher that is killed while it copies a file leaves a temporary
   * file in the target.
   *
   * The set holds source folders: if files move from `in` to `done`, the entry `in/a` stands for `done/a`. After each
   * pass, `tidyTargets` removes the temporary files there and empties the set.
   */
  readonly foldersToTidy: Set<string>
}

/** One version of one file. */
export interface FileVersion {
  /**
   * Where the file is now. This is `originalPath` until a watcher claims the file, by renaming it into a hidden folder
   * before it moves or deletes it (see claim.ts).
   */
  readonly path: string
  /** Where the file was before any watcher claimed it. Filters and messages use this path. */
  readonly originalPath: string
  /** The file's type, size, modification time and inode, from `versionOf`. */
  readonly version: string
}

/** What the poller remembers about a file that is present in the source. */
export interface TrackedFile extends FileVersion, Pick<File.Info, "dev" | "ino" | "size"> {
  /** When this version was first seen, in milliseconds of the monotonic clock. */
  readonly unchangedSince: number
  /** The number of the last pass that saw the file. A pass is one walk over the source. */
  lastSeenInPass: number
  /**
   * - `waiting`: a pass will queue the file once it has stopped changing.
   * - `queued`: it has been queued for delivery. A file that is neither moved nor deleted keeps this state afterwards.
   * - `stale`: it has been moved or deleted, or it changed or vanished before that could be done. Any file at this
   *   path now counts as new, even if it looks the same.
   */
  state: "waiting" | "queued" | "stale"
  /** The move or deletion that is still to be done. It is set only if the handler has already run on the file. */
  pendingAction?: Action | undefined
  /** Whether the user has been told that a process has the file open for writing. */
  hasWarnedOpen?: boolean | undefined
}
