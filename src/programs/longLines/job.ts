/** The jobs (see `text/job.ts`) of `LongLines`: how the lines of a file are measured. */
import type { JobOutput, PortableJob, TextConsumer } from "../../text/job.ts"
import { longLineFilter } from "../../text/prefilter.ts"

/** A consumer that calls `onLine` for each line of more than `limit` code points. It keeps no line in memory. */
const linesOver = (
  output: JobOutput,
  limit: number,
  onLine: (length: number, line: number) => void
): TextConsumer => {
  let length = 0
  let line = 1
  return {
    text(chunk) {
      output.dependsOnEncoding()
      // Without the second half of each surrogate pair, the string length is the number of code points.
      const text = chunk.replace(/[\uDC00-\uDFFF]/g, "")
      let start = 0
      for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
        if (length + end - start > limit) onLine(length + end - start, line)
        length = 0
        line++
        start = end + 1
      }
      length += text.length - start
    },
    end() {
      if (length > Math.max(0, limit)) onLine(length, line)
    }
  }
}

/** Emits the length of each long line. */
export const longLines = (longerThan: number): PortableJob => ({
  spec: { name: "longLines", longerThan },
  filter: longLineFilter(longerThan, { numbered: true }),
  form: "nfc",
  start: (output) => linesOver(output, longerThan, (length, line) => output.emit(length, line))
})

/** Emits one result for a file: its number of long lines. */
export const countLongLines = (longerThan: number): PortableJob => ({
  spec: { name: "countLongLines", longerThan },
  filter: longLineFilter(longerThan, { numbered: false }),
  resultIfFilteredOut: 0,
  form: "nfc",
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
