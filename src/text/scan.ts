/**
 * Runs a job (see `job.ts`) on one file's bytes. The steps are: detect the encoding, drop the lines that cannot
 * produce a result, decode and normalize the rest, and pass that text to the job.
 *
 * This file does no I/O and does not import Effect, so the same code runs on a `FileSystem` and on a worker thread.
 */
import * as Utf8 from "../disk/utf8.ts"
import * as Decoders from "./decoders.ts"
import { type Encoding, utf16 } from "./encodings.ts"
import type { Job, JobOutput, TextConsumer } from "./job.ts"
import * as Normalize from "./normalize.ts"
import { CHUNK_BYTES, type LineFilter, prefilter } from "./prefilter.ts"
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
const PREFIX_BYTES = 160

/** How many bytes are decoded at once. V8 allocates a longer string as a large object, which is slower. */
const DECODE_BYTES = 1 << 15

const prefixDecoder = new TextDecoder()

/** Whether `head` has a NUL character when it is read in this encoding. */
const hasNul = (head: Uint8Array, { name }: Encoding) =>
  name.startsWith("utf-16") ? Sniff.hasUtf16Nul(head) : head.includes(0)

/**
 * Decides how to decode a file that begins with `head`. It returns one of three things:
 *
 * - an `Encoding`: decode strictly, so that an invalid byte is an error;
 * - a `Detected`: read any invalid byte as windows-1252;
 * - a `Binary`: the file is not text.
 */
const chooseEncoding = (
  head: Uint8Array,
  { binaryAsText, encoding }: ScanConfig
): Sniff.Detected | Encoding | Sniff.Binary => {
  const detection = Sniff.sniff(head)
  if (typeof detection === "string") {
    if (!encoding) return detection === "utf-16le" || detection === "utf-16be" ? utf16(detection) : detection
    // WHATWG reads the label "utf-16" as little-endian, but users expect the byte order mark to decide.
    return encoding.name === "utf-16le" && head[0] === 0xfe && head[1] === 0xff ? utf16("utf-16be") : encoding
  }
  if (binaryAsText) return encoding ?? Sniff.utf8OrWindows1252(head)
  // If the caller named an encoding, control bytes alone do not make a file binary.
  return encoding && detection !== Sniff.PDF && !hasNul(head, encoding) ? encoding : detection
}

/** The scan of one file. Call `push` with the file's bytes until `done` is true. */
export class Scan {
  private readonly config: ScanConfig
  private readonly collector: ResultSink
  /** The bytes so far, while there are too few to detect the encoding. */
  private head: Uint8Array | undefined
  private encoding: Sniff.Detected | Encoding | undefined
  private filter: LineFilter | undefined
  /** Created only when there is something to decode. In a search, most files never need it. */
  private pipeline: TextPipeline | undefined
  done = false

  constructor(config: ScanConfig, collector: ResultSink) {
    this.config = config
    this.collector = collector
  }

