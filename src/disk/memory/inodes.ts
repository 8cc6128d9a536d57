/** The data structures of the disk, and the primitive changes to them. Callers check that a change is allowed. */
import * as ByteSize from "effect/ByteSize"
import type { File, WatchEvent } from "effect/FileSystem"
import * as Option from "effect/Option"
import * as Names from "../names.ts"
import { fault, faultWithTag, requireInteger } from "./faults.ts"
import type { Failing, Operation } from "./types.ts"

/** The position of a directory entry: its folder and its name. */
export interface Place {
  readonly parent: Folder
  readonly name: string
}

interface Metadata {
  readonly ino: number
  /** Where the inode is linked: one place for each hard link, and none for the root. */
  places: ReadonlyArray<Place>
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
  /** The content, followed by zeros as spare capacity. */
  bytes: Uint8Array
  size: number
}

export interface Symlink extends Metadata {
  readonly type: "SymbolicLink"
  readonly target: string
}

export type Inode = Folder | RegularFile | Symlink

export type Watcher = (change: WatchEvent["_tag"], place: Place, inode: Inode, replaced?: Inode) => void

export interface Disk {
  readonly root: Folder
  /** The absolute path at which relative paths start. */
  readonly cwd: string
  readonly watchers: Set<Watcher>
  /** The time of the call that is running. */
  now: number
  /** A counter for inode numbers and temporary names. */
  lastNumber: number
}

const UMASK = 0o022

export const modeBits = (mode: number): number => {
  requireInteger("mode", mode, 0, 2 ** 32 - 1)
  return mode & 0o7777
}

type Counters = Pick<Disk, "now" | "lastNumber">

const metadata = (disk: Counters, mode: number): Metadata => {
  const { now } = disk
  return { ino: ++disk.lastNumber, places: [], mode, uid: 0, gid: 0, atime: now, mtime: now, birthtime: now }
}

export const newFolder = (disk: Counters, mode = 0o777): Folder => ({
  ...metadata(disk, modeBits(mode) & 0o1777 & ~UMASK),
  type: "Directory",
  children: new Map()
})

export const newFile = (disk: Disk, mode = 0o666): RegularFile => ({
  ...metadata(disk, modeBits(mode) & ~UMASK),
  type: "File",
  bytes: new Uint8Array(),
  size: 0
})

export const newSymlink = (disk: Disk, target: string): Symlink => ({
  ...metadata(disk, 0o777),
  type: "SymbolicLink",
  target
})

export const newDisk = (cwd: string, now: number): Disk => {
  const counters = { now, lastNumber: 0 }
  const root = newFolder(counters)
  return { ...counters, root, cwd, watchers: new Set() }
}

/**
 * Throws the failure that `MemoryFileSystem.failing` injected into `inode`, if that failure applies to `operation`.
 * If `operation` is absent, only a failure with no `on` list applies. Returns `inode` if no failure applies.
 */
export const checkFailure = <A extends Inode>(inode: A, operation?: Operation): A => {
  const { failure } = inode
  if (failure && failure.remaining > 0 && (failure.on?.some((it) => it === operation) ?? true)) {
    failure.remaining--
    throw faultWithTag(failure.reason)
  }
  return inode
}

/** The names that lead from `outer` down to `inner`, or `undefined` if `inner` is not in `outer`. */
export const namesBetween = (outer: Inode, inner: Folder): Array<string> | undefined => {
  const names: Array<string> = []
  for (let at = inner; at !== outer;) {
    const [place] = at.places
    if (place === undefined) return undefined
    names.unshift(place.name)
    at = place.parent
  }
  return names
}

/** Whether `inner` is `outer` itself or a folder somewhere below it. */
export const contains = (outer: Inode, inner: Folder): boolean => namesBetween(outer, inner) !== undefined

const dropPlace = (inode: Inode, { name, parent }: Place) => {
  parent.children.delete(name)
  inode.places = inode.places.filter((place) => place.parent !== parent || place.name !== name)
}

/** Adds `inode` to a folder under a name. An existing entry of that name is replaced, with no `Remove` event. */
export const attach = <A extends Inode>(disk: Disk, { name, parent }: Place, inode: A): A => {
  const replaced = parent.children.get(name)
  if (replaced) dropPlace(replaced, { name, parent })
  parent.children.set(name, inode)
  parent.mtime = disk.now
  inode.places = [...inode.places, { name, parent }]
  for (const watcher of disk.watchers) watcher("Create", { name, parent }, inode, replaced)
  return inode
}

export const detach = (disk: Disk, place: Place, inode: Inode): void => {
  dropPlace(inode, place)
  place.parent.mtime = disk.now
  for (const watcher of disk.watchers) watcher("Remove", place, inode)
}

export const update = (disk: Disk, inode: Inode, changes: Partial<Metadata>): void => {
  Object.assign(inode, changes)
  for (const watcher of disk.watchers) for (const place of inode.places) watcher("Update", place, inode)
}

const reserve = (file: RegularFile, size: number) => {
  if (size <= file.bytes.length) return
  const oldBytes = file.bytes
  try {
    file.bytes = new Uint8Array(Math.max(size, oldBytes.length * 2))
  } catch {
    throw fault("ENOSPC")
  }
  file.bytes.set(oldBytes)
}

export const resize = (disk: Disk, file: RegularFile, size: number): void => {
  if (size < file.size) file.bytes = file.bytes.slice(0, size)
  reserve(file, size)
  file.size = size
  update(disk, file, { mtime: disk.now })
}

export const writeAt = (disk: Disk, file: RegularFile, position: number, bytes: Uint8Array): void => {
  if (bytes.length === 0) return
  reserve(file, position + bytes.length)
  file.bytes.set(bytes, position)
  resize(disk, file, Math.max(file.size, position + bytes.length))
}

/** Returns a view of the file's bytes, not a copy. Copy it before it leaves the layer. */
export const contentOf = (inode: Inode): Uint8Array => {
  if (inode.type !== "File") throw fault("EISDIR")
  return inode.bytes.subarray(0, inode.size)
}

const BLOCK = 4096
const TYPE_BITS = { File: 0o100000, Directory: 0o040000, SymbolicLink: 0o120000 }

const sizeOf = (inode: Inode) =>
  inode.type === "File" ? inode.size : inode.type === "Directory" ? BLOCK : Names.toBytes(inode.target).length

const linkCount = (inode: Inode) =>
  inode.type === "Directory"
    ? 2 + Array.from(inode.children.values()).filter(({ type }) => type === "Directory").length
    : inode.places.length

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
  blocks: Option.some(
    BigInt(inode.type === "SymbolicLink" ? 0 : Math.ceil(sizeOf(inode) / BLOCK) * (BLOCK / 512))
  )
})
