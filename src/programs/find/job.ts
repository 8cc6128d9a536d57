/**
 * The jobs of `Find`. A job is the code that examines one file's decoded text, possibly on a worker thread. To save
 * time, a job also has a `filter`, which runs first, on the raw bytes. It drops the lines that contain no needle.
 *
 * The needles are literal texts, and every match contains one of them. For `/TODO|FIXME\d+/`, they are `TODO` and
 * `FIXME`.
 */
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
  /** Whether `\w`, `\W`, `\b` and `\B` in a `RegExp` recognise the letters of every writing system. */
  readonly unicodeWords: boolean
}

type Options = { readonly [Name in Exclude<keyof Query, "search">]?: boolean | undefined }

/** Copies only the options of the search itself. Other options can be functions, which cannot be sent to a worker. */
export const queryOf = (
  search: string | RegExp,
  { ignoreCase = false, unicodeWords = false, wholeWord = false }: Options = {}
): Query => ({ search, ignoreCase, wholeWord, unicodeWords })

/**
 * Normalizes a search text like a file's text: to Unicode's composed form (NFC), with LF line ends. Both converters are
 * made for a stream of chunks, and here the text is the only chunk.
 */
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

/** Resets `lastIndex` first, because a pattern with the flag `y` would resume where it last matched. */
const testFromStart = (pattern: RegExp, text: string) => {
  pattern.lastIndex = 0
  return pattern.test(text)
}

/**
 * Builds the test of whether a line matches the query. Usually `quickTest` decides. It ignores two options, for which
 * the slower, exact pattern is needed:
 *
 * - With `wholeWord`, the exact pattern confirms each match.
 * - With `unicodeWords`, a line that is not ASCII goes straight to the exact pattern.
 */
const lineMatcher = (query: Query, quickTest: (text: string) => boolean) => {
  const pattern = basePattern(query)
  const exactPattern = patternOf(query)
  // `withUnicodeWords` returns the same object if the pattern has no `\w`, `\W`, `\b` or `\B`.
  const usesUnicodeWords = query.unicodeWords && withUnicodeWords(pattern) !== pattern
  const isAsciiLiteral = typeof query.search === "string" && isAscii(normalize(query.search))
  return (text: string, line: number, output: JobOutput) => {
    try {
      // The quick test's `\w` and `\b` know only ASCII, so it could miss a match in a line that is not ASCII.
      if (usesUnicodeWords && !isAscii(text)) {
        output.warnIfEncodingGuessed()
        return testFromStart(exactPattern, text)
      }
      const isFound = quickTest(text)
      // If a line lacks an ASCII search string, it would lack it in any encoding.
      if (!isFound && isAsciiLiteral) return false
      // Otherwise, if the file's encoding is only a guess, the answer for a line that is not ASCII may be wrong.
      if (output.guessed && !isAscii(text)) output.warnIfEncodingGuessed()
      return isFound && (!query.wholeWord || testFromStart(exactPattern, text))
    } catch (error) {
      // A `RangeError` is a stack overflow: a repeated group, such as `(a|b)*`, uses stack space for each repetition.
      if (!(error instanceof RangeError)) throw error
      output.fail({ _tag: "TooLongToMatch", line })
      return false
    }
  }
}

/** A job that tests each line, and calls `onMatch` for those that match. */
const searchLines = (query: Query, onMatch: (output: JobOutput, line: number, text: string) => void): Job => {
  const pattern = basePattern(query)
  const literal = typeof query.search === "string" ? normalize(query.search) : undefined
  const needles = literal === undefined ? requiredTexts(pattern) : [literal]
  const quickTest =
    literal !== undefined && !query.ignoreCase
      ? (text: string) => text.includes(literal)
      : (text: string) => testFromStart(pattern, text)
  // Empty lines can be skipped, unless the search matches the empty string.
  const includeEmptyLines = quickTest("")
  const matches = lineMatcher(query, quickTest)
  return {
    // A pattern such as `/\d+/` has no needles, and so no filter.
    filter: needles && needleFilter(needles, { ignoreCase: pattern.ignoreCase, lineNumbers: true }),
    normalization: "nfc",
    start: (output) => {
      const onLine = (text: string, line: number) => {
        if (matches(text, line, output)) onMatch(output, line, text)
      }
      return wholeLines(output, onLine, includeEmptyLines)
    }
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
  // A chunk can end in mid-word, so a whole word needs a real non-word character on each side.
  const wordPattern = query.wholeWord ? asEnclosedWord(pattern) : undefined
  const isAsciiNeedle = isAscii(needle)
  return {
    filter: needleFilter([needle], { ignoreCase: query.ignoreCase, lineNumbers: false }),
    normalization: "nfc",
    start: (output) => {
      // The end of the previous chunk, where a match may have begun. For a whole-word search, an LF is added
      // before and after the file's text, so that a word at either end has a non-word character beside it.
      let overlap = wordPattern ? "\n" : ""
      const searchChunk = (chunk: string) => {
        const text = overlap + chunk
        if (text === "") return
        const index = query.ignoreCase ? text.search(pattern) : text.indexOf(needle)
        const isFound = index >= 0
        // If the file's encoding is only a guess, a wrong guess could change the result in three cases:
        // - The match follows a non-ASCII byte. In Shift-JIS, a character's second byte can look like an ASCII letter.
        // - The needle is not ASCII.
        // - A whole word is wanted, and the encoding decides whether the characters beside the match are letters.
        const followsNonAscii = index > 0 && text.charCodeAt(index - 1) >= 0x80
        const dependsOnEncoding = followsNonAscii || !isAsciiNeedle || (isFound && query.wholeWord)
        if (dependsOnEncoding) output.warnIfEncodingGuessed()
        // Keep enough text for a match and the character before it, which may take two code units. Do not begin with
        // half of such a character.
        overlap = text.slice(-needle.length - 2).replace(/^[\uDC00-\uDFFF]/, "")
        if (isFound && (!wordPattern || wordPattern.test(text))) reportFound(output)
      }
      // At the end of the file, a whole-word search gets its final LF.
      return { text: searchChunk, end: () => wordPattern && searchChunk("\n") }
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
  // A `RegExp` is tested line by line. So is a whole-word search for "", because `searchChunks` adds an LF to the end
  // of the file. If the file already ends with an LF, "" would wrongly match between the two.
  const needsLines = typeof search !== "string" || (wholeWord && search === "")
  return {
    spec: { name: "contains", query },
    ...(needsLines ? searchLines(query, reportFound) : searchChunks(query, search))
  }
}
