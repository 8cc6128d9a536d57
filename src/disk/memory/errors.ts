/**
 * The errors of `MemoryFileSystem`. Its operations are synchronous functions that throw a `DiskError`. `toEffect.ts`
 * catches the `DiskError` and converts it into a `PlatformError`.
 */
import type { SystemErrorTag } from "effect/PlatformError"
import { tagOf } from "../errorTags.ts"

const MESSAGES = {
  EACCES: "permission denied",
  EBADF: "bad file descriptor",
  EBUSY: "resource busy or locked",
  EEXIST: "file already exists",
  EINVAL: "invalid argument",
  EIO: "i/o error",
  EISDIR: "illegal operation on a directory",
  ELOOP: "too many symbolic links encountered",
  ENAMETOOLONG: "name too long",
  ENOENT: "no such file or directory",
  ENOSPC: "no space left on device",
  ENOTDIR: "not a directory",
  ENOTEMPTY: "directory not empty",
  EPERM: "operation not permitted",
  ERR_FS_CP_DIR_TO_NON_DIR: "cannot overwrite a file with a directory",
  ERR_FS_CP_EINVAL: "cannot copy onto itself or into itself",
  ERR_FS_CP_NON_DIR_TO_DIR: "cannot overwrite a directory with a file"
}

type Code = keyof typeof MESSAGES

/** An error with the `code` and `syscall` of a Node error. `tag` becomes the tag of the `PlatformError`'s reason. */
export class DiskError extends Error {
  readonly tag: SystemErrorTag | "BadArgument"
  readonly code: Code | undefined
  syscall: string | undefined

  constructor(tag: DiskError["tag"], message: string, code?: Code) {
    super(message)
    this.tag = tag
    this.code = code
  }
}

/** Creates the error that Node reports for `code`, with a message such as "ENOENT: no such file or directory". */
export const nodeError = (code: Code, syscall?: string): DiskError =>
  Object.assign(new DiskError(tagOf(code), `${code}: ${MESSAGES[code]}`, code), { syscall })

/** Creates the error for an argument that is rejected before any system call, such as a negative size. */
export const argumentError = (message: string): DiskError => new DiskError("BadArgument", message)

const TYPICAL_CODES = ["EACCES", "EBUSY", "EEXIST", "EIO", "ENOENT", "ENOTEMPTY"] as const

/**
 * Creates the error for a fault that `MemoryFileSystem.failing(tag)` injected. It has a Node error code too, if one of
 * the `TYPICAL_CODES` maps to that tag.
 */
export const errorWithTag = (tag: SystemErrorTag): DiskError => {
  const code = TYPICAL_CODES.find((code) => tagOf(code) === tag)
  return code ? nodeError(code) : new DiskError(tag, tag)
}

/**
 * Returns the result of `run`, or `undefined` if `run` throws a `DiskError` with `code`. If `code` is absent, every
 * `DiskError` is caught.
 */
export const orUndefined = <A>(run: () => A, code?: Code): A | undefined => {
  try {
    return run()
  } catch (error) {
    if (error instanceof DiskError && (code === undefined || error.code === code)) return undefined
    throw error
  }
}

/** Whether `run` throws ENOENT. Any other error is rethrown. */
export const throwsNotFound = (run: () => object): boolean => orUndefined(run, "ENOENT") === undefined

/** Throws unless `value` is an integer from `min` to `max`. The message calls the value `name`. */
export const requireInteger = (
  name: string,
  value: number,
  min: number,
  max = Number.MAX_SAFE_INTEGER
): void => {
  if (!Number.isInteger(value) || value < min || value > max)
    throw argumentError(`The ${name} cannot be ${value}`)
}

/** Runs `run`, and labels any `DiskError` it throws with `syscall`, the system call that Node's error would name. */
export const inSyscall = <A>(syscall: string, run: () => A): A => {
  try {
    return run()
  } catch (error) {
    if (error instanceof DiskError) error.syscall = syscall
    throw error
  }
}
