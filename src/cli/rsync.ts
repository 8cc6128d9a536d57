/** Creates the patterns of `clean --format rsync`. */
import { relativeTo } from "../disk/paths.ts"

// A pattern cannot contain a line break. Each of these character classes matches one, by excluding every other byte.
const LINE_BREAKS = { "\n": "[!\x01-\x09\x0b-\uDCFF]", "\r": "[!\x01-\x0c\x0e-\uDCFF]" }

/** The pattern for `rsync -a --exclude-from=FILE root/ DEST/` that matches `path` and nothing else. */
export const excludePattern = (root: string, path: string, isFolder: boolean): string => {
  const pattern = `/${relativeTo(root)(path)}${isFolder ? "/" : ""}`
  // rsync treats a backslash as an escape only in a pattern that has a wildcard.
  if (!/[*?[\n\r]/.test(pattern)) return pattern
  return pattern.replace(/[*?[\\\n\r]/g, (it) => (it === "\n" || it === "\r" ? LINE_BREAKS[it] : `\\${it}`))
}
