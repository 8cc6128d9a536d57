/** The job of `FirstLine`. A job is the code that examines one file's decoded text, possibly on a worker thread. */
import { isAscii } from "../../disk/utf8.ts"
import type { PortableJob } from "../../text/job.ts"
import { wholeLines } from "../../text/lines.ts"

/** Emits the first line, and stops reading the file. */
export const firstLine: PortableJob = {
  spec: { name: "firstLine" },
  // A shortcut for the usual case, in which the line ends within the first bytes that are read.
  fromFirstBytes: (prefix) => {
    const end = prefix.search(/[\r\n]/)
    return end < 0 ? undefined : prefix.slice(0, end)
  },
  // The text arrives with LF line ends, and in Unicode's composed form.
  form: "nfc",
  start: (output) =>
    wholeLines(output, (text) => {
      if (!isAscii(text)) output.dependsOnEncoding()
      output.emit(text, /* line */ 1)
      output.stop()
    })
}
