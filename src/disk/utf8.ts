/**
 * Decodes UTF-8 that may contain stray bytes, which belong to no valid sequence. Such bytes occur in file names
 * and in text that is really in another encoding.
 */

/** The length of the valid sequence at `at`, or 0 if there is none. */
export const sequenceLength = (bytes: Uint8Array, at: number): number => {
  const lead = bytes[at] ?? 0
  if (lead < 0x80) return 1
  const length = lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0
  // The second byte's range rules out overlong forms, surrogates and anything past U+10FFFF.
  const low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80
  const high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf
  for (let i = 1; i < length; i++) {
    const byte = bytes[at + i] ?? 0
    if (i === 1 ? byte < low || byte > high : (byte & 0xc0) !== 0x80) return 0
  }
  return length
}

export const isAscii = (text: string): boolean => !/[\x80-\uFFFF]/.test(text)

/** Whether `bytes` begin with the UTF-8 byte order mark. */
export const hasByteOrderMark = (bytes: Uint8Array): boolean =>
  bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf

/** The length of `bytes` without an incomplete sequence at the end. */
export const wholeLength = (bytes: Uint8Array): number => {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes[bytes.length - back] ?? 0
    if (byte < 0x80) break
    if (byte >= 0xc0)
      return back < (byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4) ? bytes.length - back : bytes.length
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

const lenientDecoder = new TextDecoder("utf-8", { ignoreBOM: true })

/** Decodes `bytes`, or returns `undefined` if they contain a stray byte. */
export const decodeValid = (bytes: Uint8Array): string | undefined => {
  const text = lenientDecoder.decode(bytes)
  return text.includes("\uFFFD") && nextStray(bytes, 0) < bytes.length ? undefined : text
}

/** Decodes `bytes`, and replaces each stray byte with `stray(byte)`. */
export const decode = (bytes: Uint8Array, stray: (byte: number) => string): string => {
  let text = ""
  for (let at = 0; at < bytes.length;) {
    const end = nextStray(bytes, at)
    if (end > at) text += lenientDecoder.decode(bytes.subarray(at, end))
    if (end < bytes.length) text += stray(bytes[end] ?? 0)
    at = end + 1
  }
  return text
}

/** The length of well-formed `text` in UTF-8. */
export const byteLength = (text: string): number => {
  let length = text.length
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i)
    if (unit >= 0x80) length += unit < 0x800 || (unit & 0xf800) === 0xd800 ? 1 : 2
  }
  return length
}
