/**
 * The compact forms in which a batch of files goes to a scanner, and its findings come back.
 *
 * Many small objects are slow to send between threads, and slow down the garbage collector while they wait. So a
 * batch's paths are one string, and its results are one typed array and one string. An object is created for a
 * result only when the consumer asks for it.
 */

/** The paths of a batch, joined with NUL characters. */
export type JoinedPaths = string

export const splitPaths = (paths: JoinedPaths): ReadonlyArray<string> =>
  paths === "" ? [] : paths.split("\0")

/** A warning or an error about a file, as plain data. `Cause` is the type of a failed system call. */
export type Remark<Cause> =
  | { readonly _tag: "GuessedEncoding"; readonly onlyStrayBytes: boolean }
  | { readonly _tag: "Binary"; readonly reason: string }
  | { readonly _tag: "Invalid"; readonly encoding: string; readonly line: number }
  | { readonly _tag: "TooLong" | "TooLongToMatch"; readonly line: number }
  | { readonly _tag: "Failed"; readonly cause: Cause }

/** A remark with its position in a page. */
export interface PlacedRemark<Cause> {
  /** The index of the file in its batch. */
  readonly file: number
  /** How many of the page's results come before the remark. */
  readonly after: number
  readonly remark: Remark<Cause>
}

/** Some of a batch's findings. A batch that finds a lot is returned in several pages, which bounds memory. */
export interface Page<Cause> {
  /** Three numbers for each result: its file's index in the batch, its line, and its value or its text's length. */
  readonly cells: Float64Array
  /** The texts of all results, concatenated. It is empty if the results are numbers. */
  readonly text: string
  readonly remarks: ReadonlyArray<PlacedRemark<Cause>>
  /** Whether this is the batch's last page. */
  readonly last: boolean
}

/** Creates a result object. A job emits either numbers or texts, so only one of the last two is meaningful. */
export type ToResult<A> = (path: string, line: number, number: number, text: string) => A

export const resultCount = ({ cells }: Page<unknown>): number => cells.length / 3

/** Returns a reader of the page's results. Each call continues where the last one ended, up to index `end`. */
export const unpack = <A>(
  { cells, text }: Page<unknown>,
  paths: ReadonlyArray<string>,
  toResult: ToResult<A>
): ((end: number) => Array<A>) => {
  let [cell, textStart] = [0, 0]
  return (end) => {
    const results: Array<A> = []
    for (; cell < 3 * end; cell += 3) {
      const number = cells[cell + 2] ?? 0
      const resultText = text === "" ? "" : text.slice(textStart, (textStart += number))
      results.push(toResult(paths[cells[cell] ?? 0] ?? "", cells[cell + 1] ?? 0, number, resultText))
    }
    return results
  }
}

/** Removes the given numbers of results and remarks from the start of a page. */
export const dropFirst = <Cause>(page: Page<Cause>, results: number, remarks: number): Page<Cause> => {
  const dropped = page.cells.subarray(0, 3 * results)
  return {
    cells: page.cells.subarray(dropped.length),
    text: page.text.slice(dropped.reduce((sum, cell, at) => (at % 3 === 2 ? sum + cell : sum), 0)),
    remarks: page.remarks.slice(remarks).map((it) => ({ ...it, after: Math.max(0, it.after - results) })),
    last: page.last
  }
}

/** A page is sent when it takes about this many bytes of memory. */
const PAGE_BYTES = 1 << 17

/** A page that is not full is sent after this many bytes have been read, so that huge files do not delay it. */
const MAX_BYTES_READ_PER_PAGE = 1 << 24

/** The methods of `Findings` that the scan of one file uses. */
export type FindingsSink = Pick<Findings<never>, "addResult" | "addRemark">

/** Collects results and remarks into pages. */
export class Findings<Cause> {
  /** The index, in its batch, of the file that is being read. */
  file = 0
  private cells: Array<number> = []
  private texts: Array<string> = []
  private remarks: Array<PlacedRemark<Cause>> = []
  private estimatedBytes = 0
  private bytesRead = 0

  addResult(line: number, value: string | number): void {
    const isText = typeof value === "string"
    this.cells.push(this.file, line, isText ? value.length : value)
    if (isText) this.texts.push(value)
    this.estimatedBytes += isText ? 24 + value.length : 24
  }

  addRemark(remark: Remark<Cause>): void {
    this.remarks.push({ file: this.file, after: this.cells.length / 3, remark })
    this.estimatedBytes += 48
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

  /** Returns what has been collected, and starts a new page. */
  takePage(last: boolean): Page<Cause> {
    const page = {
      cells: new Float64Array(this.cells),
      text: this.texts.join(""),
      remarks: this.remarks,
      last
    }
    this.cells = []
    this.texts = []
    this.remarks = []
    this.estimatedBytes = this.bytesRead = 0
    return page
  }
}
