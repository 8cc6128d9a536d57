/** Joins chunks of a file's text into whole lines, for code that works line by line, such as a search. */
import * as Utf8 from "../disk/utf8.ts"
import type { JobOutput, TextConsumer } from "./job.ts"

/**
 * The longest line to keep in memory. Chunks are far smaller than this, so only lines that span chunks are measured.
 */
const MAX_LINE_BYTES = 16 * 1024 * 1024

/** Matches a run of empty lines, starting at the regular expression's `lastIndex`. */
const EMPTY_LINES = /\n*/y

/**
 * Returns a consumer of chunks that calls `onLine` for each line, until `output.done` is true. The caller must already
 * have converted line endings to LF. A line over `MAX_LINE_BYTES` is reported to `output.fail`. If `includeEmptyLines`
 * is false, empty lines are skipped, but still count for the line numbers.
 *
 * If NULs at the start of a line make it too long, they are dropped instead. Log rotation can cause such a line: the
 * log is truncated, but its writer continues at the old offset, so the file begins with a long run of NULs.
 */
export const wholeLines = (
  output: JobOutput,
  onLine: (text: string, line: number) => void,
  includeEmptyLines = true
): TextConsumer => {
  // The start of a line that continues in the next chunk.
  let partialLine = ""
  let partialLineBytes = 0
  // True while the line so far consists only of NULs that were dropped. `partialLine` is empty, but a line has begun.
  let droppingNuls = false
  let lineNumber = 1
  /**
   * Adds `text` to the line. If the line is now too long, drops its leading NULs, and fails if it is still too long.
   */
  const append = (text: string) => {
    partialLine += text
    partialLineBytes += Utf8.byteLength(text)
    if (droppingNuls || partialLineBytes > MAX_LINE_BYTES) {
      const nulCount = /^\0*/.exec(partialLine)?.[0].length ?? 0
      partialLine = partialLine.slice(nulCount)
      partialLineBytes -= nulCount
      droppingNuls = partialLine === ""
    }
    if (partialLineBytes > MAX_LINE_BYTES) output.fail({ _tag: "TooLong", line: lineNumber })
  }
  const finishLine = () => {
    if (!output.done) onLine(partialLine, lineNumber++)
    partialLine = ""
    partialLineBytes = 0
    droppingNuls = false
  }
  return {
    text(chunk) {
      // Each round handles the line that begins, or continues, at `start`.
      for (let start = 0; !output.done;) {
        const isMidLine = droppingNuls || partialLine !== ""
        if (!includeEmptyLines && !isMidLine) {
          // Skip a whole run of empty lines in one step.
          EMPTY_LINES.lastIndex = start
          // This is called only to advance `lastIndex`.
          EMPTY_LINES.test(chunk)
          lineNumber += EMPTY_LINES.lastIndex - start
          start = EMPTY_LINES.lastIndex
        }
        const end = chunk.indexOf("\n", start)
        // With no LF left, the line continues in the next chunk.
        if (end < 0) return append(chunk.slice(start))
        if (isMidLine) {
          append(chunk.slice(start, end))
          finishLine()
        } else onLine(chunk.slice(start, end), lineNumber++)
        start = end + 1
      }
    },
    end() {
      if (droppingNuls || partialLine !== "") finishLine()
    }
  }
}
