/**
 * Runs a job on one file's bytes. A job is the code that examines the text, for example to search it. The steps are:
 *
 * 1. Detect the encoding from the head, which is the file's first 8 KiB.
 * 2. Drop the lines that cannot produce a result, if the job has a filter. If the job needs line numbers, the filter
 *    leaves an empty line in place of each.
 * 3. Decode the remaining lines, normalise their line ends and Unicode if the job asks, and pass the text to the job.
 *
 * `Scan` does the first two steps, and `TextPipeline` the third.
 *
 * This file does no I/O and does not import Effect, so both the main thread and worker threads can use it.
 */
import * as Utf8 from "../disk/utf8.ts"
import * as Decoders from "./decoders.ts"
import { type Encoding, utf16 } from "./encodings.ts"
import type { Job, JobOutput, TextConsumer } from "./job.ts"
import * as Normalize from "./normalize.ts"
import { CHUNK_BYTES, prefilter } from "./prefilter.ts"
import type { Diagnostic, ResultSink } from "./resultPages.ts"
import * as Sniff from "./sniff.ts"

/** A job, and how to read files for it. */
export interface ScanConfig<J extends Job = Job> {
  readonly job: J
  /** The encoding that the caller named, or `undefined` to detect it. */
  readonly encoding: Encoding | undefined
  /** Whether to read files that look binary. */
  readonly binaryAsText: boolean
}

/** How many bytes `Job.fromFirstBytes` receives. */
const FIRST_BYTES = 160

/** How many bytes are decoded at once. V8 allocates a longer string as a large object, which is slower. */
const DECODE_BYTES = 32 * 1024

const utf8Decoder = new TextDecoder()

/** Whether `head` has a NUL character when it is read in this encoding. */
const hasNul = (head: Uint8Array, { name }: Encoding) =>
  name.startsWith("utf-16") ? Sniff.hasUtf16Nul(head) : head.includes(0)

/**
 * How to decode a file:
 *
 * - Leniently, for an `EightBit`: the file was detected as UTF-8 or windows-1252, or its head could be either
 *   ("undecided"). Any invalid byte is then read as windows-1252, which is a guess.
 * - Strictly, for an `Encoding`: the file is UTF-16, or the caller named one. Any invalid byte is then an error.
 */
type Decoding = Sniff.EightBit | Encoding

/**
 * Tells the two apart: an `EightBit` is a string, such as "utf-8", and an `Encoding` is an object.
 *
 * A job's two shortcuts, `filter` and `fromFirstBytes`, are used only with lenient decoding. They assume that each byte
 * below 0x80 is an ASCII character, which is false in UTF-16, for example.
 */
const isLenient = (decoding: Decoding) => typeof decoding === "string"

/** Decides how to decode a file that begins with `head`. If the file is not text, returns a `Binary` that says why. */
const pickDecoding = (head: Uint8Array, { binaryAsText, encoding }: ScanConfig): Decoding | Sniff.Binary => {
  const detected = Sniff.sniff(head)
  const looksLikeText = typeof detected === "string"
  if (looksLikeText) {
    if (!encoding) return detected === "utf-16le" || detected === "utf-16be" ? utf16(detected) : detected
    // WHATWG reads the label "utf-16" as little-endian, but users expect the byte order mark to decide.
    const hasBigEndianBom = head[0] === 0xfe && head[1] === 0xff
    return encoding.name === "utf-16le" && hasBigEndianBom ? utf16("utf-16be") : encoding
  }
  if (binaryAsText) return encoding ?? Sniff.utf8OrWindows1252(head)
  // If the caller named an encoding, control bytes alone do not make a file binary. A PDF, or a file with a NUL
  // character, is still binary.
  return encoding && detected !== Sniff.PDF && !hasNul(head, encoding) ? encoding : detected
}

/**
 * The scan of one file. Call `push` with the file's bytes until `done` is true. The job's results, and any warnings
 * and errors, are added to `collector`.
 */
export class Scan {
  private readonly config: ScanConfig
  private readonly collector: ResultSink
  /** The bytes so far, while there are too few to detect the encoding. */
  private heldBytes: Uint8Array | undefined
  /** Set once the file is known to be text. */
  private decoding: Decoding | undefined
  /** Created only when there is something to decode. In a search, most files never need it. */
  private pipeline: TextPipeline | undefined
  private isAtFileStart = true
  done = false

  constructor(config: ScanConfig, collector: ResultSink) {
    this.config = config
    this.collector = collector
  }

  /** Processes the next bytes. `last` is true at the end of the file. The caller may reuse `bytes` afterwards. */
  push(bytes: Uint8Array, last: boolean): void {
    if (!this.decoding) {
      if (this.heldBytes) bytes = Decoders.concat(this.heldBytes, bytes)
      if (bytes.length < Sniff.HEAD_BYTES && !last) this.heldBytes = new Uint8Array(bytes)
      else this.examineHead(bytes.length > Sniff.HEAD_BYTES ? bytes.subarray(0, Sniff.HEAD_BYTES) : bytes)
    }
    // Either the head is not complete yet, or the file is binary.
    if (!this.decoding) return
    // The prefilter accepts at most `CHUNK_BYTES` at once.
    let at = 0
    for (; at + CHUNK_BYTES < bytes.length; at += CHUNK_BYTES)
      if (!this.done) this.scanChunk(bytes.subarray(at, at + CHUNK_BYTES), this.decoding, /* last */ false)
    if (!this.done) this.scanChunk(at === 0 ? bytes : bytes.subarray(at), this.decoding, last)
  }

