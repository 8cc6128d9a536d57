/**
 * Resolves paths to the inodes of a `MemoryFileSystem`, by the rules of Linux. `checkInjectedFault` throws the error,
 * if any, that a test put on a folder with `MemoryFileSystem.failing`.
 */
import * as Names from "../names.ts"
import * as Paths from "../paths.ts"
import { nodeRealPath } from "../realPath.ts"
import { argumentError, inSyscall, nodeError } from "./errors.ts"
import { type Disk, type Folder, type Inode, type NameInFolder, checkInjectedFault } from "./inodes.ts"

// Linux's limits: on the links followed in one lookup, and on the length of a path and of a name.
const MAX_LINKS = 40
const MAX_PATH_BYTES = 4095
const MAX_NAME_BYTES = 255

/** The last name of a path, and the folder that it is in. The name may be `.` or `..`, and for the root it is empty. */
export interface Component extends NameInFolder {
  /** The path ends in a separator, so it must name a folder. */
  readonly trailingSlash: boolean
}

/** Decides whether to follow the last name of a path, if that name is a symbolic link. */
type ShouldFollow = (last: Component) => boolean

const followAlways: ShouldFollow = () => true

/** Whether `path` ends in a separator. `Paths.join` adds a separator only if there is none. */
export const endsInSlash = (path: string): boolean => Paths.join(path, "") === path

/** Whether `text` is longer than `bytes` in UTF-8. A code unit needs at most 3 bytes, so short text is not encoded. */
const exceedsBytes = (text: string, bytes: number) =>
  text.length * 3 > bytes && Names.toBytes(text).length > bytes

const refuseNul = (path: string) => {
  if (path.includes("\0")) throw argumentError("A path cannot hold a null byte")
}

/** Throws if `path` contains a NUL, is empty, or is too long. */
export const checkPath = (path: string): void => {
  refuseNul(path)
  if (path === "") throw nodeError("ENOENT")
  if (exceedsBytes(path, MAX_PATH_BYTES)) throw nodeError("ENAMETOOLONG")
}

/** Whether `name` could appear in a folder's listing: any name but `.`, `..` and the root's empty name. */
export const isOrdinaryName = (name: string): boolean => name !== "" && name !== "." && name !== ".."

/** Returns the inode that `name` refers to in `parent`, or `undefined` if there is none. A link is not followed. */
export const inodeAt = ({ name, parent }: NameInFolder): Inode | undefined => {
  if (name === "" || name === ".") return parent
  // `names` lists an inode's hard links. A folder has exactly one, in its parent. The root has none, so it is its own
  // parent.
  if (name === "..") return parent.names[0]?.parent ?? parent
  if (exceedsBytes(name, MAX_NAME_BYTES)) throw nodeError("ENAMETOOLONG")
  return parent.children.get(name)
}

/** Like `inodeAt`, but throws ENOENT if there is no such inode. */
export const requireInode = (entry: NameInFolder): Inode => {
  const inode = inodeAt(entry)
  if (inode === undefined) throw nodeError("ENOENT")
  return inode
}

export const requireFolder = (inode: Inode): Folder => {
  if (inode.type !== "Directory") throw nodeError("ENOTDIR")
  return inode
}

/**
 * Resolves `path` up to its last name, which need not exist: for `a/b/c`, returns the folder `a/b` and the name `c`.
 * Links before the last name are always followed. The last name is followed only if `shouldFollow` returns true.
 */
export const locate = (disk: Disk, path: string, shouldFollow: ShouldFollow = () => false): Component => {
  checkPath(path)
  let linksFollowed = 0

  /** Enters each folder of `path` in turn, and stops before the last name. A relative path begins at `start`. */
  const enterFolders = (start: Folder, path: string): Component => {
    const folderNames = Paths.namesWithDrive(path)
    const lastName = folderNames.pop() ?? ""
    let parent = Paths.isRelative(path) ? start : disk.root
    for (const name of folderNames) {
      const inode = requireInode(followLinks({ parent, name, trailingSlash: true }, followAlways))
      parent = checkInjectedFault(requireFolder(inode))
    }
    return { parent, name: lastName, trailingSlash: endsInSlash(path) }
  }

  /** While `last` is a link that should be followed, replaces it with the last name of the link's target. */
  const followLinks = (last: Component, shouldFollow: ShouldFollow): Component => {
    const inode = shouldFollow(last) ? inodeAt(last) : undefined
    if (inode?.type !== "SymbolicLink") return last
    if (++linksFollowed > MAX_LINKS) throw nodeError("ELOOP")
    const target = enterFolders(last.parent, inode.target)
    return followLinks({ ...target, trailingSlash: target.trailingSlash || last.trailingSlash }, shouldFollow)
  }

  return followLinks(enterFolders(disk.root, Paths.resolve(disk.cwd, path)), shouldFollow)
}

/** Returns the inode at `path`. Throws if there is none, or if a trailing slash follows anything but a folder. */
const findInode = (disk: Disk, path: string, shouldFollow: ShouldFollow) => {
  const last = locate(disk, path, shouldFollow)
  return last.trailingSlash ? requireFolder(requireInode(last)) : requireInode(last)
}

/** Returns the inode at `path`, following a final link. */
export const stat = (disk: Disk, path: string): Inode => findInode(disk, path, followAlways)

/** Returns the inode at `path`. A final link is followed only if a slash comes after it, as in `link/`. */
export const lstat = (disk: Disk, path: string): Inode => findInode(disk, path, (last) => last.trailingSlash)

export const readLink = (disk: Disk, path: string): string => {
  const inode = lstat(disk, path)
  if (inode.type !== "SymbolicLink") throw nodeError("EINVAL")
  return inode.target
}

/** Returns the absolute form of `path` with every link resolved, as Node's `realpath` does. */
export const realPath = (disk: Disk, path: string): string => {
  refuseNul(path)
  const resolved = nodeRealPath(Paths.resolve(disk.cwd, path), (prefix) => {
    const inode = lstat(disk, prefix)
    if (inode.type !== "SymbolicLink") return undefined
    // Node calls `stat` on each link, and so fails here if the link dangles or loops.
    inSyscall("stat", () => stat(disk, prefix))
    return inode.target
  })
  if (resolved === undefined) throw nodeError("ELOOP")
  return resolved
}
