/**
 * Converts, sorts and normalises file names.
 *
 * A file name on the disk can be any sequence of bytes. To hold it in a string without loss, each byte that is not part
 * of valid UTF-8 becomes the lone surrogate U+DC00 + byte, which no valid name contains.
 */
import * as Utf8 from "./utf8.ts"

/** Decodes a name as UTF-8. A byte that is not valid UTF-8, such as FF, becomes a lone surrogate, here U+DCFF. */
export const fromBytes = (bytes: Uint8Array): string =>
  Utf8.decode(bytes, (byte) => String.fromCharCode(0xdc00 + byte))

const encoder = new TextEncoder()

/** The inverse of `fromBytes`. */
export const toBytes = (name: string): Uint8Array => {
  if (name.isWellFormed()) return encoder.encode(name)
  // The command encodes all its output with this function, since any line may hold such a name. For speed, this writes
  // into one buffer instead of joining many. A UTF-16 code unit needs at most 3 bytes.
  const bytes = new Uint8Array(name.length * 3)
  let length = 0
  // `split` keeps what the group captures, so each part at an odd index is one lone surrogate.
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

/** Converts to Unicode's composed form (NFC), so that "e" followed by a separate accent equals "é". */
export const composeAccents = (text: string): string => (Utf8.isAscii(text) ? text : text.normalize("NFC"))

/**
 * Converts to lower case and NFC, so that two spellings of a name compare equal, as on a disk that ignores case.
 * Greek's final "ς" becomes "σ", because `toLowerCase` turns "Σ" into either, depending on the letters around it.
 */
export const foldCase = (text: string): string =>
  Utf8.isAscii(text) ? text.toLowerCase() : text.toLowerCase().replaceAll("ς", "σ").normalize("NFC")
