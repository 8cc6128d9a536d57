/** Reads the tracked paths from a git index of version 2, 3 or 4. `git help gitformat-index` describes the format. */
import * as Bytes from "effect/Bytes"
import * as Names from "../disk/names.ts"

/** Returns every tracked path and its parent directories, or `undefined` if `index` is not a valid git index. */
export const trackedPaths = (
  index: Uint8Array,
  hashLength: number,
  normalize: (path: string) => string
): ReadonlySet<string> | undefined => {
  if (index.length < 12) return undefined
  const view = new DataView(index.buffer, index.byteOffset, index.length)
  const version = view.getUint32(4)
  if (Names.fromBytes(index.subarray(0, 4)) !== "DIRC" || version < 2 || version > 4) return undefined

  const paths = new Set<string>()
  let name: Uint8Array = new Uint8Array()
  let at = 12
  for (let entriesLeft = view.getUint32(8); entriesLeft > 0; entriesLeft--) {
    const start = at
    // Skip the stat data, the hash and the flags. The flags take 2 bytes, or 4 if the "extended" bit is set.
    at += 40 + hashLength
    at += (index[at] ?? 0) & 0x40 ? 4 : 2
    // Version 4 stores how many bytes to drop from the end of the previous name, and then the bytes to append.
    let drop = name.length
    if (version === 4) {
      for (drop = (index[at] ?? 0) & 0x7f; (index[at++] ?? 0) & 0x80;) {
        drop = ((drop + 1) << 7) | ((index[at] ?? 0) & 0x7f)
      }
    }
    const end = index.indexOf(0, at)
    if (end < 0) return undefined
    name = Bytes.concat([name.subarray(0, name.length - drop), index.subarray(at, end)])
    at = version === 4 ? end + 1 : start + ((end - start + 8) & ~7)

    for (let path = normalize(Names.fromBytes(name)); path !== "" && !paths.has(path);) {
      paths.add(path)
      path = path.slice(0, Math.max(0, path.lastIndexOf("/")))
    }
  }
  return paths
}
