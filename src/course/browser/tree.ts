/** The directory tree that the reader edits on the `count-entries` page, and that the lesson's programs walk. */
import * as Result from "effect/Result"
import { MemoryFileSystem } from "treetell"
import { example } from "../../lessons/setUp.ts"

/** `locked` is a folder that cannot be read: reading it fails with `PermissionDenied`. */
export type Kind = "file" | "folder" | "locked"

/** Every file and folder, by a path such as `example/A/1.txt`. */
export type Tree = ReadonlyMap<string, Kind>

export const root = "example"

/**
 * Adds a path below the root, with any missing parent folders. A path that ends in `/` is a folder.
 * A failure is a message for the reader.
 */
export const add = (tree: Tree, typedPath: string): Result.Result<Tree, string> => {
  const names = typedPath.split("/").filter((name) => name !== "")
  if (names.length === 0) return Result.fail("Type a name, such as A/4.txt, or D/ for a folder.")
  const invalid = names.find(
    (name) => name === "." || name === ".." || name.includes("\0") || !name.isWellFormed()
  )
  if (invalid !== undefined) return Result.fail(`${JSON.stringify(invalid)} cannot be a name.`)
  if (names.some((name) => new TextEncoder().encode(name).length > 255))
    return Result.fail("A name has at most 255 bytes.")
  if (names.length > 6) return Result.fail("A path has at most six levels.")
  const newTree = new Map(tree)
  let path = root
  for (const [depth, name] of names.entries()) {
    if (newTree.get(path) === "file") return Result.fail(`${path} is a file, so nothing can be inside it.`)
    path = `${path}/${name}`
    const isFolder = depth < names.length - 1 || typedPath.endsWith("/")
    if (!newTree.has(path)) newTree.set(path, isFolder ? "folder" : "file")
  }
  return tree.has(path) ? Result.fail(`${path} is there already.`) : Result.succeed(newTree)
}

/** Removes a path and everything below it. */
export const remove = (tree: Tree, path: string): Tree =>
  new Map([...tree].filter(([other]) => !`${other}/`.startsWith(`${path}/`)))

export const toggleLock = (tree: Tree, folder: string): Tree =>
  new Map(tree).set(folder, tree.get(folder) === "locked" ? "folder" : "locked")

export const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")))

/** A folder's entries, in the order in which the lesson visits them. */
export const childrenOf = (tree: Tree, folder: string): Array<string> =>
  [...tree.keys()].filter((path) => parentOf(path) === folder).toSorted()

/** The example tree of the lesson. */
export const initial: Tree = Object.keys(example).reduce<Tree>(
  (tree, path) => Result.getOrThrow(add(tree, path.slice(root.length))),
  new Map([[root, "folder"]])
)

/** Converts the tree for `MemoryFileSystem.layer`, where a folder's path ends in `/`. Every file is empty. */
export const toFiles = (tree: Tree): MemoryFileSystem.Files =>
  Object.fromEntries(
    [...tree].map(([path, kind]) => [
      kind === "file" ? path : `${path}/`,
      kind === "locked" ? MemoryFileSystem.failing("PermissionDenied") : ""
    ])
  )
