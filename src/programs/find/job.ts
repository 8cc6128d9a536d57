/** The jobs (see `text/job.ts`) of `Find`: how a file's text is matched against a search. */
import { isAscii } from "../../disk/utf8.ts"
import type { Job, JobOutput, PortableJob } from "../../text/job.ts"
import { wholeLines } from "../../text/lines.ts"
import * as Normalize from "../../text/normalize.ts"
import { needleFilter } from "../../text/prefilter.ts"
import { escapeRegExp, requiredTexts } from "./pattern.ts"
import { asEnclosedWord, asWholeWord, withUnicodeWords } from "./words.ts"

/** What to search for, and how to compare. */
export interface Query {
  readonly search: string | RegExp
  readonly ignoreCase: boolean
  readonly wholeWord: boolean
  /** Whether `\w`, `\W`, `\b` and `\B` in a `RegExp` match in every script. */
  readonly unicodeWords: boolean
}

type Options = { readonly [Name in Exclude<keyof Query, "search">]?: boolean | undefined }

/** Copies only the options of the search itself. Other options can be functions, which cannot be sent to a worker. */
export const queryOf = (
  search: string | RegExp,
  { ignoreCase = false, unicodeWords = false, wholeWord = false }: Options = {}
): Query => ({ search, ignoreCase, wholeWord, unicodeWords })

/** Normalizes a search text like a file's text: to NFC, with LF line ends. */
const normalize = (text: string) => Normalize.toNfc()(Normalize.toLf()(text), /* flush */ true)

/**
 * The search as a regular expression for text in NFC, without the flag `g`. It ignores the options `wholeWord` and
 * `unicodeWords`.
 */
const basePattern = ({ ignoreCase, search }: Query): RegExp => {
  const [source, ownFlags] =
    typeof search === "string"
      ? [escapeRegExp(normalize(search)), "u"]
      : [search.source, search.flags.replace("g", "")]
  const flags = ignoreCase && !ownFlags.includes("i") ? `${ownFlags}i` : ownFlags
  try {
    return new RegExp(source.normalize(), flags)
  } catch {
    // Use the source unchanged. Normalizing can put the two ends of a character range out of order, which is an error.
    return new RegExp(source, flags)
  }
}

/** The regular expression that matches exactly what the query does. */
export const patternOf = (query: Query): RegExp => {
  const pattern = query.unicodeWords ? withUnicodeWords(basePattern(query)) : basePattern(query)
  return query.wholeWord ? asWholeWord(pattern) : pattern
}

/** Tests from the start of the text, even if the pattern is sticky. */
const testFromStart = (pattern: RegExp, text: string) => {
  pattern.lastIndex = 0
  return pattern.test(text)
}

/** A job that tests each line, and calls `onMatch` for those that match. */
const searchLines = (query: Query, onMatch: (output: JobOutput, line: number, text: string) => void): Job => {
  const pattern = basePattern(query)
  const exactPattern = patternOf(query)
  const rewritesEscapes = query.unicodeWords && withUnicodeWords(pattern) !== pattern
  const needle = typeof query.search === "string" ? normalize(query.search) : undefined
  const needles = needle === undefined ? requiredTexts(pattern) : [needle]
  const isAsciiNeedle = needle !== undefined && isAscii(needle)
  const occursIn =
    needle !== undefined && !query.ignoreCase
      ? (text: string) => text.includes(needle)
      : (text: string) => testFromStart(pattern, text)
  const matchesEmptyLine = occursIn("")
  const matches = (text: string, line: number, output: JobOutput) => {
    try {
      // The exact pattern is slower, so it runs only where its answer can differ from that of `occursIn`.
      const needsExact = rewritesEscapes && !isAscii(text)
      const occurs = needsExact || occursIn(text)
      if ((occurs || !isAsciiNeedle) && output.guessed && !isAscii(text)) output.dependsOnEncoding()
      return occurs && (needsExact || query.wholeWord) ? testFromStart(exactPattern, text) : occurs
    } catch (error) {
      // A `RangeError` is a stack overflow: a repeated group, such as `(a|b)*`, uses stack space for each repetition.
      if (!(error instanceof RangeError)) throw error
      output.fail({ _tag: "TooLongToMatch", line })
      return false
    }
  }
  return {
    filter: needles && needleFilter(needles, { ignoreCase: pattern.ignoreCase, numbered: true }),
    form: "nfc",
    start: (output) =>
      wholeLines(
        output,
        (text, line) => {
          if (matches(text, line, output)) onMatch(output, line, text)
        },
        matchesEmptyLine
      )
  }
}

/** Reports that the file matches, and stops reading it. Only the path is wanted, so the result is an empty text. */
const reportFound = (output: JobOutput) => {
  output.emit("")
  output.stop()
}

/** A job that looks for a literal text without splitting lines, so it needs little memory even for huge lines. */
const searchChunks = (query: Query, search: string): Job => {
  const needle = normalize(search)
  const pattern = basePattern(query)
  const wordPattern = query.wholeWord ? asEnclosedWord(pattern) : undefined
  const isAsciiNeedle = isAscii(needle)
  return {
    filter: needleFilter([needle], { ignoreCase: query.ignoreCase, numbered: false }),
    form: "nfc",
    start: (output) => {
      // The end of the previous chunk, where a match may have begun. For a whole-word search, an LF is added
      // before and after the file's text, so that a word at either end has a non-word character beside it.
      let overlap = wordPattern ? "\n" : ""
      const text = (chunk: string) => {
        const haystack = overlap + chunk
        if (haystack === "") return
        const at = query.ignoreCase ? haystack.search(pattern) : haystack.indexOf(needle)
        // In encodings such as Shift-JIS, a byte that looks like ASCII can be the second half of a character.
        const followsNonAscii = at > 0 && haystack.charCodeAt(at - 1) >= 0x80
        if (!isAsciiNeedle || followsNonAscii || (at >= 0 && wordPattern)) output.dependsOnEncoding()
        // Keep enough text for a match and the character before it, without splitting a surrogate pair.
        overlap = haystack.slice(-needle.length - 2).replace(/^[\uDC00-\uDFFF]/, "")
        if (at >= 0 && (!wordPattern || wordPattern.test(haystack))) reportFound(output)
      }
      return { text, end: () => wordPattern && text("\n") }
    }
  }
}

/** Emits each matching line. */
export const matchingLines = (query: Query): PortableJob => ({
  spec: { name: "matchingLines", query },
  ...searchLines(query, (output, line, text) => output.emit(text, line))
})

/** Emits one result if the file matches, and stops reading it. */
export const contains = (query: Query): PortableJob => {
  const { search, wholeWord } = query
  // A `RegExp` is tested line by line. So is an empty whole word, which would otherwise match wrongly before the LF
  // that `searchChunks` adds at the end of the file.
  const needsLines = typeof search !== "string" || (wholeWord && search === "")
  return {
    spec: { name: "contains", query },
    ...(needsLines ? searchLines(query, reportFound) : searchChunks(query, search))
  }
}
