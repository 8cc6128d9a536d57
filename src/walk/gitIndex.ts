/** Reads the tracked paths from a git index of version 2, 3 or 4. `git help gitformat-index` describes the format. */
import * as Bytes from "effect/Bytes"
import * as Names from "../disk/names.ts"

/**
 * Returns every tracked path and its parent directories, or `undefined` if `index` is not a valid git index.
 * `hashLength` is the length in bytes of the repository's hashes, and `normalize` is applied to each path.
 */
export const trackedPaths = (
  index: Uint8Array,
  hashLength: number,
  normalize: (path: string) => string
): ReadonlySet<string> | undefined => {
  // The header has three fields of 4 bytes: the signature, the version, and the number of entries.
  if (index.length < 12) return undefined
  const view = new DataView(index.buffer, index.byteOffset, index.length)
  const version = view.getUint32(4)
  if (Names.fromBytes(index.subarray(0, 4)) !== "DIRC" || version < 2 || version > 4) return undefined

  const paths = new Set<string>()
  let name: Uint8Array = new Uint8Array()
  let offset = 12
  for (let entriesLeft = view.getUint32(8); entriesLeft > 0; entriesLeft--) {
    const entryStart = offset
    // Skip 40 bytes of stat data, the hash and the flags. The flags take 2 bytes, or 4 if the "extended" bit is set.
    offset += 40 + hashLength
    offset += (index[offset] ?? 0) & 0x40 ? 4 : 2

    // Versions 2 and 3 store the whole name. Version 4 stores how many bytes to drop from the end of the previous name,
    // and then the bytes to append. That count has 7 bits in each byte, and the top bit is set if more follow. Unlike
    // in most such encodings, 1 is added to the value so far before each further byte.
    //
    // Here `name` is still the previous name, all of which versions 2 and 3 drop.
    let dropCount = name.length
    if (version === 4) {
      dropCount = (index[offset] ?? 0) & 0x7f
      while ((index[offset++] ?? 0) & 0x80) dropCount = ((dropCount + 1) << 7) | ((index[offset] ?? 0) & 0x7f)
    }
    const nameEnd = index.indexOf(0, offset)
    if (nameEnd < 0) return undefined
    name = Bytes.concat([name.subarray(0, name.length - dropCount), index.subarray(offset, nameEnd)])
    // One zero byte ends the name. Versions 2 and 3 add more, until the entry's length is a multiple of 8.
    offset = version === 4 ? nameEnd + 1 : entryStart + ((nameEnd - entryStart + 8) & ~7)

    // For `a/b/c`, add `a/b/c`, `a/b` and `a`.
    let path = normalize(Names.fromBytes(name))
    while (path !== "" && !paths.has(path)) {
      paths.add(path)
      path = path.slice(0, Math.max(0, path.lastIndexOf("/")))
    }
  }
  return paths
}
