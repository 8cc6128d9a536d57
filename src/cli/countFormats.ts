/** The `haskell` and `tree` formats of `count`. Unlike the others, they need all counts before they can print. */
import { baseName, relativeTo } from "../disk/paths.ts"
import type { DirectoryCount } from "../programs/CountEntries.ts"
import type { Style } from "./style.ts"

/** Haskell's escapes for the characters 0x00 to 0x1F. */
const CONTROLS =
  "NUL SOH STX ETX EOT ENQ ACK a b t n v f r SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US".split(
    " "
  )

/** Haskell's `show` for a string. `\&` ends an escape that the next character would otherwise continue. */
const showString = (text: string) => {
  const escaped = text.replace(/[^ -~]|["\\]/gu, (character, at: number) => {
    const code = character.codePointAt(0) ?? 0
    const next = text.charAt(at + character.length)
    if (code > 0x7f) return `\\${code}${/\d/.test(next) ? "\\&" : ""}`
    return `\\${code === 0x7f ? "DEL" : (CONTROLS[code] ?? character)}${code === 0x0e && next === "H" ? "\\&" : ""}`
  })
  return `"${escaped}"`
}

export const haskell = (counts: ReadonlyArray<DirectoryCount>): string =>
  `[${counts.map(({ entries, path }) => `(${showString(path)},${entries})`).join(",")}]\n`

const BAR_WIDTH = 20

/** Draws the counts of one root as a tree, with a bar for each directory. The largest count gets a full bar. */
export const tree = (counts: ReadonlyArray<DirectoryCount>, style: Style): string => {
  const relative = relativeTo(counts[0]?.path ?? "")
  const rows = counts.map(({ entries, path }, index) => ({
    entries,
    name: index === 0 ? path : baseName(path),
    depth: index === 0 ? 0 : relative(path).split("/").length
  }))
  const largest = rows.reduce((most, { entries }) => Math.max(most, entries), 1)

  // A branch is drawn differently if a sibling follows it, so the rows are built from the last to the first.
  const hasNextSibling: Array<boolean> = []
  const lines = rows.toReversed().map(({ depth, entries, name }) => {
    const indent = Array.from({ length: depth - 1 }, (_, level) => (hasNextSibling[level] ? "│   " : "    "))
    const branch = depth === 0 ? "" : hasNextSibling[depth - 1] ? "├── " : "└── "
    hasNextSibling.length = depth
    if (depth > 0) hasNextSibling[depth - 1] = true
    const bar = "█".repeat(Math.ceil((entries / largest) * BAR_WIDTH)).padEnd(BAR_WIDTH)
    return `${style.number(`${String(entries).padStart(String(largest).length)} ${bar}`)} ${indent.join("")}${branch}${style.path(name)}\n`
  })
  return lines.reverse().join("")
}
