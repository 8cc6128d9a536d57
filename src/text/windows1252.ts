/** Decodes windows-1252, which is the guess for text that is not UTF-8, and tells it apart from UTF-8. */
import * as Utf8 from "../disk/utf8.ts"

// Node 20's TextDecoder reads windows-1252 as Latin-1, so the characters of 0x80 to 0x9F are listed here.
const HIGH = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ"

const codeUnit = (byte: number) => (byte >= 0x80 && byte < 0xa0 ? HIGH.charCodeAt(byte - 0x80) : byte)

export const character = (byte: number): string => String.fromCharCode(codeUnit(byte))

export const decode = (bytes: Uint8Array): string => {
  let text = ""
  // Each byte becomes an argument, and too many arguments would overflow the stack. So convert 4096 at a time.
  for (let at = 0; at < bytes.length; at += 4096)
    text += String.fromCharCode(...Array.from(bytes.subarray(at, at + 4096), codeUnit))
  return text
}

/**
 * Matches windows-1252 text that can be valid UTF-8 by accident. In windows-1252, an accented letter has the value of a
 * UTF-8 lead byte. Punctuation, symbols and the letters `ŠšŽž` have the values of continuation bytes. So the `ß“` of
 * `Gruß“`, which is DF 93, is also one valid UTF-8 character.
 *
 * Letters such as `Ã` and `â` are left out, because their bytes begin the commonest real UTF-8 sequences.
 */
const LETTER_THEN_PUNCTUATION = new RegExp("^[ÄÅÇ-ÍÒ-ÖØ-Üßàáä-éñ-ô][…†‡‘’“”•–—™‹›ŠšŽž\xA0©«®°²³´·¹»\xAD]+$")

/**
 * Whether a valid UTF-8 sequence is probably windows-1252 text. `sequence` is its bytes decoded as windows-1252.
 *
 * The answer is yes if it reads as a letter followed by punctuation. The exception is an accented capital (0xC4 to
 * 0xDC) directly after a lower-case letter. For example, `siÄ™` is unlikely text, so it is taken to be `się` in UTF-8.
 */
const isProbablyWindows1252 = (previousByte: number, sequence: string) =>
  LETTER_THEN_PUNCTUATION.test(sequence) && !/^[a-z][\xC4-\xDC]/.test(character(previousByte) + sequence)

/**
 * The offset of the first multi-byte UTF-8 sequence that is unlikely to be windows-1252, or `bytes.length` if there
 * is none. `previousByte` is the byte before `bytes`.
 */
export const findLikelyUtf8 = (bytes: Uint8Array, previousByte = 0): number => {
  for (let at = 0; at < bytes.length;) {
    const length = Utf8.sequenceLength(bytes, at)
    if (length > 1) {
      const sequence = decode(bytes.subarray(at, at + length))
      if (!isProbablyWindows1252(bytes[at - 1] ?? previousByte, sequence)) return at
    }
    // The length is 0 for a byte that is not valid UTF-8.
    at += length || 1
  }
  return bytes.length
}
