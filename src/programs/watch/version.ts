/** Helpers for looking at files that other processes may change or remove at any moment. */
import * as Effect from "effect/Effect"
import { type File, FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { PlatformError } from "effect/PlatformError"

/** An effect that uses the `FileSystem` and passes its errors on unchanged. */
export type OnDisk<A = void> = Effect.Effect<A, PlatformError, FileSystem>

/** A string that changes when a file is written or replaced, but not when it is renamed or linked. */
export const versionOf = ({ ino, mtime, size, type }: File.Info): string =>
  `${type} ${size} ${Option.getOrUndefined(mtime)?.getTime() ?? ""} ${Option.getOrUndefined(ino) ?? ""}`

export const differsOnlyByInode = (info: File.Info, version: string): boolean =>
  version !== versionOf(info) && version.startsWith(versionOf({ ...info, ino: Option.none() }))

export const isGone = (error: PlatformError): boolean => error.reason._tag === "NotFound"

/** Succeeds with `undefined` where `effect` fails with `NotFound`. */
export const unlessGone = <A, R>(
  effect: Effect.Effect<A, PlatformError, R>
): Effect.Effect<A | undefined, PlatformError, R> => Effect.catchIf(effect, isGone, () => Effect.undefined)

/**
 * Retries `effect` while it fails with `NotFound`. The first attempt runs outside `Effect.retry`, because the retry
 * schedule is costly to build.
 */
export const retryWhileGone = <A>(effect: OnDisk<A>, times: number): OnDisk<A> =>
  Effect.catchIf(effect, isGone, () => Effect.retry(effect, { times: times - 1, while: isGone }))

/** Like `lstat`, but gives `undefined` for a path that does not exist. */
export const lookUp = (path: string): OnDisk<File.Info | undefined> =>
  unlessGone(FileSystem.use((fs) => fs.lstat(path)))

export type FileStatus = "same" | "changed" | "gone"

/** Checks whether `path` still holds `version`. */
export const statusOf = (file: { readonly path: string; readonly version: string }): OnDisk<FileStatus> =>
  Effect.map(lookUp(file.path), (info) =>
    !info ? "gone" : versionOf(info) === file.version ? "same" : "changed"
  )

/** Returns 16 random hex digits. It avoids Effect's `Random`, which two watchers may have seeded alike. */
export const uniqueId = (): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) => byte.toString(16).padStart(2, "0")).join("")
