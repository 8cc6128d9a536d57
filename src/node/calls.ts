/**
 * Turns calls to `node:fs` into effects, mainly for `TunedFileSystem`. The errors and the file information are the
 * same as those of Effect's `NodeFileSystem`.
 */
import * as ByteSize from "effect/ByteSize"
import * as Effect from "effect/Effect"
import type { File } from "effect/FileSystem"
import * as Option from "effect/Option"
import * as PlatformError from "effect/PlatformError"
import { isObjectKeyword } from "effect/Predicate"
import type { BigIntStats, Dirent, Stats } from "node:fs"
import { tagOf } from "../disk/errorTags.ts"
import { inTimeSlice } from "./timeSlice.ts"

/** Converts an error from Node. `method` is the `FileSystem` method that was called. `path` may be a descriptor. */
export const platformError = (
  method: string,
  path: string | number,
  cause: unknown
): PlatformError.PlatformError => {
  const { code = "", message, syscall }: Partial<NodeJS.ErrnoException> = isObjectKeyword(cause) ? cause : {}
  const module = "FileSystem"
  // These codes mean a bad argument. `NodeFileSystem` reports them as such, except in its `readDirectory` methods.
  if (/^ERR_(INVALID_|OUT_OF_RANGE)/.test(code) && !method.startsWith("readDirectory"))
    return PlatformError.badArgument({ module, method, description: message, cause })
  const _tag = tagOf(code)
  return PlatformError.systemError({ _tag, module, method, syscall, pathOrDescriptor: path, cause })
}

/**
 * Makes a synchronous call. If such calls have already blocked the event loop for a few milliseconds, it lets the
 * event loop run first. `method` and `path` are only for the error.
 */
export const callSync = <A>(
  method: string,
  path: string | number,
  call: () => A
): Effect.Effect<A, PlatformError.PlatformError> =>
  inTimeSlice(() => {
    try {
      return Effect.succeed(call())
    } catch (cause) {
      return Effect.fail(platformError(method, path, cause))
    }
  })

/** Makes a call on the thread pool. `method` and `path` are only for the error. */
export const callAsync = <A>(
  method: string,
  path: string | number,
  call: (signal: AbortSignal) => Promise<A>
): Effect.Effect<A, PlatformError.PlatformError> =>
  Effect.tryPromise({ try: call, catch: (cause) => platformError(method, path, cause) })

/**
 * Copies a buffer if it is a slice of a larger one. Node allocates small buffers from a shared pool, so without the
 * copy, `bytes.buffer` could expose the bytes of other files.
 */
export const unpooled = (bytes: Buffer): Buffer =>
  bytes.length === bytes.buffer.byteLength ? bytes : Buffer.from(new Uint8Array(bytes).buffer)

/** Effect's name for the type of a file, from Node's `stat` result or directory entry. */
export const typeOf = (node: BigIntStats | Stats | Dirent): File.Type => {
  if (node.isFile()) return "File"
  if (node.isDirectory()) return "Directory"
  if (node.isSymbolicLink()) return "SymbolicLink"
  if (node.isFIFO()) return "FIFO"
  if (node.isSocket()) return "Socket"
  if (node.isBlockDevice()) return "BlockDevice"
  return node.isCharacterDevice() ? "CharacterDevice" : "Unknown"
}

// Node reports device numbers, inodes and link counts as signed numbers, although they are unsigned.
const unsigned = (value: bigint) => BigInt.asUintN(64, value)

// Dates are made from the milliseconds, because Node's own getters for the dates are slow.
const dateOf = (millis: bigint) => Option.some(new Date(Number(millis)))

/** Converts Node's `stat` result to Effect's. */
export const infoOf = (stats: BigIntStats): File.Info => ({
  type: typeOf(stats),
  mtime: dateOf(stats.mtimeMs),
  atime: dateOf(stats.atimeMs),
  birthtime: dateOf(stats.birthtimeMs),
  dev: unsigned(stats.dev),
  rdev: Option.some(unsigned(stats.rdev)),
  ino: Option.some(unsigned(stats.ino)),
  mode: Number(stats.mode),
  nlink: Option.some(unsigned(stats.nlink)),
  uid: Option.some(Number(stats.uid)),
  gid: Option.some(Number(stats.gid)),
  size: ByteSize.bytes(stats.size),
  blksize: Option.some(ByteSize.bytes(stats.blksize)),
  blocks: Option.some(stats.blocks)
})
