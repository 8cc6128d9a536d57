/**
 * Detects whether a file is text, and which encoding it has, for `scan.ts`. `sniff`, at the end, is the entry point.
 *
 * Only the head is examined: the file's first 8 KiB. A stray byte is one that is not part of valid UTF-8.
 */
import * as Utf8 from "../disk/utf8.ts"
import { prefilter } from "./prefilter.ts"
import { findLikelyUtf8 } from "./windows1252.ts"

/** The size of the head. */
export const HEAD_BYTES = 8192

/**
 * What was detected in a text that is not UTF-16. `undecided` means that the head has a few stray bytes, and no
 * multi-byte character that shows it to be UTF-8. The rest of the file then decides between UTF-8 and windows-1252.
 */
export type EightBit = "utf-8" | "undecided" | "windows-1252"

/** Why a file is not text. */
export interface Binary {
  readonly reason: string
}

const NUL: Binary = { reason: "it holds a NUL byte" }
const CONTROLS: Binary = { reason: "it is rich in control bytes" }
export const PDF: Binary = { reason: "it is a PDF" }

/** UTF-8 text may have a few errors, so this many stray bytes are always tolerated. */
const TOLERATED_STRAYS = 3

/** Whether this is a control code that text does not use. Text uses 0x08 to 0x0D, Ctrl-Z and escape. */
const isControl = (code: number) =>
  code < 0x20 && (code < 0x08 || code > 0x0d) && code !== 0x1a && code !== 0x1b

/** Whether the file is a PDF. This needs its own test, because the whole head of a PDF can be plain ASCII. */
const isPdf = (head: Uint8Array) =>
  // 0x25 is `%`. Testing it first avoids creating a string for every file.
  head[0] === 0x25 && /^%PDF-\d\.\d/.test(String.fromCharCode(...head.subarray(0, 8)))

/** Whether `head` has a NUL character when it is read as UTF-16, in either byte order. */
export const hasUtf16Nul = (head: Uint8Array): boolean =>
  head.some((byte, at) => byte === 0 && at % 2 === 0 && head[at + 1] === 0)

/** Drops an incomplete UTF-8 character from the end of the head, unless the file ends there too. */
const wholeCharacters = (head: Uint8Array) =>
  head.length < HEAD_BYTES ? head : head.subarray(0, Utf8.completeLength(head))

const isLowerCaseOrSpace = (byte: number) => byte === 0x20 || (byte >= 0x61 && byte <= 0x7a)

/**
 * Whether the head, apart from its NULs, is UTF-8 or looks like Latin text with one byte per character. Such a head
 * must not be mistaken for UTF-16.
 */
const is8BitText = (head: Uint8Array) => {
  if (head.some((byte) => byte > 0 && isControl(byte))) return false
  if (Utf8.decodeValid(wholeCharacters(head)) !== undefined) return true
  // Take the bytes in pairs, as UTF-16 does, and look for pairs in which each byte is a lower-case letter or a space.
  // They are common in 8-bit prose (`th`, `e `), and rare in UTF-16. The head is 8-bit text if they make up over a
  // third of it. `at ^ 1` is the index of the pair's other byte.
  const paired = head.filter((byte, at) => isLowerCaseOrSpace(byte) && isLowerCaseOrSpace(head[at ^ 1] ?? 0))
  return paired.length * 3 > head.length
}

/**
 * Scores the head as UTF-16 in one byte order, so that `sniff` can pick the order that scores higher. The score is the
 * number of Latin-1 characters, spaces included, or 0 if the head is not plausible text in that byte order.
 */
const utf16Score = (head: Uint8Array, { littleEndian }: { readonly littleEndian: boolean }) => {
  if (head.length % 2 === 1) return 0
  const view = new DataView(head.buffer, head.byteOffset, head.length)
  let latinCount = 0
  let spaces = 0
  let inSurrogatePair = false
  for (let at = 0; at < head.length; at += 2) {
    const unit = view.getUint16(at, littleEndian)
    // A low surrogate (0xDC00 to 0xDFFF) must follow a high one (0xD800 to 0xDBFF), and appear nowhere else.
    const isLowSurrogate = (unit & 0xfc00) === 0xdc00
    if (isControl(unit) || isLowSurrogate !== inSurrogatePair) return 0
    inSurrogatePair = (unit & 0xfc00) === 0xd800
    if (unit < 0x100) latinCount++
    if (unit === 0x20 || unit === 0x0a || unit === 0x0d) spaces++
  }
  const units = head.length / 2
  // In a Latin script, more than half of the characters are Latin-1.
  if (latinCount * 2 > units) return latinCount
  // Accept text in another script if at least 1 character in 200 is a space or a line end. Those are Latin-1, so
  // `latinCount` is then above 0. But reject 8-bit text that has a NUL after a space, because those bytes, 20 00, also
  // read as a UTF-16 space.
  return spaces * 200 >= units && !is8BitText(head) ? latinCount : 0
}

/** Chooses between UTF-8 and windows-1252, by counting valid multi-byte sequences and stray bytes. */
export const utf8OrWindows1252 = (head: Uint8Array): EightBit => {
  const bytes = wholeCharacters(head)
  let sequences = 0
  let strays = 0
  for (let at = 0; at < bytes.length;) {
    // The length is 0 for a stray byte, and 1 for ASCII.
    const length = Utf8.sequenceLength(bytes, at)
    if (length === 0) strays++
    if (length > 1) sequences++
    at += length || 1
  }
  if (strays === 0) return "utf-8"
  const hasFewStrays = strays <= sequences || strays <= TOLERATED_STRAYS
  // windows-1252 text can contain a valid sequence by accident, so look for one that is probably real. `findLikelyUtf8`
  // returns its offset, or the length if there is none.
  const isMostlyUtf8 = hasFewStrays && findLikelyUtf8(bytes) < bytes.length
  if (isMostlyUtf8 || Utf8.hasByteOrderMark(bytes)) return "utf-8"
  return strays > TOLERATED_STRAYS ? "windows-1252" : "undecided"
}

/**
 * Detects the encoding, or says why the file is binary. `head` is the first `HEAD_BYTES` bytes, or the whole file if
 * that is shorter.
 */
export const sniff = (head: Uint8Array): EightBit | "utf-16le" | "utf-16be" | Binary => {
  if (isPdf(head)) return PDF
  if (prefilter().isPlainAscii(head)) return "utf-8"
  // A UTF-16 byte order mark is FF FE or FE FF.
  const firstTwoBytes = ((head[0] ?? 0) << 8) | (head[1] ?? 0)
  if (firstTwoBytes === 0xfffe) return hasUtf16Nul(head) ? NUL : "utf-16le"
  if (firstTwoBytes === 0xfeff) return hasUtf16Nul(head) ? NUL : "utf-16be"
  // A NUL byte means either UTF-16 without a byte order mark, or a binary file.
  if (head.includes(0)) {
    const littleEndianScore = utf16Score(head, { littleEndian: true })
    const bigEndianScore = utf16Score(head, { littleEndian: false })
    // A tie, usually 0 to 0, means that neither byte order looks like text.
    if (littleEndianScore === bigEndianScore) return NUL
    return littleEndianScore > bigEndianScore ? "utf-16le" : "utf-16be"
  }
  if (Utf8.decodeValid(wholeCharacters(head)) !== undefined) return "utf-8"
  // The head has stray bytes. It is binary if over 1 byte in 32 is a control code, unless it has a byte order mark.
  const isBinary = !Utf8.hasByteOrderMark(head) && head.filter(isControl).length * 32 > head.length
  return isBinary ? CONTROLS : utf8OrWindows1252(head)
}
