/** The things one can ask of a text, each as a consumer of its pieces. */
import * as Utf8 from "../utf8.ts"
import * as Normalize from "./normalize.ts"
import { type Probe, probeFor } from "./sieve.ts"

export interface Output<A, Long> {
  readonly done: boolean
  /** `length` is that of any text the result holds. */
  emit(result: A, length?: number): void
  stop(): void
  tooLong(line: Long): void
  /** Says that the results so far would differ under another encoding. */
  dependsOnEncoding(): void
}

export interface Consumer {
  text(text: string): void
  end(): void
}

/** Gives results `A`. `Long` is the type of the line number in `tooLong`: `never` if no line is held. */
export interface Job<A, Long> {
  /** The text as it is, with LF for every line end, or that in NFC. */
  readonly form: "raw" | "lines" | "composed"
  /** Set if there are results only where this probe stops. */
  readonly probe?: Probe | undefined
  /** Set if the text between those stops still matters, for the lines in it. */
  readonly countsLines?: boolean
  /** Set if the answer is likely to lie in the first few bytes. */
  readonly brief?: boolean
  readonly start: (output: Output<A, Long>) => Consumer
}

/** A job as plain data, for another thread. */
export type Spec =
  | { readonly name: "firstLine" }
  | { readonly name: "contains" | "matchingLines"; readonly text: string; readonly ignoreCase: boolean }
  | { readonly name: "longLines" | "countLongLines"; readonly longerThan: number }

export interface PortableJob<A, Long> extends Job<A, Long> {
  readonly spec: Spec
}

export const fromSpec = (spec: Spec): Job<unknown, number> => {
  switch (spec.name) {
    case "firstLine":
      return firstLine
    case "contains":
      return contains(spec.text, spec.ignoreCase)
    case "matchingLines":
      return matchingLines(spec.text, spec.ignoreCase)
    case "longLines":
      return longLines(spec.longerThan)
    case "countLongLines":
      return countLongLines(spec.longerThan)
  }
}

/** Far more than a piece, so only a line that spans pieces can reach it. */
const MAX_LINE_BYTES = 16 * 1024 * 1024

const isAscii = (text: string) => !/[\x80-\uFFFF]/.test(text)

/** Calls `onLine` with each whole line until the output is done, but for those within a piece of no `interest`. */
const wholeLines = <A>(
  output: Output<A, number>,
  onLine: (text: string, line: number) => void,
  interest?: (piece: string) => boolean
): Consumer => {
  let pending = ""
  let pendingBytes = 0
  let line = 1
  const hold = (text: string) => {
    pendingBytes += Utf8.byteLength(text)
    if (pendingBytes > MAX_LINE_BYTES) output.tooLong(line)
    else pending += text
  }
  const release = () => {
    if (!output.done) onLine(pending, line++)
    pending = ""
    pendingBytes = 0
  }
  return {
    text(text) {
      const wanted = interest?.(text) ?? true
      for (let start = 0; !output.done;) {
        const end = text.indexOf("\n", start)
        if (end < 0) return hold(text.slice(start))
        if (pending !== "") {
          hold(text.slice(start, end))
          release()
        } else if (wanted) onLine(text.slice(start, end), line++)
        else line++
        start = end + 1
      }
    },
    end() {
      if (pending !== "") release()
    }
  }
}

/** Calls `onLine` with each line that has more than `limit` code points, and holds none. */
const linesOver = <A>(
  output: Output<A, never>,
  limit: number,
  onLine: (length: number, line: number) => void
): Consumer => {
  let length = 0
  let line = 1
  return {
    text(piece) {
      output.dependsOnEncoding()
      // Without the second half of each surrogate pair, units are code points.
      const text = piece.replace(/[\uDC00-\uDFFF]/g, "")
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

/** The source of a regular expression that matches `text` and nothing else. */
export const literal = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")

/** A text to search for, spelled as the composed form spells it. */
const needleOf = (text: string, ignoreCase: boolean) => {
  const needle = Normalize.composed()(Normalize.lineFeeds()(text), true)
  const pattern = ignoreCase ? new RegExp(literal(needle), "iu") : undefined
  return {
    needle,
    ascii: isAscii(needle),
    indexIn: (haystack: string) => (pattern ? haystack.search(pattern) : haystack.indexOf(needle))
  }
}

export const pieces: Job<string, never> = {
  form: "raw",
  start: (output) => ({
    text(text) {
      output.dependsOnEncoding()
      if (text !== "") output.emit(text, text.length)
    },
    end() {}
  })
}

export const lines: Job<string, number> = {
  form: "lines",
  start: (output) =>
    wholeLines(output, (text) => {
      output.dependsOnEncoding()
      output.emit(text, text.length)
    })
}

export const firstLine: PortableJob<string, number> = {
  spec: { name: "firstLine" },
  brief: true,
  form: "composed",
  start: (output) =>
    wholeLines(output, (text) => {
      if (!isAscii(text)) output.dependsOnEncoding()
      output.emit(text, text.length)
      output.stop()
    })
}

/** One `true` if the text is there, and else nothing. */
export const contains = (text: string, ignoreCase: boolean): PortableJob<true, never> => {
  const { ascii, indexIn, needle } = needleOf(text, ignoreCase)
  return {
    spec: { name: "contains", text, ignoreCase },
    probe: probeFor(needle, ignoreCase),
    form: "composed",
    start: (output) => {
      let overlap = ""
      return {
        text(piece) {
          const haystack = overlap + piece
          const at = haystack === "" ? -1 : indexIn(haystack)
          // In Shift-JIS and its kin, the byte after a high one is half a character and not ASCII.
          if (!ascii || haystack.charCodeAt(at - 1) >= 0x80) output.dependsOnEncoding()
          overlap = haystack.slice(-needle.length - 1)
          if (at < 0) return
          output.emit(true)
          output.stop()
        },
        end() {}
      }
    }
  }
}

export const matchingLines = (
  text: string,
  ignoreCase: boolean
): PortableJob<{ readonly line: number; readonly text: string }, number> => {
  const { ascii, indexIn, needle } = needleOf(text, ignoreCase)
  return {
    spec: { name: "matchingLines", text, ignoreCase },
    probe: probeFor(needle, ignoreCase),
    countsLines: true,
    form: "composed",
    start: (output) =>
      wholeLines(
        output,
        (text, line) => {
          if (indexIn(text) < 0) return
          if (!isAscii(text)) output.dependsOnEncoding()
          // A copy: a slice would keep its whole piece alive.
          output.emit({ line, text: ` ${text}`.slice(1) }, text.length)
        },
        (piece) => {
          if (!ascii) output.dependsOnEncoding()
          return indexIn(piece) >= 0
        }
      )
  }
}

export const longLines = (
  longerThan: number
): PortableJob<{ readonly line: number; readonly length: number }, never> => ({
  spec: { name: "longLines", longerThan },
  form: "composed",
  start: (output) => linesOver(output, longerThan, (length, line) => output.emit({ line, length }))
})

export const countLongLines = (longerThan: number): PortableJob<number, never> => ({
  spec: { name: "countLongLines", longerThan },
  form: "composed",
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
