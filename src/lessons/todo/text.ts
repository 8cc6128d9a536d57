/**
 * Decodes the to-do lesson's file into lines, and encodes them again with the same encoding, byte order mark and
 * line endings.
 */
import * as Option from "effect/Option"

/** A line, and the line ending that it had in the file. A line with no `end` is saved with the file's last ending. */
export interface Line {
  readonly text: string
  readonly end?: string | undefined
}

/** A file's lines, and a function that encodes changed lines in the file's own format. */
export interface DecodedFile {
  readonly lines: ReadonlyArray<Line>
  readonly encode: (lines: ReadonlyArray<Line>) => Uint8Array
}

const BYTE_ORDER_MARK = "\ufeff"
const ESCAPE = "\u001b"

/**
 * Whether decoded bytes look like text. They do not if they contain any of these:
 *
 * - a control character. White space is allowed, and so is ESC, because colour codes use it
 * - U+FFFE, which is a byte order mark decoded in the wrong byte order
 * - `ESC $`, which marks an ISO 2022 encoding
 */
const looksLikeText = (text: string): boolean => {
  const hasControl = /(?!\s)\p{Cc}/u.test(text.replaceAll(ESCAPE, ""))
  return !hasControl && !text.includes("\ufffe") && !text.includes(`${ESCAPE}$`)
}

/**
 * Whether `text` can be stored as a to-do item: one line of text that is not blank. U+FFFD is refused, because Node
 * puts it in place of any bytes of a command-line argument that are not UTF-8.
 */
export const isOneLine = (text: string): boolean =>
  text.trim() !== "" && !/[\r\n\ufffd]/.test(text) && looksLikeText(text)

const utf16 = (littleEndian: boolean) => (text: string) => {
  const view = new DataView(new ArrayBuffer(2 * text.length))
  for (let at = 0; at < text.length; at++) view.setUint16(2 * at, text.charCodeAt(at), littleEndian)
  return new Uint8Array(view.buffer)
}

const encoders = {
  "utf-8": (text: string) => new TextEncoder().encode(text),
  "utf-16le": utf16(true),
  "utf-16be": utf16(false)
}

// Despite its name, `ignoreBOM` keeps a byte order mark in the text.
const decodeStrictly = Option.liftThrowable((label: string, bytes: Uint8Array) =>
  new TextDecoder(label, { fatal: true, ignoreBOM: true }).decode(bytes)
)

const toDecodedFile = (whole: string, encoder: (text: string) => Uint8Array): DecodedFile => {
  const bom = whole.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : ""
  // Each match is a line and its ending, if it has one. `(?!$)` prevents an empty match at the end of the text.
  const found = whole.slice(bom.length).matchAll(/(?!$)([^\r\n]*)(\r\n?|\n)?/g)
  const lines = Array.from(found, ([, text = "", end]) => ({ text, end }))
  // The ending for a line that has none: the last one in the file.
  const defaultEnd = lines.findLast(({ end }) => end)?.end ?? "\n"
  const encode = (changed: ReadonlyArray<Line>) => {
    let previousEnd = ""
    const pieces = changed.map(({ text, end = defaultEnd }) => {
      // Each line keeps its ending, with one exception. If a line ends in CR and the next line is only an LF, the two
      // would be read back as one CRLF, and the empty line would vanish. So the empty line ends in CR instead.
      const wouldMerge = previousEnd === "\r" && text + end === "\n"
      const ending = wouldMerge ? "\r" : end
      previousEnd = ending
      return text + ending
    })
    return encoder(bom + pieces.join(""))
  }
  return { lines, encode }
}

/**
 * Decodes the bytes as UTF-8, UTF-16LE or UTF-16BE. Returns `undefined` unless exactly one of these gives text, because
 * a wrong guess would corrupt the file on saving.
 */
export const decodeLines = (bytes: Uint8Array): DecodedFile | undefined => {
  const candidates = Object.entries(encoders).flatMap(([label, encoder]) =>
    Option.toArray(decodeStrictly(label, bytes))
      // Nearly any bytes decode as UTF-16, so accept UTF-16 only if the text has a byte order mark or a line ending.
      .filter((whole) => looksLikeText(whole) && (label === "utf-8" || /^\ufeff|[\r\n]/.test(whole)))
      .map((whole) => toDecodedFile(whole, encoder))
  )
  return candidates.length === 1 ? candidates[0] : undefined
}
