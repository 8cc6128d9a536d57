/**
 * The jobs of `LongLines`. A job is the code that examines one file's decoded text, possibly on a worker thread. A
 * job's `filter` only saves time, by dropping short lines before they are decoded. With `lineNumbers` it leaves an
 * empty line in place of each, so that the long lines keep their numbers. A worker thread rebuilds a job from its
 * `spec`.
 */
import type { JobOutput, PortableJob, TextConsumer } from "../../text/job.ts"
import { longLineFilter } from "../../text/prefilter.ts"

/** A consumer that calls `onLine` for each line of more than `limit` code points. It keeps no line in memory. */
const linesOver = (
  output: JobOutput,
  limit: number,
  onLine: (length: number, line: number) => void
): TextConsumer => {
  // How much of the current line came in earlier chunks.
  let carriedLength = 0
  let line = 1
  return {
    text(chunk) {
      // A wrong guess at the encoding could give wrong lengths.
      output.warnIfEncodingGuessed()
      // Without the second half of each surrogate pair, the string length is the number of code points.
      const text = chunk.replace(/[\uDC00-\uDFFF]/g, "")
      let start = 0
      for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
        const length = carriedLength + end - start
        if (length > limit) onLine(length, line)
        carriedLength = 0
        line++
        start = end + 1
      }
      carriedLength += text.length - start
    },
    end() {
      // The last line may have no line end. If it is empty it is not a line, even when `limit` is negative.
      if (carriedLength > Math.max(0, limit)) onLine(carriedLength, line)
    }
  }
}

/**
 * Emits each long line's length and line number. Lengths are measured after Unicode normalisation (NFC), so `e` and a
 * separate accent count as one `é`.
 */
export const longLines = (longerThan: number): PortableJob => ({
  spec: { name: "longLines", longerThan },
  filter: longLineFilter(longerThan, { lineNumbers: true }),
  normalization: "nfc",
  start: (output) => linesOver(output, longerThan, (length, line) => output.emit(length, line))
})

/** Emits one result for a file: its number of long lines. */
export const countLongLines = (longerThan: number): PortableJob => ({
  spec: { name: "countLongLines", longerThan },
  filter: longLineFilter(longerThan, { lineNumbers: false }),
  // The count for a file in which the filter keeps no line.
  resultIfFilteredOut: 0,
  normalization: "nfc",
  start: (output) => {
    let count = 0
    const consumer = linesOver(output, longerThan, () => count++)
    return {
      text: (text) => consumer.text(text),
      end() {
        consumer.end()
        output.emit(count)
      }
    }
  }
})
