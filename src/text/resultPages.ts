/**
 * The data that goes to a scanner (see `scanner.ts`) and comes back from it.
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

/** A warning or an error about a file, as plain data. `Cause` is the type of a failed system call. */
export type Diagnostic<Cause> =
  | { readonly _tag: "GuessedEncoding"; readonly onlyStrayBytes: boolean }
  | { readonly _tag: "Binary"; readonly reason: string }
  | { readonly _tag: "Invalid"; readonly encoding: string; readonly line: number }
  | { readonly _tag: "TooLong" | "TooLongToMatch"; readonly line: number }
  | { readonly _tag: "Failed"; readonly cause: Cause }

/** A diagnostic with its position in a page. */
export type PlacedDiagnostic<Cause> = Diagnostic<Cause> & {
  /** The index of the file in its batch. */
  readonly file: number
  /** How many of the page's results come before the diagnostic. */
  readonly after: number
}

/** The next results and diagnostics of a batch. */
export interface ResultPage<Cause> {
  /** Three numbers for each result: its file's index in the batch, its line, and its value or its text's length. */
  readonly numbers: Float64Array
  /** The texts of all results, concatenated. It is empty if the results are numbers. */
  readonly text: string
  readonly diagnostics: ReadonlyArray<PlacedDiagnostic<Cause>>
  /** Whether this is the batch's last page. */
  readonly last: boolean
}

/**
 * Creates a result object. If the job emitted a number, that is `number`, and `text` is empty. If the job emitted a
 * text, that is `text`, and `number` is its length.
 */
export type ToResult<A> = (path: string, line: number, number: number, text: string) => A

export const resultCount = ({ numbers }: ResultPage<unknown>): number => numbers.length / 3

/**
 * Returns a function that creates the page's result objects up to index `end`, starting where its last call ended.
 */
export const unpack = <A>(
  { numbers, text }: ResultPage<unknown>,
  paths: ReadonlyArray<string>,
  toResult: ToResult<A>
): ((end: number) => Array<A>) => {
  let [at, textStart] = [0, 0]
  return (end) => {
    const results: Array<A> = []
    for (; at < 3 * end; at += 3) {
      const number = numbers[at + 2] ?? 0
      const resultText = text === "" ? "" : text.slice(textStart, (textStart += number))
      results.push(toResult(paths[numbers[at] ?? 0] ?? "", numbers[at + 1] ?? 0, number, resultText))
    }
    return results
  }
}

/** Removes the given numbers of results and diagnostics from the start of a page. */
export const dropFirst = <Cause>(
  page: ResultPage<Cause>,
  results: number,
  diagnostics: number
): ResultPage<Cause> => {
  const droppedNumbers = page.numbers.subarray(0, 3 * results)
  return {
    numbers: page.numbers.subarray(droppedNumbers.length),
    text: page.text.slice(droppedNumbers.reduce((sum, length, at) => (at % 3 === 2 ? sum + length : sum), 0)),
    diagnostics: page.diagnostics
      .slice(diagnostics)
      .map((it) => ({ ...it, after: Math.max(0, it.after - results) })),
    last: page.last
  }
}

/** The memory that the three numbers of a result use. */
const RESULT_BYTES = 24

/** A page is sent when it uses about this many bytes of memory. */
const PAGE_BYTES = 1 << 17

/** Even a partly filled page is sent once this many bytes have been read, so that huge files do not delay results. */
const MAX_BYTES_READ_PER_PAGE = 1 << 24

/** The methods of `ResultCollector` that the scan of one file uses. */
export type ResultSink = Pick<ResultCollector<never>, "addResult" | "addDiagnostic">

/** Collects the results and diagnostics of one batch, and hands them out as result pages. */
export class ResultCollector<Cause> {
  /** The index, in its batch, of the file that is being read. */
  private file = 0
  private numbers: Array<number> = []
  private texts: Array<string> = []
  private diagnostics: Array<PlacedDiagnostic<Cause>> = []
  private estimatedBytes = 0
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

  addDiagnostic(diagnostic: Diagnostic<Cause>): void {
    this.diagnostics.push({ ...diagnostic, file: this.file, after: this.numbers.length / 3 })
    this.estimatedBytes += 2 * RESULT_BYTES
  }

  countBytesRead(bytes: number): void {
    this.bytesRead += bytes
  }

  get isEmpty(): boolean {
    return this.estimatedBytes === 0
  }

  /** Whether it is time to call `takePage`. */
  get isPageReady(): boolean {
    return this.estimatedBytes >= PAGE_BYTES || (this.bytesRead >= MAX_BYTES_READ_PER_PAGE && !this.isEmpty)
  }

  /** Returns what has been collected, and starts a new page. `last` marks the batch's last page. */
  takePage({ last }: { readonly last: boolean }): ResultPage<Cause> {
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
