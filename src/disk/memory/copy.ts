/**
 * `copyFile` and `copy` for `MemoryFileSystem`, with the rules of Node's `copyFile` and `cp`. `checkInjectedFault`
 * throws the error, if any, that a test put on a file with `MemoryFileSystem.failing`.
 */
import type { FileSystem } from "effect/FileSystem"
import * as Paths from "../paths.ts"
import { inSyscall, nodeError, orUndefined, throwsNotFound } from "./errors.ts"
import { OpenFile } from "./files.ts"
import { list, makeDirectories, makeDirectory, remove, symlink } from "./folders.ts"
import { contains, contentOf, type Disk, type Inode, checkInjectedFault, update } from "./inodes.ts"
import { lstat, stat } from "./lookup.ts"

type CopyOptions = NonNullable<Parameters<FileSystem["copy"]>[2]>

/** Copies the content and mode of a file, following links. Copying a file onto itself does nothing. */
export const copyFile = (disk: Disk, from: string, to: string): void =>
  inSyscall("copyfile", () => {
    const source = checkInjectedFault(stat(disk, from), "read")
    // Append mode creates the target without emptying it, which matters if the target is the source itself.
    const target = new OpenFile(disk, to, { flag: "a" })
    if (target.inode === source) return
    target.truncate()
    // As in Node 24, set the times first. Writing the content then resets the mtime, unless the file is empty.
    update(disk, target.inode, { mode: source.mode, atime: source.atime, mtime: source.mtime })
    // If the source is a folder, Node creates the target, removes it again, and fails.
    if (source.type !== "File") {
      remove(disk, to)
      throw nodeError("EISDIR")
    }
    target.write(contentOf(source))
  })

/** Whether `path`, which need not exist yet, is inside `folder`. */
const isInside = (disk: Disk, folder: Inode, path: string) =>
  Paths.ancestors(Paths.parentOf(path)).some((ancestor) => {
    const inode = orUndefined(() => stat(disk, ancestor))
    return inode?.type === "Directory" && contains(folder, inode)
  })

/**
 * Copies a file, a link, or a folder with everything in it, and creates any missing parents of `to`. A folder is
 * merged into an existing folder. An existing file is kept unless `options.overwrite` is set.
 */
export const copy = (disk: Disk, from: string, to: string, options: CopyOptions = {}): void => {
  const source = checkInjectedFault(lstat(disk, from), "read")
  const target = orUndefined(() => lstat(disk, to), "ENOENT")
  if (target === source) throw nodeError("ERR_FS_CP_EINVAL", "cp")
  if (target !== undefined && (source.type === "Directory") !== (target.type === "Directory")) {
    const code = source.type === "Directory" ? "ERR_FS_CP_DIR_TO_NON_DIR" : "ERR_FS_CP_NON_DIR_TO_DIR"
    throw nodeError(code, "cp")
  }
  if (source.type === "Directory" && isInside(disk, source, to)) throw nodeError("ERR_FS_CP_EINVAL", "cp")
  const parent = Paths.parentOf(to)
  if (throwsNotFound(() => stat(disk, parent))) inSyscall("mkdir", () => makeDirectories(disk, parent))

  switch (source.type) {
    case "SymbolicLink":
      if (target?.type === "SymbolicLink") remove(disk, to)
      return inSyscall("symlink", () => symlink(disk, source.target, to))
    case "File":
      if (target !== undefined && !options.overwrite) return
      if (target !== undefined) remove(disk, to)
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
