/**
 * The prefilter speeds up `Find` and `LongLines` by removing lines from a file's bytes before they are decoded. It
 * removes the ASCII lines that cannot produce a result: for `Find`, those without the search text (the needle), and
 * for `LongLines`, the short ones. Keeping too many lines is harmless, because the program still checks each line
 * that is kept. So the prefilter never changes a result.
 *
 * Its loops are WebAssembly with SIMD, in `prefilter.wat`. On a runtime without SIMD, the prefilter keeps every line.
 */
import { isAscii } from "../disk/utf8.ts"
import { compiled } from "./prefilter.compiled.ts"

/** The largest chunk of a file that is read and filtered at once: 256 KiB. */
export const CHUNK_BYTES = 0x40000

/**
 * A needle's three rarest bytes, each preceded by its offset in the needle. The prefilter compares only these. For
 * `size` they are `z` at 2, `s` at 0 and `i` at 1, so the fingerprint is `[2, 0x7a, 0, 0x73, 1, 0x69]`.
 */
type Fingerprint = readonly [number, number, number, number, number, number]

/** Which lines the prefilter keeps. It always keeps a line that has a non-ASCII byte. */
export interface LineFilter {
  /** Keeps the lines that may contain one of these needles. */
  readonly needles: ReadonlyArray<Fingerprint>
  /** OR-ed into each byte before it is compared: 0x20 to ignore the case of ASCII letters, and otherwise 0. */
  readonly caseMask: number
  /** Keeps the lines with more bytes than this. */
  readonly longerThan?: number
  /** Whether to leave an empty line in place of each removed one, so that line numbers stay right. */
  readonly lineNumbers: boolean
}

/**
 * A fingerprint is chosen from this many bytes at the start of a needle. The prefilter may therefore read up to this
 * far past the end of a chunk, and the memory layout in `prefilter.wat` leaves room for that.
 */
const MAX_OFFSET = 256

/** The common characters of source code and prose, most frequent first. All others are treated as rare. */
const COMMON = " e_tirsna0ocd\tlpumf,ERTS;CAI()xh*gD-v1bPN"

/** The fingerprint of a needle that is not ASCII. No ASCII line matches it, and non-ASCII lines are always kept. */
const NOT_ASCII: Fingerprint = [0, 0xff, 0, 0xff, 0, 0xff]

/**
 * A filter that keeps the lines that may be longer than `limit`. For a limit below 16 it would remove too few lines to
 * help, so the result is `undefined`.
 */
export const longLineFilter = (
  limit: number,
  { lineNumbers }: Pick<LineFilter, "lineNumbers">
): LineFilter | undefined =>
  limit >= 16
    ? { needles: [], caseMask: 0, longerThan: Math.min(limit, CHUNK_BYTES), lineNumbers }
    : undefined

/**
 * A filter that keeps the lines that may contain one of `needles`, which must be in Unicode's composed form (NFC).
 * Returns `undefined` if no line can be ruled out.
 */
export const needleFilter = (
  needles: ReadonlyArray<string>,
  { ignoreCase, lineNumbers }: { readonly ignoreCase: boolean; readonly lineNumbers: boolean }
): LineFilter | undefined => {
  // Do not filter if a needle is empty, spans lines, or contains `ſ` (U+017F, the long s). When case is ignored, `ſ`
  // matches `s`, so that needle could match an ASCII line. No other non-ASCII letter in NFC matches an ASCII one.
  if (needles.some((needle) => needle === "" || /[\n\u017F]/.test(needle))) return undefined
  const caseMask = ignoreCase ? 0x20 : 0
  const fingerprint = (needle: string): Fingerprint => {
    if (!isAscii(needle)) return NOT_ASCII
    // `>>> 0` turns the -1 of a character that is not in the list into the highest rarity.
    const rarity = (at: number) =>
      COMMON.indexOf(ignoreCase ? needle.charAt(at).toLowerCase() : needle.charAt(at)) >>> 0
    const offsets = Array.from({ length: Math.min(needle.length, MAX_OFFSET) }, (_, at) => at)
    // The offsets of the three rarest bytes. A needle with fewer than three repeats its rarest.
    const [a = 0, b = a, c = a] = offsets.sort((x, y) => rarity(y) - rarity(x))
    const byte = (at: number) => needle.charCodeAt(at) | caseMask
    return [a, byte(a), b, byte(b), c, byte(c)]
  }
  return { needles: needles.map(fingerprint), caseMask, lineNumbers }
}

