/**
 * The calls of `TunedFileSystem` that return file names. Node would replace each byte of a name that is not valid UTF-8
 * with U+FFFD. These calls keep the byte, as the lone surrogate U+DC00 + byte. They are synchronous, and they throw.
 */
import type { DirectoryEntry } from "effect/FileSystem"
import * as NFS from "node:fs"
import * as Names from "../disk/names.ts"
import * as Paths from "../disk/paths.ts"
import { nodeRealPath } from "../disk/realPath.ts"
import { typeOf } from "./calls.ts"
import { keepsBytes, nativePath } from "./nativePath.ts"

/**
 * The character that marks where Deno has lost a name's bytes. It is a lone surrogate that prints as U+FFFD but makes
 * `nativePath` throw, so no call can reach the wrong file.
 */
const LOST = "\uD800"

/**
 * For Deno: puts `LOST` in the names where U+FFFD replaced invalid bytes. A name really contains U+FFFD if `lstat`
 * finds a file of that name and type. If several entries are listed under that name, only one can be that file.
 */
const markLost = (path: string, entries: ReadonlyArray<DirectoryEntry>) => {
  const genuineNames = new Set<string>()
  return entries.map(({ name, type }) => {
    if (!name.includes("\uFFFD")) return { name, type }
    const stats = genuineNames.has(name)
      ? undefined
      : NFS.lstatSync(Paths.join(path, name), { throwIfNoEntry: false })
    if (stats === undefined || typeOf(stats) !== type) return { name: name.replaceAll("\uFFFD", LOST), type }
    genuineNames.add(name)
    return { name, type }
  })
}

/** Lists a directory. If a name has U+FFFD, which may replace invalid bytes, it lists the directory again as bytes. */
export const list = (path: string): Array<DirectoryEntry> => {
  const read = (encoding: BufferEncoding) =>
    NFS.readdirSync(nativePath(path), { withFileTypes: true, encoding }).map((entry) => ({
      name: entry.name,
      type: typeOf(entry)
    }))
  const entries = read("utf8")
  if (!entries.some(({ name }) => name.includes("\uFFFD"))) return entries
  // Latin-1 has one character for each byte. The encoding `buffer` is no use, because Bun then omits the types.
  return keepsBytes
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
  // `/dev/stdin` can lead to an anonymous pipe or a socket. The last link then points to a path that does not exist,
  // which must not be an error.
  let throwIfNoEntry = true
  const targetIfLink = (candidate: string) => {
    if (!NFS.lstatSync(nativePath(candidate), { throwIfNoEntry })?.isSymbolicLink()) return undefined
    const targetStats = NFS.statSync(nativePath(candidate))
    throwIfNoEntry = !targetStats.isFIFO() && !targetStats.isSocket()
    return readLink(candidate)
  }
  const absolutePath = Paths.isRelative(path) ? Paths.join(systemRealPath("."), path) : path
  // Where Node's algorithm would loop for ever, `nodeRealPath` returns `undefined`, and the system decides.
  return nodeRealPath(absolutePath, targetIfLink) ?? systemRealPath(path)
}
