/** Lists, adds, moves and removes the entries of folders. Errors are checked in the same order as on Linux. */
import type { DirectoryEntry, FileSystem } from "effect/FileSystem"
import * as Paths from "../paths.ts"
import { fault, inSyscall, orUndefined } from "./faults.ts"
import {
  attach,
  checkFailure,
  contains,
  detach,
  type Disk,
  type Folder,
  type Inode,
  modeBits,
  newFolder,
  newSymlink,
  type Place
} from "./inodes.ts"
import { asFolder, checkPath, existing, inodeAt, isEntry, locate, lstat, stat } from "./lookup.ts"

/** Lists the newest entry first. A real disk promises no order, so a test should not pass by relying on one. */
export const list = (disk: Disk, path: string): Array<DirectoryEntry> =>
  Array.from(checkFailure(asFolder(stat(disk, path)), "read").children, ([name, { type }]) => ({
    name,
    type
  })).reverse()

/** All the paths below `path`. Links are followed, as in Node, except those that would form a cycle. */
export const listBelow = (disk: Disk, path: string, ancestors: ReadonlyArray<Inode> = []): Array<string> => {
  const enteredFolders = [...ancestors, stat(disk, path)]
  return list(disk, path).flatMap(({ name }) => {
    const child = Paths.join(path, name)
    const inode = orUndefined(() => stat(disk, child))
    return inode?.type === "Directory" && !enteredFolders.includes(inode)
      ? [name, ...listBelow(disk, child, enteredFolders).map((rest) => `${name}/${rest}`)]
      : [name]
  })
}

/** Returns the folder and name for a new entry at `path`. Throws if the entry cannot be created. */
const freePlace = (disk: Disk, path: string, type: "folder" | "link"): Place => {
  const end = locate(disk, path)
  if (inodeAt(end) !== undefined) throw fault("EEXIST")
  if (end.slash && type !== "folder") throw fault("ENOENT")
  checkFailure(end.parent, "write")
  return end
}

export const makeDirectory = (disk: Disk, path: string, mode?: number): void => {
  const folder = newFolder(disk, mode)
  attach(disk, freePlace(disk, path, "folder"), folder)
}

export const makeDirectories = (disk: Disk, path: string, mode?: number): void => {
  if (mode !== undefined) modeBits(mode)
  const isTaken = (path: string) => orUndefined(() => existing(locate(disk, path)), "ENOENT") !== undefined
  const make = (path: string) => {
    const parent = Paths.parentOf(path)
    if (parent !== path && orUndefined(() => locate(disk, path), "ENOENT") === undefined) {
      make(parent)
      if (orUndefined(() => stat(disk, parent))?.type !== "Directory") throw fault("ENOTDIR")
    }
    if (!isTaken(path)) makeDirectory(disk, path, mode)
  }
  make(path)
  if (stat(disk, path).type !== "Directory") throw fault("EEXIST")
}

export const symlink = (disk: Disk, target: string, path: string): void => {
  checkPath(target)
  attach(disk, freePlace(disk, path, "link"), newSymlink(disk, target))
}

export const link = (disk: Disk, from: string, to: string): void => {
  const inode = checkFailure(lstat(disk, from))
  const place = freePlace(disk, to, "link")
  if (inode.type === "Directory") throw fault("EPERM")
  attach(disk, place, inode)
}

export const rename = (disk: Disk, oldPath: string, newPath: string): void => {
  const from = locate(disk, oldPath)
  const to = locate(disk, newPath)
  if (!isEntry(from) || !isEntry(to)) throw fault("EBUSY")
  const moved = checkFailure(existing(from), "rename")
  const replaced = inodeAt(to)
  if (moved.type !== "Directory" && (from.slash || to.slash)) throw fault("ENOTDIR")
  if (contains(moved, to.parent)) throw fault("EINVAL")
  if (replaced === moved) return
  for (const { parent } of [from, to]) checkFailure(parent, "write")
  if (replaced !== undefined) {
    if (contains(checkFailure(replaced, "remove"), from.parent)) throw fault("ENOTEMPTY")
    if (moved.type === "Directory") requireEmpty(asFolder(replaced))
    else if (replaced.type === "Directory") throw fault("EISDIR")
  }
  detach(disk, from, moved)
  attach(disk, to, moved)
}

const requireEmpty = (folder: Folder) => {
  if (folder.children.size > 0) throw fault("ENOTEMPTY")
}

const removeEntry = (disk: Disk, place: Place, { recursive }: { readonly recursive: boolean }) => {
  const inode = existing(place)
  inSyscall(inode.type === "Directory" ? "rmdir" : "unlink", () => {
    checkFailure(place.parent, "write")
    checkFailure(inode, "remove")
    if (inode.type === "Directory" && !recursive) requireEmpty(inode)
  })
  if (inode.type === "Directory")
    for (const name of inode.children.keys()) removeEntry(disk, { parent: inode, name }, { recursive: true })
  detach(disk, place, inode)
}

export const remove = (disk: Disk, path: string, options?: Parameters<FileSystem["remove"]>[1]): void => {
  const { force, recursive = false } = options ?? {}
  const inode = force ? orUndefined(() => lstat(disk, path), "ENOENT") : lstat(disk, path)
  if (inode === undefined) return
  const end = locate(disk, path)
  if (!isEntry(end))
    throw fault(end.name === "." ? "EINVAL" : end.name === ".." ? "ENOTEMPTY" : "EBUSY", "rmdir")
  if (existing(end) !== inode) {
    // With a trailing slash, `link/` means the link's target. Node's recursive `rm` then removes nothing.
    if (recursive) return
    throw fault("ENOTDIR", "rmdir")
  }
  removeEntry(disk, end, { recursive })
}
