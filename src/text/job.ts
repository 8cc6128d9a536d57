/**
 * A job is the part of a program that examines a file's text, for example to match or measure lines. `scan.ts`
 * decodes the file, and passes the text to the job in chunks. Jobs do not import Effect, so that a worker thread
 * can load them quickly.
 */
import type { LineFilter } from "./prefilter.ts"
import type { Diagnostic } from "./resultPages.ts"

/** Receives the results and errors of a job for one file. */
export interface JobOutput {
  /** True once the job has stopped or failed. The job then receives no more text. */
  readonly done: boolean
  /** True once the encoding is a guess: the file is not valid UTF-8, so some or all of it is read as windows-1252. */
  readonly guessed: boolean
  /** Adds a result, such as a line's text or a count. Omit `line` for a result that is about the whole file. */
  emit(value: string | number, line?: number): void
  /** Stops reading this file. */
  stop(): void
  /** Reports an error for this file, and stops reading the file. */
  fail(error: Diagnostic<never>): void
  /** Logs a warning if the encoding was guessed. Call it when another encoding could change the results. */
  warnIfEncodingGuessed(): void
}

/** Receives one file's text: `text` is called with chunks of any size, and `end` at the end of the file. */
export interface TextConsumer {
  text(chunk: string): void
  end(): void
}

/** What to do with the text of each file. */
export interface Job {
  /**
   * How to normalise the text: `raw` changes nothing, `lf` converts line ends to LF, and `nfc` also converts the text
   * to Unicode's composed form, NFC.
   */
  readonly normalization: "raw" | "lf" | "nfc"
  /** An optimisation: selects the lines that can produce a result, so that the others need not be decoded. */
  readonly filter?: LineFilter | undefined
  /**
   * The result for a file in which `filter` selects no line, such as 0 for a count of lines. The job is never started
   * on such a file, so without this property the file has no result.
   */
  readonly resultIfFilteredOut?: number
  /**
   * A shortcut for the `first-line` program: computes line 1 from the first bytes of the file, decoded as UTF-8. Only
   * an ASCII result is used, because the file may not be UTF-8. For any other result, or for `undefined`, the job runs
   * as usual. Return `undefined` if `prefix` does not hold all of line 1.
   */
  readonly fromFirstBytes?: (prefix: string) => string | undefined
  /** Starts the job on one file. */
  readonly start: (output: JobOutput) => TextConsumer
}

/** A job that can also run on a worker thread. */
export interface PortableJob extends Job {
  /** The job's name and arguments as plain data, from which `node/treetellWorker.ts` rebuilds the job. */
  readonly spec: { readonly name: string; readonly [argument: string]: unknown }
}
