/**
 * Passes file names that are not UTF-8 to `node:fs`. In treetell's strings, each invalid byte of such a name is stored
 * as a lone surrogate (half of a UTF-16 pair): the byte 0xE9 is U+DCE9. Node would replace a lone surrogate with
 * U+FFFD, so the name must be passed to Node as bytes.
 */
import { Buffer } from "node:buffer"
import * as Names from "../disk/names.ts"

/**
 * Whether the runtime keeps the bytes of a name that is not UTF-8. Deno does not: it replaces an invalid byte with
 * U+FFFD, and so would reach a different file.
 */
export const hasBytePaths: boolean = process.versions["deno"] === undefined

/** Returns `path` itself, or its bytes if it has a lone surrogate. On Deno, such a path throws `EILSEQ`. */
export const nativePath = (path: string): string | Buffer => {
  if (path.isWellFormed()) return path
  if (hasBytePaths) return Buffer.from(Names.toBytes(path))
  throw Object.assign(new Error("the name is not UTF-8, which Deno cannot handle (Node and Bun can)"), {
    code: "EILSEQ"
  })
}
