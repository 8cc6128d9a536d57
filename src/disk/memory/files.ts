/** The open files of `MemoryFileSystem`. An open file stays usable after it is renamed or removed. */
import * as Effect from "effect/Effect"
import { type File, type FileSystem, FileTypeId, type OpenFlag } from "effect/FileSystem"
import * as Option from "effect/Option"
import { argumentError, inSyscall, nodeError, requireInteger } from "./errors.ts"
import type { Disk, Inode, RegularFile } from "./inodes.ts"
import * as Inodes from "./inodes.ts"
import { inodeAt, isOrdinaryName, locate, lstat, stat } from "./lookup.ts"
import { toEffect } from "./toEffect.ts"

type OpenOptions = NonNullable<Parameters<FileSystem["open"]>[1]>

/**
 * Node's open flags: `r` reads, `w` overwrites, `a` appends, `x` requires a new file, and `+` allows both reading and
 * writing.
 */
const FLAG = /^(r|[wa]x?)\+?$/

/** Returns the inode at `path`. If there is none and `flag` starts with `w` or `a`, creates an empty file. */
const findOrCreate = (disk: Disk, path: string, flag: OpenFlag, { mode, noFollow }: OpenOptions): Inode => {
  if (!FLAG.test(flag)) throw argumentError(`The flag cannot be ${flag}`)
  // An invalid mode throws even if no file is created.
  if (mode !== undefined) Inodes.modeBits(mode)
  if (flag.startsWith("r")) return noFollow ? lstat(disk, path) : stat(disk, path)
  const exclusive = flag.includes("x")
  // `last` is the path's last name and the folder that it is in. If that name is a link, `locate` asks the callback
  // whether to follow it. So by default, writing through a dangling link creates the link's target.
  const last = locate(disk, path, ({ trailingSlash }) => !trailingSlash && !exclusive && !noFollow)
  // `new.txt/` can only name a folder, so it cannot be created as a file. An ordinary name is any but `.` and `..`.
  if (last.trailingSlash && isOrdinaryName(last.name)) throw nodeError("EISDIR")
  const found = inodeAt(last)
  if (found && exclusive) throw nodeError("EEXIST")
  if (found) return found
  // Throw the error, if any, that `MemoryFileSystem.failing` set up for writes to the parent folder.
  Inodes.checkInjectedFault(last.parent, "write")
  return Inodes.attach(disk, last, Inodes.newFile(disk, mode))
}

const isReadable = (flag: OpenFlag) => /[r+]/.test(flag)

/** Does the work of the `open` system call: finds or creates the inode, checks access, and empties a file for `w`. */
const openInode = (disk: Disk, path: string, flag: OpenFlag, options: OpenOptions) => {
  // Inode numbers only grow, so a number above this one means that `findOrCreate` has just created the file.
  const highestInoBefore = disk.lastNumber
  const inode = findOrCreate(disk, path, flag, options)
  if (isReadable(flag)) Inodes.checkInjectedFault(inode, "read")
  if (flag !== "r") Inodes.checkInjectedFault(inode, "write")
  // The inode can be a link only with `noFollow`.
  if (inode.type === "SymbolicLink") throw nodeError("ELOOP")
  if (inode.type === "Directory" && flag !== "r") throw nodeError("EISDIR")
  const isNew = inode.ino > highestInoBefore
  if (inode.type === "File" && flag.startsWith("w") && !isNew) Inodes.resize(disk, inode, 0)
  return inode
}

/** An open file: its inode, the flag that it was opened with, and the position of the next read or write. */
export class OpenFile {
  readonly inode: Inode
  private readonly disk: Disk
  private readonly flag: OpenFlag
  private cursor = 0n

  constructor(disk: Disk, path: string, options: OpenOptions) {
    this.disk = disk
    this.flag = options.flag ?? "r"
    this.inode = inSyscall("open", () => openInode(disk, path, this.flag, options))
  }

