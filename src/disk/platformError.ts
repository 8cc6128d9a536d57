/** Converts the `PlatformError` of a `FileSystem` into a typed `FileError`, and wraps the commonest calls. */
import * as Effect from "effect/Effect"
import { type File, FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Predicate from "effect/Predicate"
import * as FileError from "./FileError.ts"
import { realPath } from "./realPath.ts"

/** Returns the system's error code, such as `EXDEV`, or `undefined` if the error has none. */
export const errorCode = ({ reason }: PlatformError): unknown =>
  Predicate.hasProperty(reason.cause, "code") ? reason.cause.code : undefined

/** Describes the error in words. For "ENAMETOOLONG: name too long, scandir '…'" it returns "name too long". */
export const describeError = ({ reason }: PlatformError): string => {
  const message = reason.description ?? (Predicate.isError(reason.cause) ? reason.cause.message : reason._tag)
  return /^E[A-Z0-9]+: ([^,]+)/.exec(message)?.[1] ?? message
}

/**
 * Converts the error of a call that lists or examines `path`. Effect's tag `BadResource` covers several system errors,
 * so the error code tells them apart. A `BadResource` with no code becomes `NotADirectory`.
 */
export const toWalkError = (path: string, error: PlatformError): FileError.WalkError => {
  const code = errorCode(error)
  switch (error.reason._tag) {
    case "NotFound":
      // When Node lists a name that is not UTF-8, it replaces the invalid bytes with U+FFFD. No file has that name.
      return path.includes("\uFFFD")
        ? new FileError.Unreadable({
            path,
            reason: "not found, probably because the name is not UTF-8 (TunedFileSystem reads such names)",
            cause: error
          })
        : new FileError.NotFound({ path })
    case "PermissionDenied":
      return new FileError.PermissionDenied({ path })
    case "BadResource":
      if (code === "ELOOP") return new FileError.SymlinkLoop({ path })
      if (code === "ENOTDIR" || code === undefined) return new FileError.NotADirectory({ path })
  }
  return new FileError.Unreadable({ path, reason: describeError(error), cause: error })
}

/** Converts the error of a call that reads the file `path`. Here `BadResource` with no code becomes `IsADirectory`. */
export const toReadError = (
  path: string,
  error: PlatformError
): FileError.WalkError | FileError.IsADirectory =>
  error.reason._tag === "BadResource" && (errorCode(error) ?? "EISDIR") === "EISDIR"
    ? new FileError.IsADirectory({ path })
    : toWalkError(path, error)

/** Makes one call on the `FileSystem` in context, and converts its error into a `WalkError` for `path`. */
export const callFs = <A>(
  path: string,
  call: (fs: FileSystem) => Effect.Effect<A, PlatformError>
): Effect.Effect<A, FileError.WalkError, FileSystem> =>
  FileSystem.use((fs) => Effect.mapError(call(fs), (error) => toWalkError(path, error)))

export const lstat = (path: string): Effect.Effect<File.Info, FileError.WalkError, FileSystem> =>
  callFs(path, (fs) => fs.lstat(path))

/** Returns the absolute path, with every link resolved, of the file that opening `path` would reach. */
export const realPathOf = (path: string): Effect.Effect<string, FileError.WalkError, FileSystem> =>
  callFs(path, (fs) => realPath(fs, path))

/** Whether `lstat` succeeds. That includes a link whose target is missing. */
export const exists = (path: string): Effect.Effect<boolean, never, FileSystem> =>
  Effect.isSuccess(lstat(path))
