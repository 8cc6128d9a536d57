/**
 * Tells whether a file is still there, and still the same version. `Watch` works on files that other processes may
 * change or remove at any moment, so it has to ask again and again, and to expect `NotFound` from any call.
 */
import * as Effect from "effect/Effect"
import { type File, FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { PlatformError } from "effect/PlatformError"
import type { FileVersion, FsEffect } from "./types.ts"

/**
 * A file's version: its type, size, modification time and inode, as in `File 4 5000 77`. The version changes when the
 * file is written or replaced, but not when it is renamed or linked. Its hash is stored in folder names (see claim.ts),
 * so its format must never change.
 */
export const versionOf = ({ ino, mtime, size, type }: File.Info): string =>
  `${type} ${size} ${Option.getOrUndefined(mtime)?.getTime() ?? ""} ${Option.getOrUndefined(ino) ?? ""}`

/**
 * Whether `info` matches `version` except for the inode. That can happen without a change to the file: on FAT under
 * Windows, renaming a file changes its inode.
 */
export const differsOnlyByInode = (info: File.Info, version: string): boolean =>
  version !== versionOf(info) && version.startsWith(versionOf({ ...info, ino: Option.none() }))

export const isNotFound = (error: PlatformError): boolean => error.reason._tag === "NotFound"

/** Succeeds with `undefined` where `effect` fails with `NotFound`. */
export const skipNotFound = <A, R>(effect: FsEffect<A, R>): FsEffect<A | undefined, R> =>
  Effect.catchIf(effect, isNotFound, () => Effect.undefined)

/**
 * Retries `effect` up to `times` times while it fails with `NotFound`. The first attempt runs outside `Effect.retry`,
 * because the retry schedule is costly to build.
 */
export const retryNotFound = <A>(effect: FsEffect<A>, times: number): FsEffect<A> =>
  Effect.catchIf(effect, isNotFound, () => Effect.retry(effect, { times: times - 1, while: isNotFound }))

/** Like `lstat`, but returns `undefined` for a path that does not exist. */
export const lstatIfExists = (path: string): FsEffect<File.Info | undefined> =>
  skipNotFound(FileSystem.use((fs) => fs.lstat(path)))

export type FileStatus = "same" | "changed" | "gone"

/** Checks whether the file at `file.path` is still `file.version`. */
export const statusOf = (file: FileVersion): FsEffect<FileStatus> =>
  Effect.map(lstatIfExists(file.path), (info) => {
    if (!info) return "gone"
    return versionOf(info) === file.version ? "same" : "changed"
  })
