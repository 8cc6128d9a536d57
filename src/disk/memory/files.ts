/** Opening a file, and reading and writing it. An open file stays usable after it is renamed or removed. */
import * as Effect from "effect/Effect"
import { type File, type FileSystem, FileTypeId, type OpenFlag } from "effect/FileSystem"
import * as Option from "effect/Option"
import { call } from "./call.ts"
import { fault, inSyscall, invalid, requireInteger } from "./faults.ts"
import * as Inodes from "./inodes.ts"
import { inodeAt, isEntry, locate, lstat, stat } from "./lookup.ts"

type OpenOptions = NonNullable<Parameters<FileSystem["open"]>[1]>

/**
 * Node's open flags: `r` reads, `w` overwrites, `a` appends, `x` requires a new file, and `+` allows both reading and
 * writing.
 */
const FLAG = /^(r|[wa]x?)\+?$/

const findOrCreate = (
  disk: Inodes.Disk,
  path: string,
  flag: OpenFlag,
  { mode, noFollow }: OpenOptions
): Inodes.Inode => {
  if (!FLAG.test(flag)) throw invalid(`The flag cannot be ${flag}`)
  if (mode !== undefined) Inodes.modeBits(mode)
  if (flag.startsWith("r")) return noFollow ? lstat(disk, path) : stat(disk, path)
  const exclusive = flag.includes("x")
  const end = locate(disk, path, ({ slash }) => !slash && !exclusive && !noFollow)
  if (end.slash && isEntry(end)) throw fault("EISDIR")
  const found = inodeAt(end)
  if (found && exclusive) throw fault("EEXIST")
  if (found) return found
  Inodes.checkFailure(end.parent, "write")
  return Inodes.attach(disk, end, Inodes.newFile(disk, mode))
}

const isReadable = (flag: OpenFlag) => /[r+]/.test(flag)

const openInode = (disk: Inodes.Disk, path: string, flag: OpenFlag, options: OpenOptions) => {
  const { lastNumber } = disk
  const inode = findOrCreate(disk, path, flag, options)
  if (isReadable(flag)) Inodes.checkFailure(inode, "read")
  if (flag !== "r") Inodes.checkFailure(inode, "write")
  if (inode.type === "SymbolicLink") throw fault("ELOOP")
  if (inode.type === "Directory" && flag !== "r") throw fault("EISDIR")
  const isNew = inode.ino > lastNumber
  if (inode.type === "File" && flag.startsWith("w") && !isNew) Inodes.resize(disk, inode, 0)
  return inode
}

/** An open file description: an inode, the flag that it was opened with, and a cursor. */
export class OpenFile {
  readonly inode: Inodes.Inode
  private readonly disk: Inodes.Disk
  private readonly flag: OpenFlag
  private cursor = 0n

  constructor(disk: Inodes.Disk, path: string, options: OpenOptions) {
    this.disk = disk
    this.flag = options.flag ?? "r"
    this.inode = inSyscall("open", () => openInode(disk, path, this.flag, options))
  }

  /** Returns the file if it is open for writing, and otherwise throws the error `code`. */
  private requireWritable(code: "EBADF" | "EINVAL"): Inodes.RegularFile {
    if (this.flag === "r" || this.inode.type !== "File") throw fault(code)
    return this.inode
  }

  seek(offset: bigint, from: "start" | "current"): bigint {
    const position = from === "start" ? offset : this.cursor + offset
    if (position < 0n) throw invalid("Cannot seek before the start of the file")
    return (this.cursor = position)
  }

  /** Returns a view of the file's bytes, not a copy. Copy it before it leaves the layer. */
  read(size: number, position?: bigint): Uint8Array {
    requireInteger("size", size, 0)
    if (position !== undefined && position < 0n) throw invalid("Cannot read before the start of the file")
    if (size === 0) return new Uint8Array()
    if (!isReadable(this.flag)) throw fault("EBADF")
    const start = Number(position ?? this.cursor)
    const bytes = Inodes.contentOf(this.inode).subarray(start, start + size)
    if (position === undefined) this.cursor += BigInt(bytes.length)
    return bytes
  }

  write(bytes: Uint8Array): number {
    const file = this.requireWritable("EBADF")
    const appends = this.flag.startsWith("a")
    Inodes.writeAt(this.disk, file, appends ? file.size : Number(this.cursor), bytes)
    if (!appends) this.cursor += BigInt(bytes.length)
    return bytes.length
  }

  truncate(length = 0): void {
    requireInteger("length", length, Number.MIN_SAFE_INTEGER)
    const size = Math.max(0, length)
    Inodes.resize(this.disk, this.requireWritable("EINVAL"), size)
    if (!this.flag.startsWith("a") && this.cursor > size) this.cursor = BigInt(size)
  }
}

export const open = (disk: Inodes.Disk): FileSystem["open"] =>
  Effect.fnUntraced(function* (path, options = {}) {
    const file = yield* call(disk, "open", path, () => new OpenFile(disk, path, options))
    let isClosed = false
    yield* Effect.addFinalizer(() => Effect.sync(() => (isClosed = true)))
    const use = <A>(method: string, run: () => A, syscall?: string) =>
      call(disk, method, path, () => {
        if (isClosed) throw fault("EBADF", syscall)
        return run()
      })
    return {
      [FileTypeId]: FileTypeId,
      stat: use("stat", () => Inodes.infoOf(file.inode), "fstat"),
      sync: use("sync", () => {}),
      seek: (offset, from) => call(disk, "seek", path, () => file.seek(offset, from)),
      read: (buffer, options) =>
        use("read", () => {
          const bytes = file.read(buffer.length, options?.position)
          buffer.set(bytes)
          return bytes.length
        }),
      readAlloc: (size, options) =>
        use("readAlloc", () => {
          const bytes = file.read(size, options?.position)
          return bytes.length === 0 ? Option.none() : Option.some(bytes.slice())
        }),
      truncate: (length) => use("truncate", () => file.truncate(length)),
      write: (bytes) => use("write", () => file.write(bytes)),
      writeAll: (bytes) => (bytes.length === 0 ? Effect.void : use("writeAll", () => void file.write(bytes)))
    } satisfies File
  })
