/** Builds a disk from the `files` that were given to the layer. */
import * as Predicate from "effect/Predicate"
import * as Paths from "../paths.ts"
import { Fault, invalid, requireInteger } from "./faults.ts"
import { attach, type Disk, type Inode, newDisk, newFile, newFolder, newSymlink, writeAt } from "./inodes.ts"
import { checkPath, endsInSlash, inodeAt } from "./lookup.ts"
import type { Failing, Files } from "./types.ts"

type Content = Files[string]

const KINDS = { File: "file", Directory: "folder", SymbolicLink: "link" }

const failureOf = (failing: Failing) => {
  const { on, times = Infinity } = failing
  if (times !== Infinity) requireInteger("number of times", times, 0)
  const unknown = on?.find((operation) => !["read", "write", "rename", "remove"].includes(operation))
  if (unknown) throw invalid(`it can fail on read, write, rename or remove, but not on ${unknown}`)
  return { ...failing, remaining: times }
}

const newInode = (disk: Disk, content: Content): Inode => {
  if (Predicate.isTagged(content, "Link")) {
    if (content.target === "") throw invalid("its link has no target")
    checkPath(content.target)
    return newSymlink(disk, content.target)
  }
  if (Predicate.isTagged(content, "Failing"))
    return { ...newInode(disk, content.content ?? ""), failure: failureOf(content) }
  const file = newFile(disk)
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content
  // `instanceof` would be wrong under jsdom, where bytes can come from another realm.
  if (!ArrayBuffer.isView(bytes)) {
    throw invalid('it is not text, bytes, a link or failing (the key of a folder ends in "/")')
  }
  writeAt(disk, file, 0, bytes)
  return file
}

const add = (disk: Disk, path: string, content: Content) => {
  if (path === "") throw invalid("it has no name")
  checkPath(path)
  const folders = [...Paths.collapseDots("/", Paths.namesFromTop(Paths.resolve(disk.cwd, path))).names]
  const name = endsInSlash(path) ? undefined : (folders.pop() ?? "")
  let parent = disk.root
  folders.forEach((name, depth) => {
    const inode = inodeAt({ parent, name }) ?? attach(disk, { parent, name }, newFolder(disk))
    if (inode.type !== "Directory") {
      throw invalid(`"${folders.slice(0, depth + 1).join("/")}" is a ${KINDS[inode.type]}, not a folder`)
    }
    parent = inode
  })
  if (name !== undefined) {
    const existingInode = inodeAt({ parent, name })
    if (existingInode !== undefined) throw invalid(`another key makes it a ${KINDS[existingInode.type]}`)
    attach(disk, { parent, name }, newInode(disk, content))
  } else if (Predicate.isTagged(content, "Failing") && !content.content) parent.failure = failureOf(content)
  else if (content)
    throw invalid('a key that ends in "/" is a folder, which takes "", null or failing without content')
}

export const populate = (
  files: ReadonlyArray<readonly [string, Content]>,
  cwd: string,
  now: number
): Disk => {
  const disk = newDisk(Paths.resolve("/", cwd), now)
  for (const [path, content] of [[Paths.join(disk.cwd, ""), null] as const, ...files]) {
    try {
      add(disk, path, content)
    } catch (error) {
      if (!(error instanceof Fault)) throw error
      throw new TypeError(`MemoryFileSystem.layer cannot make ${JSON.stringify(path)}: ${error.message}`)
    }
  }
  return disk
}
