/**
 * The data structures of `MemoryFileSystem`, and the primitive changes to them. As on Linux, an inode holds the content
 * and metadata of a file, folder or symbolic link. Names belong to folders, which map them to inodes. Callers check
 * that a change is allowed.
 */
import * as ByteSize from "effect/ByteSize"
import type { File, WatchEvent } from "effect/FileSystem"
import * as Option from "effect/Option"
import * as Names from "../names.ts"
import { errorWithTag, nodeError, requireInteger } from "./errors.ts"
import type { Failing, Operation } from "./types.ts"

/** Identifies a directory entry by its folder and its name. The entry need not exist. */
export interface NameInFolder {
  readonly parent: Folder
  readonly name: string
}

interface Metadata {
  readonly ino: number
  /** One name for each hard link to this inode. A folder has exactly one, except the root, which has none. */
  names: ReadonlyArray<NameInFolder>
  mode: number
  uid: number
  gid: number
  atime: number
  mtime: number
  readonly birthtime: number
  /** The failure that `MemoryFileSystem.failing` injected, and how many more calls it will fail. */
  failure?: Failing & { remaining: number }
}

export interface Folder extends Metadata {
  readonly type: "Directory"
  readonly children: Map<string, Inode>
}

export interface RegularFile extends Metadata {
  readonly type: "File"
  /** The first `size` bytes are the content. The rest are zeros, kept as spare capacity. */
  bytes: Uint8Array
  size: number
}

export interface Symlink extends Metadata {
  readonly type: "SymbolicLink"
  readonly target: string
}

export type Inode = Folder | RegularFile | Symlink

/** A function called after each change to the disk. `replaced` is the inode that a `Create` overwrote, if any. */
export type Watcher = (tag: WatchEvent["_tag"], entry: NameInFolder, inode: Inode, replaced?: Inode) => void

/** The whole state of one `MemoryFileSystem`. */
export interface Disk {
  readonly root: Folder
  /** The absolute path at which relative paths start. */
  readonly cwd: string
  readonly watchers: Set<Watcher>
  /** The time of the `FileSystem` call that is running, in milliseconds. */
  now: number
  /** A counter for inode numbers and temporary names. */
  lastNumber: number
}

const UMASK = 0o022

/** Returns the permission bits of `mode`, with setuid, setgid and sticky. Throws unless `mode` fits in 32 bits. */
export const modeBits = (mode: number): number => {
  requireInteger("mode", mode, 0, 2 ** 32 - 1)
  return mode & 0o7777
}

/** The part of a `Disk` that creating an inode needs. The root folder is created before the rest of the disk. */
type Counters = Pick<Disk, "now" | "lastNumber">

const newMetadata = (disk: Counters, mode: number): Metadata => {
  const { now } = disk
  return { ino: ++disk.lastNumber, names: [], mode, uid: 0, gid: 0, atime: now, mtime: now, birthtime: now }
}

export const newFolder = (disk: Counters, mode = 0o777): Folder => ({
  // Like Linux's `mkdir`, drop the setuid and setgid bits.
  ...newMetadata(disk, modeBits(mode) & 0o1777 & ~UMASK),
  type: "Directory",
  children: new Map()
})

export const newFile = (disk: Disk, mode = 0o666): RegularFile => ({
  ...newMetadata(disk, modeBits(mode) & ~UMASK),
  type: "File",
  bytes: new Uint8Array(),
  size: 0
})

export const newSymlink = (disk: Disk, target: string): Symlink => ({
  ...newMetadata(disk, 0o777),
  type: "SymbolicLink",
  target
})

export const newDisk = (cwd: string, now: number): Disk => {
  const counters = { now, lastNumber: 0 }
  const root = newFolder(counters)
  return { ...counters, root, cwd, watchers: new Set() }
}

/**
 * Throws the failure that `MemoryFileSystem.failing` injected into `inode`, if that failure applies to `operation`. If
 * `failure.on` is absent, the failure always applies. Otherwise it applies only if `operation` is given and is listed
 * there. Each throw uses up one of the failure's `remaining` times. Returns `inode` if no failure applies.
 */
export const checkInjectedFault = <A extends Inode>(inode: A, operation?: Operation): A => {
  const { failure } = inode
  if (failure === undefined || failure.remaining === 0) return inode
  const applies = failure.on?.some((listed) => listed === operation) ?? true
  if (!applies) return inode
  failure.remaining--
  throw errorWithTag(failure.reason)
}

/** The names that lead from `outer` down to `inner`, or `undefined` if `inner` is not in `outer`. */
export const namesBetween = (outer: Inode, inner: Folder): Array<string> | undefined => {
  if (inner === outer) return []
  const [entry] = inner.names
  if (entry === undefined) return undefined
  return namesBetween(outer, entry.parent)?.concat(entry.name)
}

