/** The job (see `text/job.ts`) of `FirstLine`: emits the first line, and stops reading the file. */
import { isAscii } from "../../disk/utf8.ts"
import type { PortableJob } from "../../text/job.ts"
import { wholeLines } from "../../text/lines.ts"

export const firstLine: PortableJob = {
  spec: { name: "firstLine" },
  fromFirstBytes: (prefix) => {
    const end = prefix.search(/[\r\n]/)
    return end < 0 ? undefined : prefix.slice(0, end)
  },
  form: "nfc",
  start: (output) =>
    wholeLines(output, (text) => {
      if (!isAscii(text)) output.dependsOnEncoding()
      output.emit(text, /* line */ 1)
      output.stop()
    })
}
