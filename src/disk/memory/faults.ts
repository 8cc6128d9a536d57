/**
 * The errors of the in-memory disk. Its operations are synchronous functions that throw a `Fault`, which has the
 * fields of a Node error. `call.ts` converts a `Fault` into a `PlatformError`.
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

export class Fault extends Error {
  readonly tag: SystemErrorTag | "BadArgument"
  readonly code: Code | undefined
  syscall: string | undefined

  constructor(tag: Fault["tag"], message: string, code?: Code) {
    super(message)
    this.tag = tag
    this.code = code
  }
}

export const fault = (code: Code, syscall?: string): Fault =>
  Object.assign(new Fault(tagOf(code), `${code}: ${MESSAGES[code]}`, code), { syscall })

export const invalid = (message: string): Fault => new Fault("BadArgument", message)

/** The error code for each tag that can be passed to `failing`. Tags that are not listed have no typical code. */
const CODE_OF_TAG: Partial<Record<SystemErrorTag, Code>> = {
  AlreadyExists: "EEXIST",
  Busy: "EBUSY",
  DirectoryNotEmpty: "ENOTEMPTY",
  NotFound: "ENOENT",
  PermissionDenied: "EACCES",
  Unknown: "EIO"
}

export const faultWithTag = (tag: SystemErrorTag): Fault =>
  CODE_OF_TAG[tag] ? fault(CODE_OF_TAG[tag]) : new Fault(tag, tag)

/**
 * Returns the result of `run`, or `undefined` if `run` throws a `Fault` with `code`. If `code` is absent, every
 * `Fault` is caught.
 */
export const orUndefined = <A>(run: () => A, code?: Code): A | undefined => {
  try {
    return run()
  } catch (error) {
    if (error instanceof Fault && (code === undefined || error.code === code)) return undefined
    throw error
  }
}

export const requireInteger = (
  name: string,
  value: number,
  min: number,
  max = Number.MAX_SAFE_INTEGER
): void => {
  if (!Number.isInteger(value) || value < min || value > max) throw invalid(`The ${name} cannot be ${value}`)
}

/** Runs `run`, and labels any `Fault` that it throws with `syscall`, the system call that Node's error would name. */
export const inSyscall = <A>(syscall: string, run: () => A): A => {
  try {
    return run()
  } catch (error) {
    if (error instanceof Fault) error.syscall = syscall
    throw error
  }
}
