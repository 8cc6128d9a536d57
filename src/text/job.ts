/**
 * A job is the part of a program that looks at a file's text, such as matching or measuring lines. The engine
 * reads and decodes the file, and feeds the text to the job in chunks. Jobs do not import Effect, so that a worker
 * thread can load them quickly.
 */
import type { LineFilter } from "./sieve.ts"

/** Where a job reports on one file. */
export interface JobOutput {
  /** True once the job has stopped or failed. It gets no more text after that. */
  readonly done: boolean
  /** True if the encoding of the text so far was guessed. */
  readonly guessed: boolean
  /** Adds a result. It is only a string or a number, so that it is cheap to send between threads. */
  emit(line: number, value: string | number): void
  /** Stops reading this file. */
  stop(): void
  /** Fails the file, because this line is too long to keep in memory. */
  tooLong(line: number): void
  /** Fails the file, because a regular expression ran out of stack on this line. */
  tooLongToMatch(line: number): void
  /** Says that another encoding could change the results. If the encoding was guessed, the user gets a warning. */
  dependsOnEncoding(): void
}

/** Receives one file's text in chunks of any size, and then its end. */
export interface Consumer {
  text(chunk: string): void
  end(): void
}

export interface Job {
  /** How the job wants its text: unchanged, with LF for every line end, or with LF and also in NFC. */
  readonly form: "raw" | "lf" | "nfc"
  /** For speed: describes the lines that can give a result, so that the others need not be decoded. */
  readonly filter?: LineFilter | undefined
  /** The result to emit, if any, for a file in which `filter` keeps no line. The job is not started for it. */
  readonly resultIfFilteredOut?: number
  /**
   * For speed: computes the job's only result, for line 1, from the first few characters of the raw text. If it
   * returns `undefined` or text that is not ASCII, the job is started as usual.
   */
  readonly fromPrefix?: (prefix: string) => string | undefined
  /** Starts the job on one file. */
  readonly start: (output: JobOutput) => Consumer
}

/** A job that can also run on a worker thread. */
export interface PortableJob extends Job {
  /** The job's name and arguments as plain data, from which `node/treetellWorker.ts` rebuilds it. */
  readonly spec: { readonly name: string; readonly [argument: string]: unknown }
}
