/** Resolves paths to inodes, by the rules of Linux. */
import * as Names from "../names.ts"
import * as Paths from "../paths.ts"
import { nodeRealPath } from "../realPath.ts"
import { fault, inSyscall, invalid } from "./faults.ts"
import { checkFailure, type Disk, type Folder, type Inode, type Place } from "./inodes.ts"

const MAX_LINKS = 40

const followAlways = () => true

/** The last name of a path, and the folder that it is in. The name may be `.` or `..`, and for the root it is empty. */
export interface PathEnd extends Place {
  /** The path ends in a separator, so it must name a folder. */
  readonly slash: boolean
}

export const endsInSlash = (path: string): boolean => Paths.join(path, "") === path

const exceedsBytes = (text: string, bytes: number) =>
  text.length * 3 > bytes && Names.toBytes(text).length > bytes

const refuseNul = (path: string) => {
  if (path.includes("\0")) throw invalid("A path cannot hold a null byte")
}

export const checkPath = (path: string): void => {
  refuseNul(path)
  if (path === "") throw fault("ENOENT")
  if (exceedsBytes(path, 4095)) throw fault("ENAMETOOLONG")
}

/** Whether `place` is an entry of its folder, and not `.`, `..` or the root. */
export const isEntry = ({ name }: Place): boolean => name !== "" && name !== "." && name !== ".."

export const inodeAt = (place: Place): Inode | undefined => {
  const { name, parent } = place
  if (!isEntry(place)) return name === ".." ? (parent.places[0]?.parent ?? parent) : parent
  if (exceedsBytes(name, 255)) throw fault("ENAMETOOLONG")
  return parent.children.get(name)
}

export const existing = (place: Place): Inode => {
  const inode = inodeAt(place)
  if (inode === undefined) throw fault("ENOENT")
  return inode
}

export const asFolder = (inode: Inode): Folder => {
  if (inode.type !== "Directory") throw fault("ENOTDIR")
  return inode
}

/**
 * Resolves `path` up to its last name, which need not exist. If the last name is a link, the link is followed only if
 * `follows` returns true.
 */
export const locate = (
  disk: Disk,
  path: string,
  follows: (end: PathEnd) => boolean = () => false
): PathEnd => {
  checkPath(path)
  let links = 0
  const walk = (from: Folder, path: string): PathEnd => {
    const names = Paths.namesFromTop(path)
    const name = names.pop() ?? ""
    let parent = Paths.isRelative(path) ? from : disk.root
    for (const name of names)
      parent = checkFailure(asFolder(existing(follow({ parent, name, slash: true }, followAlways))))
    return { parent, name, slash: endsInSlash(path) }
  }
  const follow = (end: PathEnd, follows: (end: PathEnd) => boolean): PathEnd => {
    const inode = follows(end) ? inodeAt(end) : undefined
    if (inode?.type !== "SymbolicLink") return end
    if (++links > MAX_LINKS) throw fault("ELOOP")
    const next = walk(end.parent, inode.target)
    return follow({ ...next, slash: next.slash || end.slash }, follows)
  }
  return follow(walk(disk.root, Paths.resolve(disk.cwd, path)), follows)
}

const inodeOf = (end: PathEnd) => {
  const inode = existing(end)
  if (end.slash && inode.type !== "Directory") throw fault("ENOTDIR")
  return inode
}

export const stat = (disk: Disk, path: string): Inode => inodeOf(locate(disk, path, followAlways))

export const lstat = (disk: Disk, path: string): Inode => inodeOf(locate(disk, path, (end) => end.slash))

export const readLink = (disk: Disk, path: string): string => {
  const inode = lstat(disk, path)
  if (inode.type !== "SymbolicLink") throw fault("EINVAL")
  return inode.target
}

export const realPath = (disk: Disk, path: string): string => {
  refuseNul(path)
  const real = nodeRealPath(Paths.resolve(disk.cwd, path), (here) => {
    const inode = lstat(disk, here)
    if (inode.type !== "SymbolicLink") return undefined
    inSyscall("stat", () => stat(disk, here))
    return inode.target
  })
  if (real === undefined) throw fault("ELOOP")
  return real
}
