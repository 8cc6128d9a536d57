/**
 * The data that goes to a scanner and comes back from it. A scanner reads files, perhaps on another thread, and runs
 * a job such as a search on each.
 *
 * - A batch is a list of files to scan.
 * - A result is one thing that was found in a file, such as a matching line or the file's size.
 * - A diagnostic is a warning or an error about a file.
 * - A result page holds the next results and diagnostics of a batch, as in a paginated API. Pages have a limited
 *   size, so memory use is bounded however many results a batch has.
 *
 * Many small objects are slow to send between threads, and slow down the garbage collector. So a batch's paths are
 * one string, and a page's results are one typed array and one string. An object is created for a result only when
 * the consumer asks for it.
 */

/** The paths of a batch, joined with NUL characters. */
export type JoinedPaths = string

export const splitPaths = (paths: JoinedPaths): ReadonlyArray<string> =>
  paths === "" ? [] : paths.split("\0")

/** A warning or an error about a file, as plain data. `IoError` is the type of the error from a failed system call. */
export type Diagnostic<IoError> =
  // The only warning: the file was read as windows-1252, either wholly or only where it is not valid UTF-8.
  | { readonly _tag: "GuessedEncoding"; readonly onlyStrayBytes: boolean }
  | { readonly _tag: "Binary"; readonly reason: string }
  | { readonly _tag: "Invalid"; readonly encoding: string; readonly line: number }
  // A line is too long to keep in memory, or for a regular expression to match without overflowing the stack.
  | { readonly _tag: "TooLong" | "TooLongToMatch"; readonly line: number }
  | { readonly _tag: "Failed"; readonly cause: IoError }

/** A diagnostic with its position in a page. */
export type PlacedDiagnostic<IoError> = Diagnostic<IoError> & {
  /** The index of the file in its batch. */
  readonly file: number
  /** How many of the page's results come before the diagnostic. */
  readonly resultsBefore: number
}

/** The next results and diagnostics of a batch. */
export interface ResultPage<IoError> {
  /**
   * Three numbers for each result: its file's index in the batch, its line, and its value or its text's length. The
   * text `TODO` in line 7 of the first file is `0, 7, 4`.
   */
  readonly numbers: Float64Array
  /** The texts of all results, concatenated. It is empty if the results are numbers. */
  readonly text: string
  readonly diagnostics: ReadonlyArray<PlacedDiagnostic<IoError>>
  /** Whether this is the batch's last page. */
  readonly last: boolean
}

/**
 * Creates a result object. If the job emitted a number, `value` holds it and `text` is empty. If the job emitted a
 * text, `text` holds it and `value` is its length.
 */
export type ToResult<A> = (path: string, line: number, value: number, text: string) => A

/** Result objects are created this many at a time, so that they are short-lived and cheap to garbage-collect. */
const RESULTS_AT_ONCE = 256

/** Yields arrays of a page's results, and what `onDiagnostic` returns, in the order in which they were found. */
export function* unpackInOrder<A, B, IoError>(
  { diagnostics, numbers, text }: ResultPage<IoError>,
  paths: ReadonlyArray<string>,
  toResult: ToResult<A>,
  onDiagnostic: (path: string, diagnostic: Diagnostic<IoError>) => B
): Generator<ReadonlyArray<A> | B, void> {
  // Where the next result starts in `numbers`, and in `text`.
  let at = 0
  let textStart = 0
  const takeResultsUpTo = (end: number) => {
    const results: Array<A> = []
    for (; at < end; at += 3) {
      // `numbers[at]` is the file's index, `numbers[at + 1]` the line, and `numbers[at + 2]` the value or length.
      const value = numbers[at + 2] ?? 0
      const resultText = text === "" ? "" : text.slice(textStart, textStart + value)
      textStart += resultText.length
      results.push(toResult(paths[numbers[at] ?? 0] ?? "", numbers[at + 1] ?? 0, value, resultText))
    }
    return results
  }
  // Each round yields the results before a diagnostic, and then handles the diagnostic. The final `undefined` adds a
  // round for the results after the last one.
  for (const diagnostic of [...diagnostics, undefined]) {
    const end = diagnostic ? 3 * diagnostic.resultsBefore : numbers.length
    while (at < end) yield takeResultsUpTo(Math.min(end, at + 3 * RESULTS_AT_ONCE))
    if (diagnostic) yield onDiagnostic(paths[diagnostic.file] ?? "", diagnostic)
  }
}

/** The memory that the three numbers of a result use. */
const RESULT_BYTES = 24

/** A page is sent when it uses about this many bytes of memory. */
const PAGE_BYTES = 128 * 1024

/** Even a partly filled page is sent once this many bytes have been read, so that huge files do not delay results. */
const MAX_BYTES_READ_PER_PAGE = 16 * 1024 * 1024

/** The methods of `ResultCollector` that the scan of one file uses. */
export type ResultSink = Pick<ResultCollector<never>, "addResult" | "addDiagnostic">

/** Collects the results and diagnostics of one batch, and hands them out as result pages. */
export class ResultCollector<IoError> {
  /** The index, in its batch, of the file that is being read. */
  private file = 0
  private numbers: Array<number> = []
  private texts: Array<string> = []
  private diagnostics: Array<PlacedDiagnostic<IoError>> = []
  /** The memory that the current page uses. */
  private estimatedBytes = 0
  /** How much was read from files since the previous page. */
  private bytesRead = 0

  /** Ends the current file. Later results and diagnostics belong to the next file of the batch. */
  finishFile(): void {
    this.file++
  }

  /** Adds a result of the current file. Omit `line` for a result that is about the whole file. */
  addResult(value: string | number, line = 0): void {
    const isText = typeof value === "string"
    this.numbers.push(this.file, line, isText ? value.length : value)
    if (isText) this.texts.push(value)
    this.estimatedBytes += RESULT_BYTES + (isText ? value.length : 0)
  }

  addDiagnostic(diagnostic: Diagnostic<IoError>): void {
    this.diagnostics.push({ ...diagnostic, file: this.file, resultsBefore: this.numbers.length / 3 })
    // As a rough estimate, a diagnostic is as large as two results.
    this.estimatedBytes += 2 * RESULT_BYTES
  }

  countBytesRead(bytes: number): void {
    this.bytesRead += bytes
  }

  /** Whether it is time to call `takePage`. */
  get isPageReady(): boolean {
    const isEmpty = this.estimatedBytes === 0
    return this.estimatedBytes >= PAGE_BYTES || (this.bytesRead >= MAX_BYTES_READ_PER_PAGE && !isEmpty)
  }

  /** Returns what has been collected, and starts a new page. `last` marks the batch's last page. */
  takePage({ last }: { readonly last: boolean }): ResultPage<IoError> {
    const page = {
      numbers: new Float64Array(this.numbers),
      text: this.texts.join(""),
      diagnostics: this.diagnostics,
      last
    }
    this.numbers = []
    this.texts = []
    this.diagnostics = []
    this.estimatedBytes = this.bytesRead = 0
    return page
  }
}
