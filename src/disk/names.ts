/**
 * Converts file names between bytes and strings without loss. A byte that is not part of valid UTF-8 becomes the
 * lone surrogate U+DC00 + byte, which no valid name contains.
 */
import * as Utf8 from "./utf8.ts"

export const fromBytes = (bytes: Uint8Array): string =>
  Utf8.decode(bytes, (byte) => String.fromCharCode(0xdc00 + byte))

const encoder = new TextEncoder()

export const toBytes = (name: string): Uint8Array => {
  if (name.isWellFormed()) return encoder.encode(name)
  const bytes = new Uint8Array(name.length * 3)
  let length = 0
  name.split(/([\uDC80-\uDCFF])/u).forEach((part, index) => {
    if (index % 2 === 1) bytes[length++] = part.charCodeAt(0) - 0xdc00
    else length += encoder.encodeInto(part, bytes.subarray(length)).written
  })
  return bytes.subarray(0, length)
}

const SURROGATE_OR_ABOVE = /[\uD800-\uFFFF]/

const compareCodeUnits = (a: string, b: string) => (a < b ? -1 : a === b ? 0 : 1)

/** Orders names by their UTF-8 bytes. For characters below U+D800, comparing strings is equivalent and faster. */
export const compare = (a: string, b: string): number =>
  SURROGATE_OR_ABOVE.test(a) || SURROGATE_OR_ABOVE.test(b)
    ? compareCodeUnits(asByteString(a), asByteString(b))
    : compareCodeUnits(a, b)

/** A string with one code unit for each byte of the name. */
const asByteString = (name: string) => Array.from(toBytes(name), (byte) => String.fromCharCode(byte)).join("")
