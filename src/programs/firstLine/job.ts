/** The job of `FirstLine`. */
import { isAscii } from "../../disk/utf8.ts"
import type { PortableJob } from "../../text/job.ts"
import { wholeLines } from "../../text/lines.ts"

export const firstLine: PortableJob = {
  spec: { name: "firstLine" },
  fromPrefix: (prefix) => {
    const end = prefix.search(/[\r\n]/)
    return end < 0 ? undefined : prefix.slice(0, end)
  },
  form: "nfc",
  start: (output) =>
    wholeLines(output, (text) => {
      if (!isAscii(text)) output.dependsOnEncoding()
      output.emit(1, text)
      output.stop()
    })
}
