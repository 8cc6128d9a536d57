/** How paths, lines and numbers are displayed: unchanged in a pipe, and escaped and coloured on a terminal. */
import * as ByteSize from "effect/ByteSize"

/** Formats each kind of value for stdout. `text` is a line of a file, and `match` is the part of it that matched. */
export interface Style {
  readonly path: (path: string) => string
  readonly text: (line: string) => string
  readonly number: (value: number | string) => string
  readonly match: (text: string) => string
  /**
   * An uncoloured style, for output that programs read, such as that of `--null`. It is needed, and present, only if
   * `FORCE_COLOR` colours a pipe.
   */
  readonly machineReadable?: Style
}

const SHORT_ESCAPES: Partial<Record<string, string>> = { "\t": "\\t", "\n": "\\n", "\r": "\\r" }

/**
 * Makes text safe for a terminal. It escapes:
 *
 * - control characters, such as ESC, which becomes `\x1b`;
 * - bytes that are not UTF-8, which a string holds as U+DC80 to U+DCFF, and which become `\x80` to `\xff`;
 * - bidirectional controls, such as `\u202e`, which can reorder text.
 */
export const escape = (text: string): string =>
  text.replace(/[\p{Cc}\uDC80-\uDCFF\u202A-\u202E\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0)
    const isAsciiOrRawByte = code < 0x80 || code > 0xdc00
    return SHORT_ESCAPES[character] ?? (isAsciiOrRawByte ? `\\x${hex(code & 0xff, 2)}` : `\\u${hex(code, 4)}`)
  })

const hex = (code: number, digits: number) => code.toString(16).padStart(digits, "0")

const unchanged = (text: string) => text

const plain: Style = { path: unchanged, text: unchanged, number: String, match: unchanged }

/** Like `escape`, but keeps tabs. */
const escapeLine = (line: string) => line.split("\t").map(escape).join("\t")

const escaped: Style = { path: escape, text: escapeLine, number: String, match: escapeLine }

const ANSI = { magenta: "35", green: "32", boldRed: "1;31" }

const paint = (code: string, text: string) => `\x1b[${code}m${text}\x1b[0m`

/** The style for stdout. A terminal can be without colour (`NO_COLOR`), and a pipe can have it (`FORCE_COLOR`). */
export const styleFor = ({ colour, terminal }: Record<"colour" | "terminal", boolean>): Style => {
  const base = terminal ? escaped : plain
  if (!colour) return base
  return {
    path: (path) => paint(ANSI.magenta, base.path(path)),
    text: base.text,
    number: (value) => paint(ANSI.green, String(value)),
    match: (found) => paint(ANSI.boldRed, base.match(found)),
    ...(!terminal && { machineReadable: plain })
  }
}

/** Formats a size with a unit, such as "1.5 MiB". */
export const humanBytes = (bytes: number): string => ByteSize.format(ByteSize.bytes(bytes), { precision: 1 })

/** Formats a number with its noun, as in "1 file" and "2 files". */
export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count} ${count === 1 ? noun : plural}`
