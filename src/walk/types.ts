/** The public types of `Walk`. */
import type * as Effect from "effect/Effect"
import type * as FileSystem from "effect/FileSystem"
import type * as Option from "effect/Option"
import type { WalkError } from "../disk/FileError.ts"

/** A file, directory, link or anything else that a walk finds. */
export interface Entry {
  /** The path, which begins with the root as it was given. */
  readonly path: string
  readonly name: string
  /** With `followLinks` a link has its target's type, and is a `SymbolicLink` only if it dangles. */
  readonly type: FileSystem.File.Type
  /** The depth is 0 for the root, and 1 for its own entries. */
  readonly depth: number
}

/** A regular file. */
export interface File extends Entry {
  /** The path from the root, with `/` on every system. For a root that is a file, its name. */
  readonly relativePath: string
}

/**
 * What to walk, and what to do about errors. `E` and `R` are the errors and requirements of `onError`, and
 * `Raised` is the errors that it receives.
 */
export interface Options<E = never, R = never, Raised = WalkError> {
  /** Report nothing deeper than this: a whole number, 0 or more. */
  readonly maxDepth?: number | undefined
  /** Follow symbolic links. A link that leads back to an ancestor is a `SymlinkLoop` error. */
  readonly followLinks?: boolean | undefined
  /** Do not enter a directory on another file system than the root's. */
  readonly sameFileSystem?: boolean | undefined
  /**
   * Leave out what matches one of these globs, and everything below it. A glob such as `*.log` matches a name at
   * any depth. One with a slash inside, such as `src/gen`, matches a path, which may be relative or absolute.
   *
   * Ranges, alternatives and lists in another tool's syntax are honoured. A negation or a regular expression fails
   * with `Unreadable`, unless something below the root really has that name.
   */
  readonly exclude?: ReadonlyArray<string> | undefined
  /** Leave out `.git` and what git ignores. */
  readonly gitignore?: boolean | undefined
  /** Leave out each entry for which this returns true, and everything below it. It is not called for the root. */
  readonly prune?: ((entry: Entry) => boolean) | undefined
  /**
   * Handles each error below the root. If it succeeds, the program continues: pass `Skipped.tell` to collect the
   * errors. Without it, the first error fails the program. An error at the root always does.
   */
  readonly onError?: ((error: Raised) => Effect.Effect<void, E, R>) | undefined
}

/** Which files to take. */
export interface Selection {
  /** Take only files with one of these extensions, given with or without the dot, in any letter case. */
  readonly extensions?: ReadonlyArray<string> | undefined
  /**
   * Take only files that match one of these globs. As in `exclude`, a glob with a slash inside matches a path.
   *
   * `!glob` takes files away from the other globs. Any other syntax of another tool fails with `Unreadable`, unless
   * something below the root really has that name.
   */
  readonly include?: ReadonlyArray<string> | undefined
}

/** A directory and its entries, which are sorted by the bytes of their names. */
export interface Listing {
  readonly path: string
  readonly depth: number
  readonly entries: ReadonlyArray<Entry>
}

/** A listing whose subdirectories can be read in turn. `Walk.open` gives the first one. */
export interface Directory<E = WalkError, R = never> extends Listing {
  /**
   * Reads one of `entries` and runs `f` on it. The result is `None` if the entry is not a directory, if the options
   * rule it out, or if it cannot be read and `onError` succeeds.
   */
  readonly descend: <A, E2, R2>(
    entry: Entry,
    f: (directory: Directory<E, R>) => Effect.Effect<A, E2, R2>
  ) => Effect.Effect<Option.Option<A>, E | E2, R | R2>
}
