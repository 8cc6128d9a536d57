/**
 * Normalises line ends and Unicode in text that arrives in chunks, so that equal texts compare as equal. Each function
 * returns a converter that remembers the end of the previous chunk, so create a new one for each text.
 */

/** Returns a converter from CRLF and CR to LF. A CRLF that is split between two chunks becomes one LF. */
export const toLf = (): ((chunk: string) => string) => {
  let endedWithCr = false
  return (chunk) => {
    if (chunk === "") return chunk
    const text = endedWithCr && chunk.startsWith("\n") ? chunk.slice(1) : chunk
    endedWithCr = chunk.endsWith("\r")
    return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text
  }
}

/**
 * What combines with the previous character: combining marks, Hangul vowels and finals, and two vowels of the Kirat Rai
 * script. Unicode does not class the last two groups as marks.
 */
const COMBINING = String.raw`[\p{M}\u1160-\u11FF\u{16D67}\u{16D68}]`

/**
 * The most combining characters in a row that are normalised together. A longer run is normalised in parts, to bound
 * time and memory. Real text has no such run.
 */
const MAX_RUN = 32

/**
 * The regular expressions of `toNfc`. They are slow to compile, so they are created on first use. `longRun` matches
 * `MAX_RUN` combining characters. `lastCharacter` matches a text's last base character and the combining ones after it.
 */
let patterns: { readonly longRun: RegExp; readonly lastCharacter: RegExp } | undefined

/**
 * Returns a converter to Unicode's composed form, NFC, in which `e` followed by U+0301 is the one character `é`.
 *
 * The converter holds back a chunk's last character, because the next chunk may add an accent to it.
 * Nothing is held back after an LF, or if `flush` is set.
 */
export const toNfc = (): ((chunk: string, flush: boolean) => string) => {
  let heldText = ""
  return (chunk, flush) => {
    const text = heldText + chunk
    const isComplete = flush || text.endsWith("\n")
    // Text whose characters are all below U+0300 is already in NFC.
    if (!/[\u0300-\uFFFF]/.test(text)) {
      heldText = isComplete ? "" : text.slice(-1)
      return isComplete ? text : text.slice(0, -1)
    }
    patterns ??= {
      longRun: new RegExp(`${COMBINING}{${MAX_RUN}}`, "gu"),
      lastCharacter: new RegExp(`.?${COMBINING}*$`, "su")
    }
    let normalizedText = ""
    let start = 0
    // Normalise up to the end of each long run separately. `longRun` is slow, so a cheap test first looks for 32
    // (`MAX_RUN`) code units in a row from the ranges that contain the combining characters.
    const runs = /[\u0300-\u33FF\uA000-\uFFFF]{32}/.test(text) ? text.matchAll(patterns.longRun) : []
    for (const { 0: run, index } of runs) {
      normalizedText += text.slice(start, index + run.length).normalize()
      start = index + run.length
    }
    // Only the tail is searched: one base character and `MAX_RUN` combining ones, each up to two code units.
    const tailStart = Math.max(start, text.length - 2 * (MAX_RUN + 1))
    heldText = isComplete ? "" : (patterns.lastCharacter.exec(text.slice(tailStart))?.[0] ?? "")
    return normalizedText + text.slice(start, text.length - heldText.length).normalize()
  }
}
