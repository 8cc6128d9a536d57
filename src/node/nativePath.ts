import { Buffer } from "node:buffer"
import * as Names from "../disk/names.ts"

/**
 * Whether the runtime keeps the bytes of a name that is not UTF-8. Deno does not: it replaces an invalid byte with
 * U+FFFD, and so would reach a different file.
 */
export const keepsBytes: boolean = process.versions["deno"] === undefined

/** Prepares a path for `node:fs`, which needs it as bytes if it is not UTF-8. */
export const nativePath = (path: string): string | Buffer => {
  if (path.isWellFormed()) return path
  if (keepsBytes) return Buffer.from(Names.toBytes(path))
  throw Object.assign(new Error("the name is not UTF-8, which Deno cannot handle (Node and Bun can)"), {
    code: "EILSEQ"
  })
}
