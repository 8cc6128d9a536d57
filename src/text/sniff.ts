/** Detects whether a file is text, and which encoding it has. Only the head is examined: the first 8 KiB. */
import * as Utf8 from "../disk/utf8.ts"
import { prefilter } from "./prefilter.ts"
import { findClearUtf8 } from "./windows1252.ts"

/** The size of the head. */
export const HEAD_BYTES = 8192

/**
 * The encoding that was detected from the head. A stray byte is one that is not valid UTF-8. `undecided` means that
 * the head has a few stray bytes and nothing that is clearly UTF-8, so the encoding depends on the rest of the file.
 */
export type Detected =
  | "utf-8"
  | "utf-8 with stray bytes"
  | "undecided"
  | "windows-1252"
  | "utf-16le"
  | "utf-16be"

/** Why a file is not text. */
export interface Binary {
  readonly reason: string
}

const NUL: Binary = { reason: "it holds a NUL byte" }
const CONTROLS: Binary = { reason: "it is rich in control bytes" }
export const PDF: Binary = { reason: "it is a PDF" }

/**
 * A head with more stray bytes than this is windows-1252, unless it has at least as many valid multi-byte UTF-8
 * sequences as stray bytes.
 */
const MAX_STRAYS = 3

/** Whether this is a control code that text does not use. Text uses 0x08 to 0x0D, Ctrl-Z and escape. */
const isControl = (code: number) =>
  code < 0x20 && (code < 0x08 || code > 0x0d) && code !== 0x1a && code !== 0x1b

/** Whether the file is a PDF. This needs its own test, because the whole head of a PDF can be plain ASCII. */
const isPdf = (head: Uint8Array) =>
  head[0] === 0x25 && /^%PDF-\d\.\d/.test(String.fromCharCode(...head.subarray(0, 8)))

/** Whether `head` has a NUL character when it is read as UTF-16, in either byte order. */
export const hasUtf16Nul = (head: Uint8Array): boolean =>
  head.some((byte, at) => byte === 0 && at % 2 === 0 && head[at + 1] === 0)

/** Drops an incomplete UTF-8 character from the end of the head, unless the file ends there too. */
const wholeCharacters = (head: Uint8Array) =>
  head.length < HEAD_BYTES ? head : head.subarray(0, Utf8.wholeLength(head))

const isLowerCaseOrSpace = (byte: number) => byte === 0x20 || (byte >= 0x61 && byte <= 0x7a)

/** Whether the head, apart from its NULs, is UTF-8 or looks like Latin text with one byte per character. */
const is8BitText = (head: Uint8Array) => {
  if (head.some((byte) => byte > 0 && isControl(byte))) return false
  if (Utf8.decodeValid(wholeCharacters(head)) !== undefined) return true
  const pairs = head.filter((byte, at) => isLowerCaseOrSpace(byte) && isLowerCaseOrSpace(head[at ^ 1] ?? 0))
  return pairs.length * 3 > head.length
}

/** Counts the Latin characters in the head, read as UTF-16. Returns 0 if it is not plausible text in this byte order. */
const utf16Score = (head: Uint8Array, { littleEndian }: { readonly littleEndian: boolean }) => {
  if (head.length % 2 === 1) return 0
  const view = new DataView(head.buffer, head.byteOffset, head.length)
  let latinCount = 0
  let spaces = 0
  let inSurrogatePair = false
  for (let at = 0; at < head.length; at += 2) {
    const unit = view.getUint16(at, littleEndian)
    if (isControl(unit) || inSurrogatePair !== ((unit & 0xfc00) === 0xdc00)) return 0
    inSurrogatePair = (unit & 0xfc00) === 0xd800
    if (unit < 0x100) latinCount++
    if (unit === 0x20 || unit === 0x0a || unit === 0x0d) spaces++
  }
  const units = head.length / 2
  if (latinCount * 2 > units) return latinCount
  // Text in a non-Latin script is recognised by its spaces and line ends. 8-bit text with a few NULs can appear to
  // have those too, so it is ruled out separately.
  return spaces * 200 >= units && !is8BitText(head) ? latinCount : 0
}

/** Chooses between UTF-8 and windows-1252, by counting valid sequences and stray bytes. */
export const utf8OrWindows1252 = (head: Uint8Array): Detected => {
  const bytes = wholeCharacters(head)
  let [sequences, strays] = [0, 0]
  for (let at = 0; at < bytes.length;) {
    const length = Utf8.sequenceLength(bytes, at)
    if (length === 0) strays++
    if (length > 1) sequences++
    at += length || 1
  }
  if (strays === 0) return "utf-8"
  if (
    Utf8.hasByteOrderMark(bytes) ||
    (strays <= Math.max(sequences, MAX_STRAYS) && findClearUtf8(bytes) < bytes.length)
  )
    return "utf-8 with stray bytes"
  return strays > MAX_STRAYS ? "windows-1252" : "undecided"
}

/** Detects the encoding, or says why the file is binary. `head` is shorter than `HEAD_BYTES` only if the file is. */
export const sniff = (head: Uint8Array): Detected | Binary => {
  if (isPdf(head)) return PDF
  if (prefilter().isPlainAscii(head)) return "utf-8"
  const bom = ((head[0] ?? 0) << 8) | (head[1] ?? 0)
  if (bom === 0xfffe || bom === 0xfeff)
    return hasUtf16Nul(head) ? NUL : bom === 0xfffe ? "utf-16le" : "utf-16be"
  if (head.includes(0)) {
    const littleEndianScore = utf16Score(head, { littleEndian: true })
    const bigEndianScore = utf16Score(head, { littleEndian: false })
    return littleEndianScore === bigEndianScore
      ? NUL
      : littleEndianScore > bigEndianScore
        ? "utf-16le"
        : "utf-16be"
  }
  if (Utf8.decodeValid(wholeCharacters(head)) !== undefined) return "utf-8"
  const encoding = utf8OrWindows1252(head)
  const mayBeBinary = encoding !== "utf-8" && !Utf8.hasByteOrderMark(head)
  return mayBeBinary && head.filter(isControl).length * 32 > head.length ? CONTROLS : encoding
}
