/** `copyFile` and `copy`, with the rules of Node's `copyFile` and `cp`. */
import type { FileSystem } from "effect/FileSystem"
import * as Paths from "../paths.ts"
import { fault, inSyscall, orUndefined } from "./faults.ts"
import { OpenFile } from "./files.ts"
import { list, makeDirectories, makeDirectory, remove, symlink } from "./folders.ts"
import { checkFailure, contains, contentOf, type Disk, type Inode, update } from "./inodes.ts"
import { lstat, stat } from "./lookup.ts"

type CopyOptions = NonNullable<Parameters<FileSystem["copy"]>[2]>

const APPEND = "a"

export const copyFile = (disk: Disk, from: string, to: string): void =>
  inSyscall("copyfile", () => {
    const source = checkFailure(stat(disk, from), "read")
    // Append mode creates the target without emptying it, which matters if the target is the source itself.
    const target = new OpenFile(disk, to, { flag: APPEND })
    if (target.inode === source) return
    target.truncate()
    // Node 24 copies the times before it writes the bytes, so only an empty copy keeps the source's mtime.
    update(disk, target.inode, { mode: source.mode, atime: source.atime, mtime: source.mtime })
    // If the source is a folder, Node fails only after it has created the target, and then removes the target.
    if (source.type !== "File") remove(disk, to)
    target.write(contentOf(source))
  })

/** Whether `path`, which need not exist yet, is inside `folder`. */
const isInside = (disk: Disk, folder: Inode, path: string) =>
  Paths.ancestors(Paths.parentOf(path)).some((ancestor) => {
    const inode = orUndefined(() => stat(disk, ancestor))
    return inode?.type === "Directory" && contains(folder, inode)
  })

export const copy = (disk: Disk, from: string, to: string, options: CopyOptions = {}): void => {
  const source = checkFailure(lstat(disk, from), "read")
  const target = orUndefined(() => lstat(disk, to), "ENOENT")
  if (target === source) throw fault("ERR_FS_CP_EINVAL", "cp")
  if (target !== undefined && (source.type === "Directory") !== (target.type === "Directory")) {
    throw fault(source.type === "Directory" ? "ERR_FS_CP_DIR_TO_NON_DIR" : "ERR_FS_CP_NON_DIR_TO_DIR", "cp")
  }
  if (source.type === "Directory" && isInside(disk, source, to)) throw fault("ERR_FS_CP_EINVAL", "cp")
  const parent = Paths.parentOf(to)
  if (orUndefined(() => stat(disk, parent), "ENOENT") === undefined)
    inSyscall("mkdir", () => makeDirectories(disk, parent))

  switch (source.type) {
    case "SymbolicLink":
      if (target?.type === "SymbolicLink") remove(disk, to)
      return inSyscall("symlink", () => symlink(disk, source.target, to))
    case "File":
      if (target !== undefined) {
        if (!options.overwrite) return
        remove(disk, to)
      }
      copyFile(disk, from, to)
      if (options.preserveTimestamps)
        update(disk, stat(disk, to), { atime: source.atime, mtime: source.mtime })
      return
    case "Directory":
      if (target === undefined) inSyscall("mkdir", () => makeDirectory(disk, to))
      for (const { name } of list(disk, from))
        copy(disk, Paths.join(from, name), Paths.join(to, name), options)
      if (target === undefined) update(disk, stat(disk, to), { mode: source.mode })
  }
}