  /** Returns the file if it is open for writing, and otherwise throws the error `code`. */
  private requireWritable(code: "EBADF" | "EINVAL"): RegularFile {
    if (this.flag === "r" || this.inode.type !== "File") throw nodeError(code)
    return this.inode
  }

  seek(offset: bigint, from: "start" | "current"): bigint {
    const position = from === "start" ? offset : this.cursor + offset
    if (position < 0n) throw argumentError("Cannot seek before the start of the file")
    this.cursor = position
    return position
  }

  /**
   * Reads up to `size` bytes at `position`. Without a `position`, reads at the cursor and advances the cursor.
   * The result is a view of the file's bytes, so copy it before returning it to a user of the `FileSystem`.
   */
  read(size: number, position?: bigint): Uint8Array {
    requireInteger("size", size, 0)
    if (position !== undefined && position < 0n)
      throw argumentError("Cannot read before the start of the file")
    if (size === 0) return new Uint8Array()
    if (!isReadable(this.flag)) throw nodeError("EBADF")
    const start = Number(position ?? this.cursor)
    const bytes = Inodes.contentOf(this.inode).subarray(start, start + size)
    if (position === undefined) this.cursor += BigInt(bytes.length)
    return bytes
  }

  /** Writes at the cursor and advances it. In append mode, writes at the end and leaves the cursor alone. */
  write(bytes: Uint8Array): number {
    const file = this.requireWritable("EBADF")
    const appends = this.flag.startsWith("a")
    Inodes.writeAt(this.disk, file, appends ? file.size : Number(this.cursor), bytes)
    if (!appends) this.cursor += BigInt(bytes.length)
    return bytes.length
  }

  /** Shortens or extends the file to `length` bytes. As in Node, a negative length means 0. */
  truncate(length = 0): void {
    requireInteger("length", length, Number.MIN_SAFE_INTEGER)
    const size = Math.max(0, length)
    Inodes.resize(this.disk, this.requireWritable("EINVAL"), size)
    if (!this.flag.startsWith("a") && this.cursor > size) this.cursor = BigInt(size)
  }
}

/** Implements `FileSystem.open`, by wrapping an `OpenFile` in Effect's `File` interface. The scope closes the file. */
export const open = (disk: Disk): FileSystem["open"] =>
  Effect.fnUntraced(function* (path, options = {}) {
    const file = yield* toEffect(disk, "open", "open", path, () => new OpenFile(disk, path, options))
    let isClosed = false
    yield* Effect.addFinalizer(() => Effect.sync(() => (isClosed = true)))
    /** Runs one method of the file, or fails with EBADF if the file is closed. */
    const ifOpen = <A>(method: string, syscall: string, run: () => A) =>
      toEffect(disk, method, syscall, path, () => {
        if (isClosed) throw nodeError("EBADF")
        return run()
      })
    return {
      [FileTypeId]: FileTypeId,
      stat: ifOpen("stat", "fstat", () => Inodes.infoOf(file.inode)),
      sync: ifOpen("sync", "fsync", () => {}),
      // As in Node's layer, `seek` only moves the cursor, so it works even on a closed file.
      seek: (offset, from) => toEffect(disk, "seek", "lseek", path, () => file.seek(offset, from)),
      read: (buffer, options) =>
        ifOpen("read", "read", () => {
          const bytes = file.read(buffer.length, options?.position)
          buffer.set(bytes)
          return bytes.length
        }),
      readAlloc: (size, options) =>
        ifOpen("readAlloc", "read", () => {
          const bytes = file.read(size, options?.position)
          return bytes.length === 0 ? Option.none() : Option.some(bytes.slice())
        }),
      truncate: (length) => ifOpen("truncate", "ftruncate", () => file.truncate(length)),
      write: (bytes) => ifOpen("write", "write", () => file.write(bytes)),
      writeAll: (bytes) =>
        bytes.length === 0 ? Effect.void : ifOpen("writeAll", "write", () => void file.write(bytes))
    } satisfies File
  })
