/** The `open` method of `TunedFileSystem`, and its file handles. They read synchronously, except from a pipe. */
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import * as Option from "effect/Option"
import { badArgument, type PlatformError } from "effect/PlatformError"
import type { Scope } from "effect/Scope"
import * as NFS from "node:fs"
import { promisify } from "node:util"
import { isWindows } from "../disk/paths.ts"
import { callAsync, callSync, infoOf, unpooled } from "./calls.ts"
import { nativePath } from "./nativePath.ts"
import { openPipe, type ReadPipe } from "./pipe.ts"

const failBadArgument = (method: string, description: string) =>
  Effect.fail(badArgument({ module: "FileSystem", method, description }))

/**
 * Makes a file handle for `fd`. `append` says that it was opened for appending, and `readPipe` is set if it is a named
 * pipe. The inner functions take the name of the public method, to put in their errors.
 */
const makeFile = (fd: number, append: boolean, readPipe?: ReadPipe): FileSystem.File => {
  // The position of the next read or write.
  let cursor = 0n

  const read = (method: string, buffer: Uint8Array, position: bigint | undefined) => {
    if (position !== undefined && position < 0n)
      return failBadArgument(method, "Cannot read before the start of the file")
    // A pipe cannot be read at a position. Such a read falls through to `readSync` below, so that the operating system
    // reports the error.
    if (readPipe && position === undefined) return callAsync(method, fd, () => readPipe(buffer))
    return callSync(method, fd, () => {
      const length = NFS.readSync(fd, buffer, 0, buffer.length, position ?? cursor)
      if (position === undefined) cursor += BigInt(length)
      return length
    })
  }

  const write = (method: string, buffer: Uint8Array) =>
    callAsync(method, fd, async () => {
      // With `null`, the system chooses the position.
      const position = append || readPipe ? null : Number(cursor)
      const { bytesWritten } = await promisify(NFS.write)(fd, buffer, 0, buffer.length, position)
      if (!append) cursor += BigInt(bytesWritten)
      return bytesWritten
    })

  const writeAll = (buffer: Uint8Array): Effect.Effect<void, PlatformError> =>
    buffer.length === 0
      ? Effect.void
      : Effect.flatMap(write("writeAll", buffer), (length) => writeAll(buffer.subarray(length)))

  return {
    [FileSystem.FileTypeId]: FileSystem.FileTypeId,
    stat: callSync("stat", fd, () => infoOf(NFS.fstatSync(fd, { bigint: true }))),
    sync: callAsync("sync", fd, () => promisify(NFS.fsync)(fd)),
    seek: (offset, from) =>
      Effect.suspend(() => {
        const position = from === "start" ? offset : cursor + offset
        if (position < 0n) return failBadArgument("seek", "Cannot seek before the start of the file")
        cursor = position
        return Effect.succeed(position)
      }),
    read: (buffer, options) => read("read", buffer, options?.position),
    readAlloc: Effect.fnUntraced(function* (size, options) {
      if (!Number.isInteger(size) || size < 0)
        return yield* failBadArgument("readAlloc", "size must be a non-negative integer")
      const buffer = yield* callSync("readAlloc", fd, () => Buffer.allocUnsafeSlow(size))
      const length = yield* read("readAlloc", buffer, options?.position)
      // After a short read, `unpooled` copies the bytes, so that the result does not expose the rest of the buffer.
      return length === 0 ? Option.none() : Option.some(unpooled(buffer.subarray(0, length)))
    }),
    truncate: (length = 0) =>
      callAsync("truncate", fd, async () => {
        await promisify(NFS.ftruncate)(fd, length)
        if (!append && cursor > length) cursor = BigInt(length)
      }),
    write: (buffer) => write("write", buffer),
    writeAll
  }
}

/** Converts a flag to the bits for the system's `open`. For example, `a+` is `O_RDWR | O_CREAT | O_APPEND`. */
const flagBits = (flag: FileSystem.OpenFlag, noFollow: boolean | undefined) => {
  const { O_APPEND, O_CREAT, O_EXCL, O_NOFOLLOW, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } = NFS.constants
  const readOrWrite = flag === "r" ? O_RDONLY : O_WRONLY
  const appendOrTruncate = flag.startsWith("a") ? O_APPEND : O_TRUNC
  const access = flag.includes("+") ? O_RDWR : readOrWrite
  const create = flag.startsWith("r") ? 0 : O_CREAT | appendOrTruncate
  return access | create | (flag.includes("x") ? O_EXCL : 0) | (noFollow ? O_NOFOLLOW : 0)
}

/** Keeps `open` from blocking if a file has just been replaced by a named pipe. Windows has no such flag. */
const NON_BLOCKING = isWindows ? 0 : NFS.constants.O_NONBLOCK

/**
 * Matches a Windows pipe or device, such as `\\.\pipe\name`. `open` must not call `stat` on such a path, because that
 * would connect to the pipe and use up its connection.
 */
const WINDOWS_DEVICE = /^[\\/]{2}(\.|[^\\/]+[\\/]pipe)[\\/]/i

/**
 * Returns the `open` method. It delegates to `nodeFs`, which is Effect's `NodeFileSystem`:
 *
 * - on Windows, if `noFollow` is set, or if the path is a pipe or a device;
 * - to write a file, unless its name has bytes that are not UTF-8, which `nodeFs` would corrupt;
 * - to read a device, such as a terminal.
 */
export const open = (nodeFs: FileSystem.FileSystem): FileSystem.FileSystem["open"] =>
  Effect.fnUntraced(function* (path, options): Effect.fn.Return<FileSystem.File, PlatformError, Scope> {
    // On Windows, `openSync` would silently ignore `noFollow`, whereas `nodeFs` fails.
    if (isWindows && (options?.noFollow || WINDOWS_DEVICE.test(path)))
      return yield* nodeFs.open(path, options)
    const flag = options?.flag ?? "r"
    // `isWellFormed` is false for a name that is not UTF-8 (see nativePath.ts).
    if (flag !== "r" && path.isWellFormed()) return yield* nodeFs.open(path, options)
    const bits = flagBits(flag, options?.noFollow)
    if (flag === "r") {
      // A read of a terminal or a pipe can wait for ever, so it must not be synchronous. If `stat` fails, `openSync`
      // below reports the error.
      const stats = yield* Effect.option(callSync("open", path, () => NFS.statSync(nativePath(path))))
      if (Option.exists(stats, (it) => it.isCharacterDevice())) return yield* nodeFs.open(path, options)
      if (Option.exists(stats, (it) => it.isFIFO())) {
        const { fd, read } = yield* openPipe(path, bits)
        return makeFile(fd, /* append */ false, read)
      }
    }
    // What remains is an ordinary file to read, or a file to write whose name is not UTF-8.
    const fd = yield* Effect.acquireRelease(
      callSync("open", path, () => NFS.openSync(nativePath(path), bits | NON_BLOCKING, options?.mode)),
      (fd) => Effect.sync(() => NFS.closeSync(fd))
    )
    return makeFile(fd, /* append */ flag.startsWith("a"))
  })
