/**
 * Decodes UTF-8 that may contain stray bytes, which belong to no valid sequence. Such bytes occur in file names
 * and in text that is really in another encoding.
 *
 * A sequence encodes one character. It is a lead byte, then up to three continuation bytes:
 *
 * | Byte     | Role                                   |
 * | -------- | -------------------------------------- |
 * | 00 to 7F | ASCII, a sequence by itself            |
 * | 80 to BF | continuation                           |
 * | C2 to DF | lead of 2 bytes, for U+0080 and above  |
 * | E0 to EF | lead of 3 bytes, for U+0800 and above  |
 * | F0 to F4 | lead of 4 bytes, for U+10000 and above |
 */

const isContinuation = (byte: number) => byte >= 0x80 && byte <= 0xbf

/** The length of the sequence that the non-ASCII byte `lead` begins. */
const expectedLength = (lead: number) => {
  if (lead >= 0xf0) return 4
  return lead >= 0xe0 ? 3 : 2
}

/** The length of the valid sequence at offset `at`, or 0 if there is none. */
export const sequenceLength = (bytes: Uint8Array, at: number): number => {
  const lead = bytes[at] ?? 0
  if (lead < 0x80) return 1
  if (lead < 0xc2 || lead > 0xf4) return 0
  const second = bytes[at + 1] ?? 0
  // An overlong sequence encodes a character that has a shorter sequence.
  const isOverlong = (lead === 0xe0 && second < 0xa0) || (lead === 0xf0 && second < 0x90)
  const isSurrogate = lead === 0xed && second >= 0xa0
  const isBeyondUnicode = lead === 0xf4 && second >= 0x90
  if (isOverlong || isSurrogate || isBeyondUnicode) return 0
  const length = expectedLength(lead)
  for (let i = 1; i < length; i++) if (!isContinuation(bytes[at + i] ?? 0)) return 0
  return length
}

export const isAscii = (text: string): boolean => !/[\x80-\uFFFF]/.test(text)

/** Whether `bytes` begin with the UTF-8 byte order mark. */
export const hasByteOrderMark = (bytes: Uint8Array): boolean =>
  bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf

/** The length of `bytes`, not counting a last character that is cut off, as when a chunk ends within a character. */
export const completeLength = (bytes: Uint8Array): number => {
  // Look backwards for the last lead byte. An incomplete sequence has at most 3 bytes.
  for (let tailLength = 1; tailLength <= 3; tailLength++) {
    const byte = bytes[bytes.length - tailLength] ?? 0
    if (isContinuation(byte)) continue
    const isIncomplete = byte >= 0x80 && tailLength < expectedLength(byte)
    return isIncomplete ? bytes.length - tailLength : bytes.length
  }
  return bytes.length
}

/** Returns the offset of the first stray byte at or after `at`, or `bytes.length` if there is none. */
export const nextStray = (bytes: Uint8Array, at: number): number => {
  while (at < bytes.length) {
    const length = sequenceLength(bytes, at)
    if (length === 0) break
    at += length
  }
  return at
}

/** Decodes invalid bytes as U+FFFD, and keeps a byte order mark in the text. */
const lenientDecoder = new TextDecoder("utf-8", { ignoreBOM: true })

/** Decodes `bytes`, or returns `undefined` if they contain a stray byte. */
export const decodeValid = (bytes: Uint8Array): string | undefined => {
  const text = lenientDecoder.decode(bytes)
  // U+FFFD may also be a real character of the text, so check the bytes.
  return text.includes("\uFFFD") && nextStray(bytes, 0) < bytes.length ? undefined : text
}

/** Decodes `bytes`, and replaces each stray byte with `stray(byte)`. */
export const decode = (bytes: Uint8Array, stray: (byte: number) => string): string => {
  let text = ""
  let at = 0
  while (at < bytes.length) {
    const end = nextStray(bytes, at)
    if (end > at) text += lenientDecoder.decode(bytes.subarray(at, end))
    if (end < bytes.length) text += stray(bytes[end] ?? 0)
    at = end + 1
  }
  return text
}

const encoder = new TextEncoder()

/** The length of `text` in UTF-8. */
export const byteLength = (text: string): number => encoder.encode(text).length
