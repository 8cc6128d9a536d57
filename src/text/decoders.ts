/**
 * Decoders that turn a file's bytes into text, one chunk at a time. `scan.ts` creates one for each file. The text does
 * not depend on where the chunks are split.
 */
import * as Utf8 from "../disk/utf8.ts"
import type { Encoding } from "./encodings.ts"
import * as Windows1252 from "./windows1252.ts"

/** Receives a decoder's output. */
export interface DecoderListener {
  onText(text: string): void
  /** Called when the encoding of the text that follows is a guess. */
  onGuess(): void
  /** Called at a byte that is not valid in the encoding. No more text follows. */
  onInvalid(encoding: string): void
}

/** Decodes the next chunk. `last` is true at the end of the file. The caller may reuse `bytes` afterwards. */
export type Decoder = (bytes: Uint8Array, last: boolean) => void

const EMPTY: Uint8Array = new Uint8Array()

/** Joins two arrays. If `a` is empty, the result is `b` itself, and not a copy. */
export const concat = (a: Uint8Array, b: Uint8Array): Uint8Array => {
  if (a.length === 0) return b
  const both = new Uint8Array(a.length + b.length)
  both.set(a)
  both.set(b, a.length)
  return both
}

/** Decodes windows-1252 as a guess. Every byte is valid in that encoding, so this cannot fail. */
export const windows1252 = (listener: DecoderListener): Decoder => {
  listener.onGuess()
  return (bytes) => listener.onText(Windows1252.decode(bytes))
}

/**
 * Decodes UTF-8, and reads each stray byte (one that is not valid UTF-8) as windows-1252.
 *
 * If `knownUtf8` is false, everything is read as windows-1252 until a sequence appears that is clearly UTF-8. The
 * bytes C3 A9 are such a sequence: they are `é` in UTF-8, but the unlikely text `Ã©` in windows-1252.
 *
 * If `hasBom` is true, the bytes begin with a byte order mark, which is dropped.
 */
export const utf8 = (listener: DecoderListener, knownUtf8: boolean, hasBom: boolean): Decoder => {
  // The start of a character that the next chunk completes.
  let incompleteCharacter = EMPTY
  // The last byte of the previous chunk, because `findLikelyUtf8` also looks at the byte before a sequence.
  let previousByte = 0
  if (!knownUtf8) listener.onGuess()
  return (chunk, last) => {
    // 1. Keep only whole characters, and save the rest for the next chunk.
    const all = concat(incompleteCharacter, chunk)
    const length = last ? all.length : Utf8.completeLength(all)
    incompleteCharacter = length === all.length ? EMPTY : Uint8Array.from(all.subarray(length))
    let bytes = length === all.length ? all : all.subarray(0, length)
    // 2. Drop the byte order mark.
    if (hasBom && length > 0) {
      hasBom = false
      bytes = bytes.subarray(3)
    }
    // 3. Read as windows-1252 whatever comes before the first sequence that is clearly UTF-8.
    if (!knownUtf8) {
      const utf8Start = Windows1252.findLikelyUtf8(bytes, previousByte)
      previousByte = bytes.at(-1) ?? previousByte
      listener.onText(Windows1252.decode(bytes.subarray(0, utf8Start)))
      knownUtf8 = utf8Start < bytes.length
      bytes = bytes.subarray(utf8Start)
    }
    // 4. Read the rest as UTF-8.
    const text = Utf8.decodeValid(bytes)
    if (text !== undefined) return listener.onText(text)
    // There is a stray byte. Send the text in two parts, so that `onGuess` is called just where the guess begins.
    const firstStray = Utf8.nextStray(bytes, 0)
    listener.onText(Utf8.decode(bytes.subarray(0, firstStray), Windows1252.character))
    listener.onGuess()
    listener.onText(Utf8.decode(bytes.subarray(firstStray), Windows1252.character))
  }
}

/** Decodes without guessing. At an invalid byte, it outputs the text before that byte and calls `onInvalid`. */
export const strict = (listener: DecoderListener, encoding: Encoding): Decoder => {
  // `validator` checks each chunk first, because a decoder that throws loses its state and the chunk's text. If the
  // chunk is invalid, `decoder` is still intact, and decodes it byte by byte up to the invalid byte.
  const validator = encoding.makeDecoder()
  const decoder = encoding.makeDecoder()
  return (bytes, last) => {
    let text = ""
    let valid = true
    try {
      validator.decode(bytes, { stream: !last })
      text = decoder.decode(bytes, { stream: !last })
    } catch {
      valid = false
      try {
        for (let at = 0; at < bytes.length; at++)
          text += decoder.decode(bytes.subarray(at, at + 1), { stream: true })
      } catch {
        // This is the invalid byte, and `text` now holds everything before it.
      }
    }
    listener.onText(text)
    if (!valid) listener.onInvalid(encoding.name)
  }
}
