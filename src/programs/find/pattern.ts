/** Converts between literal texts and regular expressions. */

/** The source of a regular expression that matches `text` and nothing else. */
export const escapeRegExp = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")

/**
 * The most search texts (needles) to give to `text/prefilter.ts`. It makes one pass for each needle, so with more
 * than this it saves no time.
 */
const MAX_NEEDLES = 8

/** One token of a pattern: an escape with its arguments, a character class, a quantifier, or a single character. */
const TOKEN =
  /\\(?:[pPu]\{[^{}|()[\]\\]*\}|k<\w*>|[xuc\d][\da-zA-Z]*|.)|\[(?:\\.|[^\\\]])*\]|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gs

/** A token that stands for itself: printable ASCII that is not special, or escaped punctuation. */
const LITERAL = /^(?:([ -~])(?<![$()*+.?[\\\]^{|}])|\\([ -/:-@[-`{-~]))$/

/**
 * Returns the texts that the prefilter should search for: ASCII texts such that every match of the pattern contains
 * at least one of them. For each top-level alternative, it picks the longest run of literal characters outside any
 * group. Returns `undefined` if an alternative has no such run, or if the pattern is too complex to be sure.
 */
export const requiredTexts = ({ flags, source }: RegExp): ReadonlyArray<string> | undefined => {
  // `TOKEN` cannot parse the nested classes of the flag `v`, or a backreference with an unusual name.
  if (flags.includes("v") || /\\k(?!<\w*>)/.test(source)) return undefined
  const needles: Array<string> = []
  let [longest, run, depth] = ["", "", 0]
  for (const token of [...(source.match(TOKEN) ?? []), "|"]) {
    if (token === "(") depth++
    const literal = depth === 0 ? LITERAL.exec(token) : null
    if (token === ")") depth--
    if (literal) {
      run += literal[1] ?? literal[2]
      continue
    }
    // The character before a quantifier may be absent or repeated, so it is not part of the run.
    if (/^[*+?{]/.test(token)) run = run.slice(0, -1)
    if (run.length > longest.length) longest = run
    run = ""
    if (token !== "|" || depth > 0) continue
    needles.push(longest)
    longest = ""
  }
  return needles.length > MAX_NEEDLES || needles.includes("") ? undefined : needles
}
