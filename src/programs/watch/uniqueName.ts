/** Finds a name for a file in a folder without overwriting another file. */
import * as Bytes from "effect/Bytes"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Stream from "effect/Stream"
import { baseName } from "../../disk/paths.ts"
import { errorCode } from "../../disk/platformError.ts"
import { lookUp, type OnDisk, versionOf } from "./version.ts"

/** `report.csv`, `report.1.csv`, `report.2.csv`, … */
const numbered = (path: string, n: number) => {
  if (n === 0) return path
  const name = baseName(path)
  return path.slice(0, -name.length) + name.replace(/(?<=.)(\.[^.]*)?$/s, `.${n}$1`)
}

const sameBytes = Effect.fnUntraced(
  function* (a: string, b: string) {
    const fs = yield* FileSystem
    const [left, right] = yield* Effect.all([fs.lstat(a), fs.lstat(b)])
    if (left.type !== "File" || right.type !== "File" || left.size !== right.size) return false
    let bytesMatched = 0
    // If the two streams are cut into chunks differently, the files count as different. At worst, an identical file
    // is stored again under a numbered name.
    yield* Stream.runForEachWhile(Stream.zip(fs.stream(a), fs.stream(b)), ([x, y]) =>
      Effect.sync(() => Bytes.Equivalence(x, y) && (bytesMatched += x.length) > 0)
    )
    return bytesMatched === Number(left.size) && versionOf(yield* fs.lstat(b)) === versionOf(right)
  },
  Effect.orElseSucceed(() => false)
)

/** Tries `wanted` and then its numbered forms, until one is free or already holds the same bytes as `file`. */
export const findName: (
  file: string,
  wanted: string
) => OnDisk<{ readonly path: string; readonly isFree: boolean }> = Effect.fnUntraced(
  function* (file, wanted) {
    for (let n = 0; ; n++) {
      const path = numbered(wanted, n)
      if (!(yield* lookUp(path))) return { path, isFree: true }
      if (yield* sameBytes(file, path)) return { path, isFree: false }
      // The other file may have been removed during the comparison.
      if (!(yield* lookUp(path))) return { path, isFree: true }
    }
  }
)

const isTaken = (error: PlatformError) => error.reason._tag === "AlreadyExists"

/**
 * Calls `create` with `wanted`, or with a numbered name if that is taken, and gives the path that now holds the bytes
 * of `file`. `create` must fail with `AlreadyExists` rather than overwrite.
 */
export const createUnique = (
  file: string,
  wanted: string,
  create: (path: string) => OnDisk
): OnDisk<string> =>
  Effect.catchIf(Effect.as(create(wanted), wanted), isTaken, () =>
    findName(file, wanted).pipe(
      Effect.flatMap(({ isFree, path }) => (isFree ? Effect.as(create(path), path) : Effect.succeed(path))),
      Effect.retry({ times: 100, while: isTaken })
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
