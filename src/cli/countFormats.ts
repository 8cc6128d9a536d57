/** The `haskell` and `tree` formats of `count`. Unlike the others, they need all counts before they can print. */
import { baseName, relativeTo } from "../disk/paths.ts"
import type { DirectoryCount } from "../programs/CountEntries.ts"
import type { Style } from "./style.ts"

/** Haskell's names for the characters 0x00 to 0x1F, in order. */
const CONTROL_NAMES =
  "NUL SOH STX ETX EOT ENQ ACK a b t n v f r SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US".split(
    " "
  )

/** Matches a quote, a backslash, or any character that is not printable ASCII. */
const NEEDS_ESCAPE = /["\\]|[^ -~]/gu

/**
 * Haskell's escape for a character, such as `\n` for a newline and `\233` for "é". If the `next` character would be
 * read as part of the escape, the empty escape `\&` separates them: "é1" is `\233\&1`.
 */
const haskellEscape = (character: string, next: string) => {
  const code = character.codePointAt(0) ?? 0
  if (code > 0x7f) return /\d/.test(next) ? `\\${code}\\&` : `\\${code}`
  // A quote or a backslash has no name, and is escaped as itself.
  const name = code === 0x7f ? "DEL" : (CONTROL_NAMES[code] ?? character)
  // `\SO` followed by `H` would be read as the escape `\SOH`.
  return name === "SO" && next === "H" ? "\\SO\\&" : `\\${name}`
}

/** Haskell's `show` for a string. */
const showString = (text: string) => {
  const escaped = text.replace(NEEDS_ESCAPE, (character, index: number) =>
    haskellEscape(character, text.charAt(index + character.length))
  )
  return `"${escaped}"`
}

/** The counts as Haskell prints a list of pairs: `[("src",2),("src/cli",0)]`. */
export const haskell = (counts: ReadonlyArray<DirectoryCount>): string => {
  const pairs = counts.map(({ entries, path }) => `(${showString(path)},${entries})`)
  return `[${pairs.join(",")}]\n`
}

/**
 * The lines to the left of a name, such as `"│   └── "` at depth 2. `hasNextSibling[depth]` says whether a sibling
 * follows this directory. The lower indexes say the same of its ancestors.
 */
const branches = (depth: number, hasNextSibling: ReadonlyArray<boolean>) => {
  if (depth === 0) return ""
  let indent = ""
  for (let level = 1; level < depth; level++) indent += hasNextSibling[level] ? "│   " : "    "
  return indent + (hasNextSibling[depth] ? "├── " : "└── ")
}

const BAR_WIDTH = 20

/**
 * Draws the counts of one root as a tree. They must be in depth-first order. The largest count gets a full bar:
 *
 *     2 ████████████████████ demo
 *     1 ██████████           ├── app
 */
export const tree = (counts: ReadonlyArray<DirectoryCount>, style: Style): string => {
  const root = counts[0]?.path ?? ""
  const relativeToRoot = relativeTo(root)
  const largest = counts.reduce((most, { entries }) => Math.max(most, entries), 1)

  // How a row is drawn depends on the rows below it, so the rows are built from the last to the first.
  const hasNextSibling: Array<boolean> = []
  const rows = counts.toReversed().map(({ entries, path }) => {
    const depth = path === root ? 0 : relativeToRoot(path).split("/").length
    const label = branches(depth, hasNextSibling) + style.path(path === root ? path : baseName(path))
    // Forget the deeper levels, which were this directory's descendants. If this directory has an earlier sibling,
    // that sibling's row will find `true` at this depth.
    hasNextSibling.length = depth
    hasNextSibling[depth] = true

    const number = String(entries).padStart(String(largest).length)
    const bar = "█".repeat(Math.ceil((entries / largest) * BAR_WIDTH)).padEnd(BAR_WIDTH)
    return `${style.number(`${number} ${bar}`)} ${label}\n`
  })
  return rows.reverse().join("")
}