/** The exports of `prefilter.wat`, which describes them. */
interface WasmExports {
  readonly memory: { readonly buffer: ArrayBuffer }
  readonly keptStart: { readonly value: number }
  readonly isPlain: (end: number) => number
  readonly clear: (end: number) => void
  readonly markAt: (at: number) => void
  readonly mark: (end: number, caseMask: number, ...needle: Fingerprint) => void
  readonly markLong: (end: number, limit: number) => void
  readonly sift: (end: number, lineNumbers: number) => number
}

/** The part of the global `WebAssembly` that this file uses. */
declare const WebAssembly: {
  readonly Module: new (bytes: Uint8Array) => object
  readonly Instance: new (module: object) => { readonly exports: WasmExports }
}

export interface Prefilter {
  /**
   * The input buffer, which is `CHUNK_BYTES` long. Reading a file directly into it, from offset 0, saves a copy. Any
   * later call to the prefilter may overwrite it.
   */
  readonly buffer: Uint8Array
  /** True if all of `bytes` are ASCII and none is NUL. Without WebAssembly it is always false. */
  readonly isPlainAscii: (bytes: Uint8Array) => boolean
  /**
   * Returns the lines of a chunk that `filter` keeps, and any line that may continue in a neighbouring chunk. The next
   * call overwrites the returned bytes.
   */
  readonly filterLines: (
    bytes: Uint8Array,
    filter: LineFilter,
    startsFile: boolean,
    endsFile: boolean
  ) => Uint8Array
}

/** Creates the WebAssembly prefilter. Throws on a runtime without WebAssembly or SIMD. */
const makeWasmPrefilter = (): Prefilter => {
  const binary = Uint8Array.from(atob(compiled), (character) => character.charCodeAt(0))
  const wasm = new WebAssembly.Instance(new WebAssembly.Module(binary))
  const { clear, isPlain, mark, markAt, markLong, memory, sift } = wasm.exports
  const keptStart = wasm.exports.keptStart.value
  const heap = new Uint8Array(memory.buffer)
  /** Copies `bytes` to the start of the WebAssembly memory, unless the caller read them into it. Returns their end. */
  const load = (bytes: Uint8Array) => {
    if (bytes.buffer !== heap.buffer) heap.set(bytes)
    return bytes.length
  }
  return {
    buffer: heap.subarray(0, CHUNK_BYTES),
    isPlainAscii: (bytes) => isPlain(load(bytes)) === 1,
    filterLines: (bytes, { caseMask, longerThan, needles, lineNumbers }, startsFile, endsFile) => {
      if (bytes.length === 0) return bytes
      const end = load(bytes)
      // Mark at least one byte in each line to keep. `sift` then copies the marked lines to `keptStart`.
      clear(end)
      // The first and last lines may be incomplete, so they cannot be ruled out.
      if (!startsFile) markAt(0)
      if (!endsFile) markAt(end - 1)
      // Each needle is a `Fingerprint`: three pairs of an offset and a byte.
      for (const it of needles) mark(end, caseMask, it[0], it[1], it[2], it[3], it[4], it[5])
      if (longerThan !== undefined) markLong(end, longerThan)
      const keptEnd = sift(end, lineNumbers ? 1 : 0)
      return heap.subarray(keptStart, keptEnd)
    }
  }
}

let instance: Prefilter | undefined

/** Returns this thread's prefilter, and creates it on first use. If that fails, it uses one that keeps every line. */
export const prefilter = (): Prefilter => {
  try {
    return (instance ??= makeWasmPrefilter())
  } catch {
    return (instance = {
      buffer: new Uint8Array(CHUNK_BYTES),
      isPlainAscii: () => false,
      filterLines: (bytes) => bytes
    })
  }
}
