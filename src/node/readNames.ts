/** The tuned layer's calls that return file names. They keep every byte of a name that is not UTF-8. */
import type { DirectoryEntry } from "effect/FileSystem"
import * as NFS from "node:fs"
import * as Names from "../disk/names.ts"
import * as Paths from "../disk/paths.ts"
import { nodeRealPath } from "../disk/realPath.ts"
import { typeOf } from "./calls.ts"
import { keepsBytes, nativePath } from "./nativePath.ts"

/** Stands for bytes that Deno lost. It prints as U+FFFD, and `nativePath` refuses it. */
const LOST = "\uD800"

/** For Deno: marks the names in which U+FFFD replaced invalid bytes, as opposed to those that really contain it. */
const markLost = (path: string, entries: ReadonlyArray<DirectoryEntry>) => {
  const confirmed = new Set<string>()
  return entries.map(({ name, type }) => {
    if (!name.includes("\uFFFD")) return { name, type }
    const stats = confirmed.has(name)
      ? undefined
      : NFS.lstatSync(Paths.join(path, name), { throwIfNoEntry: false })
    if (stats === undefined || typeOf(stats) !== type) return { name: name.replaceAll("\uFFFD", LOST), type }
    confirmed.add(name)
    return { name, type }
  })
}

export const list = (path: string): Array<DirectoryEntry> => {
  const read = (encoding: BufferEncoding) =>
    NFS.readdirSync(nativePath(path), { withFileTypes: true, encoding }).map((entry) => ({
      name: entry.name,
      type: typeOf(entry)
    }))
  const entries = read("utf8")
  if (!entries.some(({ name }) => name.includes("\uFFFD"))) return entries
  // Latin-1 gives one character for each byte. Buffers would not do, because with them Bun leaves out the types.
  return keepsBytes
    ? read("latin1").map(({ name, type }) => ({ name: Names.fromBytes(Buffer.from(name, "latin1")), type }))
    : markLost(path, entries)
}

export const readLink = (path: string): string =>
  Names.fromBytes(NFS.readlinkSync(nativePath(path), "buffer"))

const systemRealPath = (path: string) => Names.fromBytes(NFS.realpathSync.native(nativePath(path), "buffer"))

/** Resolves a path as the stock layer does: with Node's own algorithm, except on Windows. */
export const realPath = (path: string): string => {
  if (Paths.isWindows) return systemRealPath(path)
  // `/dev/stdin` can lead to an anonymous pipe. The last link then points to a path that does not exist.
  let throwIfNoEntry = true
  const real = nodeRealPath(Paths.isRelative(path) ? Paths.join(systemRealPath("."), path) : path, (here) => {
    if (!NFS.lstatSync(nativePath(here), { throwIfNoEntry })?.isSymbolicLink()) return undefined
    const reached = NFS.statSync(nativePath(here))
    throwIfNoEntry = !reached.isFIFO() && !reached.isSocket()
    return readLink(here)
  })
  return real ?? systemRealPath(path)
}
