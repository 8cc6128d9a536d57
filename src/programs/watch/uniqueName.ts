/**
 * Finds names that overwrite no other file: numbered names for the files that `Watch` moves, and random ones for its
 * temporary files and folders.
 */
import * as Bytes from "effect/Bytes"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Stream from "effect/Stream"
import { baseName } from "../../disk/paths.ts"
import { errorCode } from "../../disk/platformError.ts"
import { lstatIfExists, versionOf } from "./fileState.ts"
import type { FsEffect } from "./types.ts"

/** How many times to retry when another process takes a free name before this one can create it. */
const NAME_RETRIES = 100

/** Returns 16 random hex digits. It avoids Effect's `Random`, which two watchers may have seeded alike. */
export const uniqueId = (): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) => byte.toString(16).padStart(2, "0")).join("")

/** Puts `n` before the extension, unless `n` is 0: `report.1.csv`, but `README.1` and `.env.1`. */
const numbered = (path: string, n: number) => {
  if (n === 0) return path
  const name = baseName(path)
  // The pattern matches the last extension, or else the end of the name. A leading dot does not start an extension.
  return path.slice(0, -name.length) + name.replace(/(?<=.)(\.[^.]*)?$/s, `.${n}$1`)
}

/** Whether two regular files have the same contents. It is false after any error, or if `b` changes meanwhile. */
const sameBytes = Effect.fnUntraced(
  function* (a: string, b: string) {
    const fs = yield* FileSystem
    const [left, right] = yield* Effect.all([fs.lstat(a), fs.lstat(b)])
    if (left.type !== "File" || right.type !== "File" || left.size !== right.size) return false
    // If the two streams are cut into chunks differently, the files count as different. At worst, an identical file
    // is stored again under a numbered name.
    const bytesMatched = yield* Stream.zip(fs.stream(a), fs.stream(b)).pipe(
      Stream.takeWhile(([x, y]) => Bytes.Equivalence(x, y)),
      Stream.map(([chunk]) => chunk.length),
      Stream.runSum
    )
    return bytesMatched === Number(left.size) && versionOf(yield* fs.lstat(b)) === versionOf(right)
  },
  Effect.orElseSucceed(() => false)
)

/**
 * Tries `wanted` and then its numbered forms, until one is free or already holds the same bytes as `file`. `isFree` is
 * false in the second case.
 */
export const findName = (file: string, wanted: string): FsEffect<{ path: string; isFree: boolean }> =>
  Effect.gen(function* () {
    for (let n = 0; ; n++) {
      const path = numbered(wanted, n)
      if (!(yield* lstatIfExists(path))) return { path, isFree: true }
      if (yield* sameBytes(file, path)) return { path, isFree: false }
      // The other file may have been removed during the comparison.
      if (!(yield* lstatIfExists(path))) return { path, isFree: true }
    }
  })

const isTaken = (error: PlatformError) => error.reason._tag === "AlreadyExists"

/**
 * Calls `create` with `wanted`, or with a numbered name if that is taken, and returns the path that now holds the
 * bytes of `file`. If a name already holds those bytes, nothing is created. `create` must fail with `AlreadyExists`
 * rather than overwrite.
 */
export const createUnique = (
  file: string,
  wanted: string,
  create: (path: string) => FsEffect
): FsEffect<string> =>
  Effect.catchIf(Effect.as(create(wanted), wanted), isTaken, () =>
    findName(file, wanted).pipe(
      Effect.flatMap(({ isFree, path }) => (isFree ? Effect.as(create(path), path) : Effect.succeed(path))),
      Effect.retry({ times: NAME_RETRIES, while: isTaken })
    )
  )

/**
 * The error codes that mean a hard link cannot be made. `EISDIR` and `EINVAL` are here because Windows reports them
 * for a disk that has no hard links.
 */
const CANNOT_LINK_CODES = ["EXDEV", "EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS", "EMLINK", "EISDIR", "EINVAL"]

/** Whether an error means that the file system has no hard links, or allows none to this file. */
export const cannotLink = (error: PlatformError): boolean =>
  CANNOT_LINK_CODES.includes(String(errorCode(error)))
