/**
 * The functions with which `TunedFileSystem`, the fast layer for Node, reads file names from the disk. Node would
 * replace each byte of a name that is not valid UTF-8 with U+FFFD. These calls keep the byte, as a lone surrogate (half
 * of a UTF-16 pair): 0xE9 becomes U+DCE9. They are synchronous, and they throw.
 */
import type { DirectoryEntry } from "effect/FileSystem"
import * as NFS from "node:fs"
import * as Names from "../disk/names.ts"
import * as Paths from "../disk/paths.ts"
import { nodeRealPath } from "../disk/realPath.ts"
import { typeOf } from "./calls.ts"
import { hasBytePaths, nativePath } from "./nativePath.ts"

/**
 * Deno cannot return names as bytes, so it replaces each invalid byte with U+FFFD, and the byte is lost. This character
 * marks where that has happened. It is a lone surrogate that prints as U+FFFD but makes `nativePath` throw, so no call
 * can reach the wrong file.
 */
const LOST = "\uD800"

/**
 * Marks the names in which Deno has replaced invalid bytes with U+FFFD, by changing each U+FFFD to `LOST`.
 *
 * A file's real name can contain U+FFFD too. Such a name is left unchanged if `lstat` finds a file with that name and
 * type. A name can then be listed twice: a damaged `a<0xE9>` and a real `a<U+FFFD>` both appear as `a<U+FFFD>`. One is
 * left unchanged, and the other is marked.
 */
const markLost = (path: string, entries: ReadonlyArray<DirectoryEntry>) => {
  const namesKept = new Set<string>()
  const exists = ({ name, type }: DirectoryEntry) => {
    const stats = NFS.lstatSync(Paths.join(path, name), { throwIfNoEntry: false })
    return stats !== undefined && typeOf(stats) === type
  }
  return entries.map((entry) => {
    const { name, type } = entry
    if (!name.includes("\uFFFD")) return entry
    const isDuplicate = namesKept.has(name)
    if (isDuplicate || !exists(entry)) return { name: name.replaceAll("\uFFFD", LOST), type }
    namesKept.add(name)
    return entry
  })
}

/**
 * Lists a directory. A U+FFFD in a name may stand for invalid bytes, so in that case the directory is read again as
 * bytes. Deno cannot do that, so there it marks the damaged names.
 */
export const list = (path: string): Array<DirectoryEntry> => {
  const read = (encoding: BufferEncoding) =>
    NFS.readdirSync(nativePath(path), { withFileTypes: true, encoding }).map((entry) => ({
      name: entry.name,
      type: typeOf(entry)
    }))
  const entries = read("utf8")
  if (!entries.some(({ name }) => name.includes("\uFFFD"))) return entries
  // Latin-1 has one character for each byte, so it loses nothing. The encoding `buffer` would be more direct, but with
  // it Bun omits the entries' types.
  return hasBytePaths
    ? read("latin1").map(({ name, type }) => ({ name: Names.fromBytes(Buffer.from(name, "latin1")), type }))
    : markLost(path, entries)
}

export const readLink = (path: string): string =>
  Names.fromBytes(NFS.readlinkSync(nativePath(path), "buffer"))

/** Resolves a path with the operating system's `realpath`. */
const systemRealPath = (path: string) => Names.fromBytes(NFS.realpathSync.native(nativePath(path), "buffer"))

/** Resolves a path as Effect's `NodeFileSystem` does: with Node's own algorithm, except on Windows. */
export const realPath = (path: string): string => {
  if (Paths.isWindows) return systemRealPath(path)
  // `/dev/stdin` can lead to an anonymous pipe or a socket. The last link in that chain then points to a name such as
  // `pipe:[123]`, which does not exist as a file, and that is not an error.
  let lastLinkLedToPipe = false
  // `nodeRealPath` calls this for each name in the path in turn, and for the names in each link's target.
  const targetIfLink = (candidate: string) => {
    const stats = NFS.lstatSync(nativePath(candidate), { throwIfNoEntry: !lastLinkLedToPipe })
    if (!stats?.isSymbolicLink()) return undefined
    const targetStats = NFS.statSync(nativePath(candidate))
    lastLinkLedToPipe = targetStats.isFIFO() || targetStats.isSocket()
    return readLink(candidate)
  }
  const absolutePath = Paths.isRelative(path) ? Paths.join(systemRealPath("."), path) : path
  // `nodeRealPath` returns `undefined` if Node's algorithm would loop for ever. In that case, ask the operating system.
  return nodeRealPath(absolutePath, targetIfLink) ?? systemRealPath(path)
}
