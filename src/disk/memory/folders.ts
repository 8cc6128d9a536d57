/**
 * Lists, adds, moves and removes the entries of folders, for `MemoryFileSystem`. Errors are checked in the same order
 * as on Linux. `checkInjectedFault` throws the error, if any, that a test put on an entry with
 * `MemoryFileSystem.failing`.
 */
import type { DirectoryEntry, FileSystem } from "effect/FileSystem"
import * as Paths from "../paths.ts"
import { inSyscall, nodeError, orUndefined, throwsNotFound } from "./errors.ts"
import type { Disk, Folder, Inode, NameInFolder } from "./inodes.ts"
import * as Inodes from "./inodes.ts"
import * as Lookup from "./lookup.ts"

/** Lists the newest entry first. A real disk promises no order, so a test should not pass by relying on one. */
export const list = (disk: Disk, path: string): Array<DirectoryEntry> => {
  const folder = Inodes.checkInjectedFault(Lookup.requireFolder(Lookup.stat(disk, path)), "read")
  return Array.from(folder.children, ([name, { type }]) => ({ name, type })).reverse()
}

/** Lists all paths below `path`, relative to it. Links are followed, as in Node, unless they would form a cycle. */
export const listBelow = (disk: Disk, path: string, ancestors: ReadonlyArray<Inode> = []): Array<string> => {
  const enteredFolders = [...ancestors, Lookup.stat(disk, path)]
  return list(disk, path).flatMap(({ name }) => {
    const child = Paths.join(path, name)
    const inode = orUndefined(() => Lookup.stat(disk, child))
    return inode?.type === "Directory" && !enteredFolders.includes(inode)
      ? [name, ...listBelow(disk, child, enteredFolders).map((rest) => `${name}/${rest}`)]
      : [name]
  })
}

/** Returns the folder and name for a new entry at `path`. Throws if the entry cannot be created. */
const locateUnusedName = (disk: Disk, path: string, type: "folder" | "link"): NameInFolder => {
  const entry = Lookup.locate(disk, path)
  if (Lookup.inodeAt(entry) !== undefined) throw nodeError("EEXIST")
  if (entry.trailingSlash && type !== "folder") throw nodeError("ENOENT")
  Inodes.checkInjectedFault(entry.parent, "write")
  return entry
}

export const makeDirectory = (disk: Disk, path: string, mode?: number): void => {
  const folder = Inodes.newFolder(disk, mode)
  Inodes.attach(disk, locateUnusedName(disk, path, "folder"), folder)
}

/** Creates each folder of `path` that does not exist, outermost first. */
const makeMissingFolders = (disk: Disk, path: string, mode: number | undefined) => {
  const parent = Paths.parentOf(path)
  // `locate` resolves only the folders before the path's final name, so it throws if one of them is missing.
  const isParentMissing = parent !== path && throwsNotFound(() => Lookup.locate(disk, path))
  if (isParentMissing) {
    makeMissingFolders(disk, parent, mode)
    if (orUndefined(() => Lookup.stat(disk, parent))?.type !== "Directory") throw nodeError("ENOTDIR")
  }
  const isMissing = throwsNotFound(() => Lookup.requireInode(Lookup.locate(disk, path)))
  if (isMissing) makeDirectory(disk, path, mode)
}

/** Creates a folder and its missing parents, like `mkdir -p`. It is not an error if the folder exists. */
export const makeDirectories = (disk: Disk, path: string, mode?: number): void => {
  // An invalid mode throws even if no folder is created.
  if (mode !== undefined) Inodes.modeBits(mode)
  makeMissingFolders(disk, path, mode)
  if (Lookup.stat(disk, path).type !== "Directory") throw nodeError("EEXIST")
}

/** Creates a symbolic link at `path`. Its `target` need not exist. */
export const symlink = (disk: Disk, target: string, path: string): void => {
  Lookup.checkPath(target)
  Inodes.attach(disk, locateUnusedName(disk, path, "link"), Inodes.newSymlink(disk, target))
}

/** Creates a hard link: `to` becomes another name for the inode at `from`. */
export const link = (disk: Disk, from: string, to: string): void => {
  const inode = Inodes.checkInjectedFault(Lookup.lstat(disk, from))
  const entry = locateUnusedName(disk, to, "link")
  if (inode.type === "Directory") throw nodeError("EPERM")
  Inodes.attach(disk, entry, inode)
}

/** Moves an entry. A folder can replace only an empty folder, and a file or link can replace only a file or link. */
export const rename = (disk: Disk, oldPath: string, newPath: string): void => {
  const from = Lookup.locate(disk, oldPath)
  const to = Lookup.locate(disk, newPath)
  if (!Lookup.isOrdinaryName(from.name) || !Lookup.isOrdinaryName(to.name)) throw nodeError("EBUSY")
  const moved = Inodes.checkInjectedFault(Lookup.requireInode(from), "rename")
  const replaced = Lookup.inodeAt(to)
  if (moved.type !== "Directory" && (from.trailingSlash || to.trailingSlash)) throw nodeError("ENOTDIR")
  if (Inodes.contains(moved, to.parent)) throw nodeError("EINVAL")
  if (replaced === moved) return
  Inodes.checkInjectedFault(from.parent, "write")
  Inodes.checkInjectedFault(to.parent, "write")
  if (replaced !== undefined) {
    Inodes.checkInjectedFault(replaced, "remove")
    if (Inodes.contains(replaced, from.parent)) throw nodeError("ENOTEMPTY")
    if (moved.type === "Directory") requireEmpty(Lookup.requireFolder(replaced))
    else if (replaced.type === "Directory") throw nodeError("EISDIR")
  }
  Inodes.detach(disk, from, moved)
  Inodes.attach(disk, to, moved)
}

const requireEmpty = (folder: Folder) => {
  if (folder.children.size > 0) throw nodeError("ENOTEMPTY")
}

/** Removes `entry`. A folder must be empty, unless `recursive` is set. */
const removeEntry = (disk: Disk, entry: NameInFolder, { recursive }: { readonly recursive: boolean }) => {
  const inode = Lookup.requireInode(entry)
  inSyscall(inode.type === "Directory" ? "rmdir" : "unlink", () => {
    Inodes.checkInjectedFault(entry.parent, "write")
    Inodes.checkInjectedFault(inode, "remove")
    if (inode.type === "Directory" && !recursive) requireEmpty(inode)
  })
  if (inode.type === "Directory")
    for (const name of inode.children.keys()) removeEntry(disk, { parent: inode, name }, { recursive: true })
  Inodes.detach(disk, entry, inode)
}

/** Removes a file, a link or a folder, like Node's `rm`. With `force`, a missing path is not an error. */
export const remove = (disk: Disk, path: string, options?: Parameters<FileSystem["remove"]>[1]): void => {
  const { force, recursive = false } = options ?? {}
  const inode = force ? orUndefined(() => Lookup.lstat(disk, path), "ENOENT") : Lookup.lstat(disk, path)
  if (inode === undefined) return
  const entry = Lookup.locate(disk, path)
  if (entry.name === ".") throw nodeError("EINVAL", "rmdir")
  if (entry.name === "..") throw nodeError("ENOTEMPTY", "rmdir")
  // The root's name is empty.
  if (entry.name === "") throw nodeError("EBUSY", "rmdir")
  if (Lookup.requireInode(entry) !== inode) {
    // The two differ only for a link with a trailing slash, as in `link/`, which `lstat` follows. Node's recursive `rm`
    // then removes nothing.
    if (recursive) return
    throw nodeError("ENOTDIR", "rmdir")
  }
  removeEntry(disk, entry, { recursive })
}
