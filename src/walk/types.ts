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
  /** A link has the type `SymbolicLink`. With `followLinks` it has its target's type, unless the target is missing. */
  readonly type: FileSystem.File.Type
  /** The depth is 0 for the root, and 1 for its own entries. */
  readonly depth: number
}

/** A regular file. */
export interface File extends Entry {
  /** The path from the root, with `/` on every system. If the root is itself a file, this is the file's name. */
  readonly relativePath: string
}

/**
 * What to walk, and how to handle errors. `E` and `R` are the error and requirement types of `onError`. `Raised` is
 * the type of the errors that `onError` receives.
 */
export interface Options<E = never, R = never, Raised = WalkError> {
  /** The greatest depth to include, as a whole number. The root has depth 0. The default is no limit. */
  readonly maxDepth?: number | undefined
  /** Follow symbolic links. A link that leads back to an ancestor is a `SymlinkLoop` error. */
  readonly followLinks?: boolean | undefined
  /** Do not enter a directory on another file system than the root's. */
  readonly sameFileSystem?: boolean | undefined
  /**
   * Skip each entry that matches one of these globs, and everything below that entry. A glob with no slash, such as
   * `*.log`, matches a name at any depth. A glob with a slash inside, such as `src/gen`, is tried both relative to the
   * root and relative to the working directory. An absolute path works too.
   *
   * Shell ranges (`{1..3}`), alternatives (`@(a|b)`) and lists (`a,b`) also work. Negations (`!a`) and regular
   * expressions are not supported. Such a pattern is taken as a literal name, and if no entry has that name, the walk
   * fails with `Unreadable`.
   */
  readonly exclude?: ReadonlyArray<string> | undefined
  /**
   * Skip `.git` and everything that git ignores. This needs neither git nor a repository: it reads git's ignore files
   * itself.
   */
  readonly gitignore?: boolean | undefined
  /** Return true to skip an entry and everything below it. This function is not called for the root. */
  readonly prune?: ((entry: Entry) => boolean) | undefined
  /**
   * Handles each error below the root. If the handler succeeds, the walk skips that file or folder and continues.
   * Functions that read text, such as those of `Find`, also pass a `BinaryFile` error here. To collect the errors, pass
   * `Skipped.tell`.
   *
   * If `onError` is absent, the first error fails the program. An error at the root always fails the program.
   */
  readonly onError?: ((error: Raised) => Effect.Effect<void, E, R>) | undefined
}

/** Which files to include. */
export interface Selection {
  /** Include only files with one of these extensions. The dot is optional, and letter case is ignored. */
  readonly extensions?: ReadonlyArray<string> | undefined
  /**
   * Include only files that match one of these globs. As in `exclude`, a glob with a slash inside matches a path.
   *
   * `!glob` removes files that the other globs match, as in `["*.ts", "!*.test.ts"]`.
   *
   * For alternatives, write `{a,b}`. Shell ranges (`{1..3}`), `@(a|b)`, lists (`a,b`) and regular expressions do not
   * work here, and match only a file of that very name. If there is no such file, the walk reports the mistake. For
   * example, `a,b` fails the walk with `Unreadable` if a file `a` or `b` exists, because that file was probably meant,
   * and would be missed. If neither exists, the walk only logs a warning.
   */
  readonly include?: ReadonlyArray<string> | undefined
}

/** A directory and its entries, which are sorted by the bytes of their names. */
export interface Listing {
  readonly path: string
  readonly depth: number
  readonly entries: ReadonlyArray<Entry>
}

/** A listing whose subdirectories can be read in turn. `Walk.open` returns one for the root. */
export interface Directory<E = WalkError, R = never> extends Listing {
  /**
   * Reads the subdirectory `entry`, which is one of `entries`, passes it to `f`, and returns `f`'s result in a `Some`.
   * Returns `None` without calling `f` in these cases:
   *
   * - The entry is not a directory.
   * - `maxDepth` or `sameFileSystem` excludes the entry.
   * - The entry cannot be read, and `onError` handles the error.
   */
  readonly descend: <A, E2, R2>(
    entry: Entry,
    f: (directory: Directory<E, R>) => Effect.Effect<A, E2, R2>
  ) => Effect.Effect<Option.Option<A>, E | E2, R | R2>
}