  /** Processes the next bytes. `last` is true at the end of the file. The caller may reuse `bytes` afterwards. */
  push(bytes: Uint8Array, last: boolean): void {
    const { job } = this.config
    let isFileStart = false
    if (!this.encoding) {
      if (this.head) bytes = Decoders.concat(this.head, bytes)
      if (bytes.length < Sniff.HEAD_BYTES && !last) {
        this.head = new Uint8Array(bytes)
        return
      }
      const encodingOrBinary = chooseEncoding(
        bytes.length > Sniff.HEAD_BYTES ? bytes.subarray(0, Sniff.HEAD_BYTES) : bytes,
        this.config
      )
      if (typeof encodingOrBinary !== "string" && "reason" in encodingOrBinary) {
        this.done = true
        return this.collector.addDiagnostic({ _tag: "Binary", reason: encodingOrBinary.reason })
      }
      // `fromFirstBytes` and `filter` work on undecoded ASCII, which is safe only in UTF-8 and windows-1252.
      if (typeof encodingOrBinary === "string") {
        const result = job.fromFirstBytes?.(prefixDecoder.decode(bytes.subarray(0, PREFIX_BYTES)))
        if (result !== undefined && Utf8.isAscii(result)) {
          this.done = true
          return this.collector.addResult(result, /* line */ 1)
        }
        this.filter = job.filter
      }
      this.encoding = encodingOrBinary
      isFileStart = true
    }
    for (let at = 0; !this.done; at += CHUNK_BYTES) {
      const isLastChunk = at + CHUNK_BYTES >= bytes.length
      const startsFile = isFileStart && at === 0
      const endsFile = last && isLastChunk
      const chunk = at === 0 && isLastChunk ? bytes : bytes.subarray(at, at + CHUNK_BYTES)
      const keptBytes = this.filter
        ? prefilter().filterLines(chunk, this.filter, startsFile, endsFile)
        : chunk
      if (keptBytes.length > 0 || this.pipeline || !this.filter) {
        // Look for a byte order mark in the unfiltered chunk. The first kept line may come from the middle of the
        // file, where U+FEFF is ordinary text.
        this.pipeline ??= new TextPipeline(
          job,
          this.encoding,
          this.collector,
          startsFile && Utf8.hasByteOrderMark(chunk)
        )
        this.pipeline.push(keptBytes, endsFile)
      } else if (endsFile && job.resultIfFilteredOut !== undefined)
        this.collector.addResult(job.resultIfFilteredOut)
      this.done = endsFile || this.pipeline?.done === true
      if (isLastChunk) return
    }
  }
}

/** Connects a decoder to a job, with normalization in between, and passes the job's output to the collector. */
class TextPipeline implements JobOutput, Decoders.DecoderListener {
  done = false
  guessed = false
  private readonly form: Job["form"]
  private readonly collector: ResultSink
  private readonly consumer: TextConsumer
  private readonly decoder: Decoders.Decoder
  private readonly toLf = Normalize.toLf()
  private readonly toNfc = Normalize.toNfc()
  private readonly isUtf8: boolean
  private reportedGuess = false
  /** The current line, for an error message. Only a strict decoder can fail, so only then are lines counted. */
  private line: number | undefined

  constructor(job: Job, encoding: Sniff.Detected | Encoding, collector: ResultSink, hasBom: boolean) {
    this.form = job.form
    this.collector = collector
    this.isUtf8 = encoding === "utf-8" || encoding === "utf-8 with stray bytes"
    this.consumer = job.start(this)
    if (typeof encoding !== "string") {
      this.line = 1
      this.decoder = Decoders.strict(this, encoding)
    } else if (encoding === "windows-1252") this.decoder = Decoders.windows1252(this)
    else this.decoder = Decoders.utf8(this, this.isUtf8, hasBom)
  }

  push(bytes: Uint8Array, last: boolean): void {
    let at = 0
    for (; at + DECODE_BYTES < bytes.length; at += DECODE_BYTES)
      if (!this.done) this.decoder(bytes.subarray(at, at + DECODE_BYTES), /* last */ false)
    if (!this.done) this.decoder(at === 0 ? bytes : bytes.subarray(at), last)
    if (!last) return
    this.flush()
    if (!this.done) this.consumer.end()
  }

  private flush() {
    if (!this.done && this.form === "nfc") this.consumer.text(this.toNfc("", /* flush */ true))
  }

  // The decoder calls the next three methods.

  text(raw: string): void {
    if (this.done) return
    const text = this.toLf(raw)
    if (this.line !== undefined) this.line += text.split("\n").length - 1
    const { form } = this
    this.consumer.text(form === "raw" ? raw : form === "lf" ? text : this.toNfc(text, /* flush */ false))
  }

  startGuessing(): void {
    this.guessed = true
  }

  invalid(encoding: string): void {
    this.flush()
    this.fail({ _tag: "Invalid", encoding, line: this.line ?? 1 })
  }

  // The job calls the remaining methods.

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

  dependsOnEncoding(): void {
    if (!this.guessed || this.reportedGuess) return
    this.reportedGuess = true
    this.collector.addDiagnostic({ _tag: "GuessedEncoding", onlyStrayBytes: this.isUtf8 })
  }
}