/** Whether `inner` is `outer` itself or a folder somewhere below it. */
export const contains = (outer: Inode, inner: Folder): boolean => namesBetween(outer, inner) !== undefined

const dropName = (inode: Inode, { name, parent }: NameInFolder) => {
  parent.children.delete(name)
  inode.names = inode.names.filter((entry) => entry.parent !== parent || entry.name !== name)
}

/** Adds `inode` to a folder under a name. An existing entry of that name is replaced, with no `Remove` event. */
export const attach = <A extends Inode>(disk: Disk, { name, parent }: NameInFolder, inode: A): A => {
  const replaced = parent.children.get(name)
  if (replaced) dropName(replaced, { name, parent })
  parent.children.set(name, inode)
  parent.mtime = disk.now
  inode.names = [...inode.names, { name, parent }]
  for (const watcher of disk.watchers) watcher("Create", { name, parent }, inode, replaced)
  return inode
}

/** Removes `entry`, which refers to `inode`, from its folder, and tells the watchers. */
export const detach = (disk: Disk, entry: NameInFolder, inode: Inode): void => {
  dropName(inode, entry)
  entry.parent.mtime = disk.now
  for (const watcher of disk.watchers) watcher("Remove", entry, inode)
}

/** Changes the metadata of `inode`, and tells the watchers once for each of its hard links. */
export const update = (disk: Disk, inode: Inode, changes: Partial<Metadata>): void => {
  Object.assign(inode, changes)
  for (const watcher of disk.watchers) for (const entry of inode.names) watcher("Update", entry, inode)
}

/** Grows the file's buffer to at least `size` bytes. Throws ENOSPC if so much memory cannot be allocated. */
const reserve = (file: RegularFile, size: number) => {
  if (size <= file.bytes.length) return
  const oldBytes = file.bytes
  try {
    file.bytes = new Uint8Array(Math.max(size, oldBytes.length * 2))
  } catch {
    throw nodeError("ENOSPC")
  }
  file.bytes.set(oldBytes)
}

/** Cuts the file to `size` bytes, or pads it with zeros. */
export const resize = (disk: Disk, file: RegularFile, size: number): void => {
  if (size < file.size) file.bytes = file.bytes.slice(0, size)
  reserve(file, size)
  file.size = size
  update(disk, file, { mtime: disk.now })
}

/** Writes `bytes` at `position`, and extends the file if needed. A gap before `position` reads as zeros. */
export const writeAt = (disk: Disk, file: RegularFile, position: number, bytes: Uint8Array): void => {
  if (bytes.length === 0) return
  reserve(file, position + bytes.length)
  file.bytes.set(bytes, position)
  resize(disk, file, Math.max(file.size, position + bytes.length))
}

/** Returns the file's bytes without copying them. Copy them before they reach a caller of the `FileSystem`. */
export const contentOf = (inode: Inode): Uint8Array => {
  if (inode.type !== "File") throw nodeError("EISDIR")
  return inode.bytes.subarray(0, inode.size)
}

const BLOCK = 4096

/** The bits of a `stat` mode that encode the type: `S_IFREG`, `S_IFDIR` and `S_IFLNK`. */
const TYPE_BITS = { File: 0o100000, Directory: 0o040000, SymbolicLink: 0o120000 }

const sizeOf = (inode: Inode) => {
  if (inode.type === "Directory") return BLOCK
  return inode.type === "File" ? inode.size : Names.toBytes(inode.target).length
}

/** The disk space that `inode` uses, in the 512-byte units of `stat`. */
const blockCount = (inode: Inode) =>
  inode.type === "SymbolicLink" ? 0 : Math.ceil(sizeOf(inode) / BLOCK) * (BLOCK / 512)

/** The number of hard links. For a folder Linux counts its name, its own `.`, and the `..` of each subfolder. */
const linkCount = (inode: Inode) =>
  inode.type === "Directory"
    ? 2 + Array.from(inode.children.values()).filter(({ type }) => type === "Directory").length
    : inode.names.length

/** Describes `inode` as `stat` does. */
export const infoOf = (inode: Inode): File.Info => ({
  type: inode.type,
  mtime: Option.some(new Date(inode.mtime)),
  atime: Option.some(new Date(inode.atime)),
  birthtime: Option.some(new Date(inode.birthtime)),
  dev: 1n,
  rdev: Option.some(0n),
  ino: Option.some(BigInt(inode.ino)),
  mode: TYPE_BITS[inode.type] | inode.mode,
  nlink: Option.some(BigInt(linkCount(inode))),
  uid: Option.some(inode.uid),
  gid: Option.some(inode.gid),
  size: ByteSize.bytes(sizeOf(inode)),
  blksize: Option.some(ByteSize.bytes(BLOCK)),
  blocks: Option.some(BigInt(blockCount(inode)))
})
