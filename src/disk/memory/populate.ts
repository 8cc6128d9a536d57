/**
 * Builds the initial disk from the `files` argument of `MemoryFileSystem.layer`. Each error message here is the end of
 * a sentence that `populate` begins, as in `cannot make "a": its link has no target`.
 */
import * as Predicate from "effect/Predicate"
import * as Paths from "../paths.ts"
import { argumentError, DiskError, requireInteger } from "./errors.ts"
import { attach, type Disk, type Inode, newDisk, newFile, newFolder, newSymlink, writeAt } from "./inodes.ts"
import { checkPath, endsInSlash, inodeAt } from "./lookup.ts"
import type { Failing, Files } from "./types.ts"

/** Text, bytes, `null` for a folder, or the result of `link(target)` or of `failing(reason, options)`. */
type Content = Files[string]
export type FilesEntry = readonly [path: string, content: Content]

const KINDS = { File: "file", Directory: "folder", SymbolicLink: "link" }

/** Validates the options of `MemoryFileSystem.failing`, and adds the count of calls that have yet to fail. */
const failureOf = (failing: Failing) => {
  const { on, times = Infinity } = failing
  if (times !== Infinity) requireInteger("number of times", times, 0)
  const unknown = on?.find((operation) => !["read", "write", "rename", "remove"].includes(operation))
  if (unknown) throw argumentError(`it can fail on read, write, rename or remove, but not on ${unknown}`)
  return { ...failing, remaining: times }
}

/** Creates the file or symbolic link that `content` describes. */
const newInode = (disk: Disk, content: Content): Inode => {
  if (Predicate.isTagged(content, "Link")) {
    if (content.target === "") throw argumentError("its link has no target")
    checkPath(content.target)
    return newSymlink(disk, content.target)
  }
  if (Predicate.isTagged(content, "Failing"))
    return { ...newInode(disk, content.content ?? ""), failure: failureOf(content) }
  const file = newFile(disk)
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content
  // `instanceof` would be wrong under jsdom, where bytes can come from another realm.
  if (!ArrayBuffer.isView(bytes)) {
    throw argumentError('it is not text, bytes, a link or failing (the key of a folder ends in "/")')
  }
  writeAt(disk, file, 0, bytes)
  return file
}

/** Descends from the root through the folders `names`, creating the missing ones. Returns the innermost folder. */
const makeFolders = (disk: Disk, names: ReadonlyArray<string>) => {
  let parent = disk.root
  for (const [depth, name] of names.entries()) {
    const inode = inodeAt({ parent, name }) ?? attach(disk, { parent, name }, newFolder(disk))
    if (inode.type !== "Directory")
      throw argumentError(`"${names.slice(0, depth + 1).join("/")}" is a ${KINDS[inode.type]}, not a folder`)
    parent = inode
  }
  return parent
}

/** Adds one entry of `files` to the disk: a folder if `path` ends in a slash, and otherwise a file or a link. */
const add = (disk: Disk, path: string, content: Content) => {
  if (path === "") throw argumentError("it has no name")
  checkPath(path)
  // The names from the disk's root: `/w/a/../b` gives `w` and `b`. On Windows, a drive counts as the first folder.
  const { names } = Paths.collapseDots("/", Paths.namesWithDrive(Paths.resolve(disk.cwd, path)))
  if (endsInSlash(path)) {
    const folder = makeFolders(disk, names)
    // A folder can be made to fail with `MemoryFileSystem.failing`, but has no content of its own.
    if (Predicate.isTagged(content, "Failing") && !content.content) folder.failure = failureOf(content)
    else if (content)
      throw argumentError(
        'a key that ends in "/" is a folder, which takes "", null or failing without content'
      )
  } else {
    const entry = { parent: makeFolders(disk, names.slice(0, -1)), name: names.at(-1) ?? "" }
    const existing = inodeAt(entry)
    if (existing !== undefined) throw argumentError(`another key makes it a ${KINDS[existing.type]}`)
    attach(disk, entry, newInode(disk, content))
  }
}

/** Returns a new disk that contains the folder `cwd` and `files`. Throws a `TypeError` that names any invalid key. */
export const populate = (files: ReadonlyArray<FilesEntry>, cwd: string, now: number): Disk => {
  const disk = newDisk(Paths.resolve("/", cwd), now)
  // Joining "" adds the final slash that marks a folder.
  const cwdFolder: FilesEntry = [Paths.join(disk.cwd, ""), null]
  for (const [path, content] of [cwdFolder, ...files]) {
    try {
      add(disk, path, content)
    } catch (error) {
      if (!(error instanceof DiskError)) throw error
      throw new TypeError(`MemoryFileSystem.layer cannot make ${JSON.stringify(path)}: ${error.message}`)
    }
  }
  return disk
}
