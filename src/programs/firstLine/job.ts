/**
 * The per-file code of `FirstLine`. A job is the code that examines one file's decoded text, possibly on a worker
 * thread.
 */
import { isAscii } from "../../disk/utf8.ts"
import type { PortableJob } from "../../text/job.ts"
import { wholeLines } from "../../text/lines.ts"

/** Emits the first line, and stops reading the file. */
export const firstLine: PortableJob = {
  spec: { name: "firstLine" },
  // A shortcut for a short ASCII line. `head` is the start of the file, decoded as UTF-8, with its original line ends.
  // If this returns `undefined` or a line that is not ASCII, the shortcut is ignored and `start` handles the file.
  fromFirstBytes: (head) => {
    const end = head.search(/[\r\n]/)
    return end < 0 ? undefined : head.slice(0, end)
  },
  // `start` receives the text with LF line ends, and in Unicode's composed form.
  normalization: "nfc",
  start: (output) =>
    // The callback runs once for each line, until it stops the output.
    wholeLines(output, (line) => {
      // An ASCII line reads the same whichever encoding was guessed.
      if (!isAscii(line)) output.warnIfEncodingGuessed()
      output.emit(line, /* line number */ 1)
      output.stop()
    })
}