  /**
   * Chooses the encoding. Ends the scan if the file is binary, or if the job can compute its result from
   * the first bytes alone, as `FirstLine` usually can.
   */
  private examineHead(head: Uint8Array): void {
    const choice = pickDecoding(head, this.config)
    if (typeof choice === "object" && "reason" in choice) {
      // The file is binary.
      this.done = true
      return this.collector.addDiagnostic({ _tag: "Binary", reason: choice.reason })
    }
    this.decoding = choice
    if (!isLenient(choice)) return
    const result = this.config.job.fromFirstBytes?.(utf8Decoder.decode(head.subarray(0, FIRST_BYTES)))
    // The file may not be UTF-8, and these bytes were not normalised, so only an ASCII result can be trusted.
    if (result === undefined || !Utf8.isAscii(result)) return
    this.done = true
    this.collector.addResult(result, /* line */ 1)
  }

  /** Filters the lines of one chunk, and passes those that are kept to the pipeline. */
  private scanChunk(chunk: Uint8Array, decoding: Decoding, last: boolean): void {
    const { job } = this.config
    const filter = isLenient(decoding) ? job.filter : undefined
    const keptBytes = filter ? prefilter().filterLines(chunk, filter, this.isAtFileStart, last) : chunk
    // Start the job as soon as the filter lets anything through. Without a filter, start it even if the file is empty.
    if (keptBytes.length > 0 || !filter) {
      // Look for a byte order mark in the unfiltered chunk. The first kept line may come from the middle of the file,
      // where U+FEFF is ordinary text.
      const hasBom = this.isAtFileStart && Utf8.hasByteOrderMark(chunk)
      this.pipeline ??= new TextPipeline(job, decoding, this.collector, hasBom)
    }
    // If there is still no pipeline, the filter has dropped every line so far. A job that counts lines then still has a
    // result, 0.
    if (this.pipeline) this.pipeline.push(keptBytes, last)
    else if (last && job.resultIfFilteredOut !== undefined) this.collector.addResult(job.resultIfFilteredOut)
    this.isAtFileStart = false
    this.done = last || this.pipeline?.done === true
  }
}

/** Connects a decoder to a job, with normalisation in between, and passes the job's output to the collector. */
class TextPipeline implements JobOutput, Decoders.DecoderListener {
  done = false
  /** Becomes true once the decoder is guessing: from the start for windows-1252, or at UTF-8's first invalid byte. */
  guessed = false
  private readonly normalization: Job["normalization"]
  private readonly collector: ResultSink
  private readonly consumer: TextConsumer
  private readonly decoder: Decoders.Decoder
  private readonly toLf = Normalize.toLf()
  private readonly toNfc = Normalize.toNfc()
  private readonly knownUtf8: boolean
  private reportedGuess = false
  /** The current line number, for the error at an invalid byte. It is `undefined` if the decoder cannot fail. */
  private line: number | undefined

  constructor(job: Job, decoding: Decoding, collector: ResultSink, hasBom: boolean) {
    this.normalization = job.normalization
    this.collector = collector
    this.knownUtf8 = decoding === "utf-8"
    this.consumer = job.start(this)
    if (!isLenient(decoding)) {
      this.line = 1
      this.decoder = Decoders.strict(this, decoding)
    } else if (decoding === "windows-1252") this.decoder = Decoders.windows1252(this)
    // What remains is UTF-8, or "undecided": a head that could be either UTF-8 or windows-1252.
    else this.decoder = Decoders.utf8(this, this.knownUtf8, hasBom)
  }

  /** Decodes `bytes` in parts. The decoder passes each part's text to the method `onText`, below. */
  push(bytes: Uint8Array, last: boolean): void {
    let at = 0
    for (; at + DECODE_BYTES < bytes.length; at += DECODE_BYTES)
      if (!this.done) this.decoder(bytes.subarray(at, at + DECODE_BYTES), /* last */ false)
    if (!this.done) this.decoder(at === 0 ? bytes : bytes.subarray(at), last)
    if (!last) return
    this.flush()
    if (!this.done) this.consumer.end()
  }

  /** Passes on the last character, which `toNfc` holds back in case an accent follows. */
  private flush() {
    if (!this.done && this.normalization === "nfc") this.consumer.text(this.toNfc("", /* flush */ true))
  }

  // The decoder calls the next three methods, which `DecoderListener` describes.

  onText(raw: string): void {
    if (this.done) return
    const text = this.toLf(raw)
    if (this.line !== undefined) this.line += text.split("\n").length - 1
    if (this.normalization === "raw") this.consumer.text(raw)
    else this.consumer.text(this.normalization === "lf" ? text : this.toNfc(text, /* flush */ false))
  }

  onGuess(): void {
    this.guessed = true
  }

  onInvalid(encoding: string): void {
    this.flush()
    this.fail({ _tag: "Invalid", encoding, line: this.line ?? 1 })
  }

  // The job calls the remaining methods, which `JobOutput` describes.

  emit(value: string | number, line?: number): void {
    this.collector.addResult(value, line)
  }

  stop(): void {
    this.done = true
  }

  fail(error: Diagnostic<never>): void {
    if (!this.done) this.collector.addDiagnostic(error)
    this.done = true
  }

  warnIfEncodingGuessed(): void {
    if (!this.guessed || this.reportedGuess) return
    this.reportedGuess = true
    // In a UTF-8 file, the guess affects only the few invalid (stray) bytes.
    this.collector.addDiagnostic({ _tag: "GuessedEncoding", onlyStrayBytes: this.knownUtf8 })
  }
}
