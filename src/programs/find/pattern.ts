/** For `Find`: turns a literal text into a regular expression, and finds the literal texts in a regular expression. */

/** The source of a regular expression that matches `text` and nothing else. */
export const escapeRegExp = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")

/** `requiredTexts` gives up beyond this many texts. Each costs one pass over a file, so more would save no time. */
const MAX_TEXTS = 8

/** One token of a pattern: an escape with its arguments, a character class, a quantifier, or a single character. */
const TOKEN =
  /\\(?:[pPu]\{[^{}|()[\]\\]*\}|k<\w*>|[xuc\d][\da-zA-Z]*|.)|\[(?:\\.|[^\\\]])*\]|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gs

/** A token that matches itself: printable ASCII that is not special (group 1), or escaped punctuation (group 2). */
const LITERAL = /^(?:([ -~])(?<![$()*+.?[\\\]^{|}])|\\([ -/:-@[-`{-~]))$/

/**
 * Returns ASCII texts such that every match of the pattern contains at least one of them. A search can then skip the
 * lines that contain none. For each top-level alternative, it picks the longest run of literal characters outside any
 * group: `/colou?r|gr[ae]y/` gives `["colo", "gr"]`.
 *
 * Returns `undefined` if an alternative has no such run, if there are more than `MAX_TEXTS` alternatives, or if the
 * pattern is in a syntax that this function cannot parse.
 */
export const requiredTexts = ({ flags, source }: RegExp): ReadonlyArray<string> | undefined => {
  // `TOKEN` cannot parse the nested classes of the flag `v`, or a backreference with an unusual name.
  if (flags.includes("v") || /\\k(?!<\w*>)/.test(source)) return undefined
  const texts: Array<string> = []
  let run = ""
  let longestRun = ""
  let groupDepth = 0
  // The added `|` ends the last alternative.
  for (const token of [...(source.match(TOKEN) ?? []), "|"]) {
    if (token === "(") groupDepth++
    const literal = groupDepth === 0 ? LITERAL.exec(token) : null
    if (token === ")") groupDepth--
    if (literal) {
      run += literal[1] ?? literal[2]
      continue
    }
    // The character before a quantifier may be absent or repeated, so it is not part of the run.
    if (/^[*+?{]/.test(token)) run = run.slice(0, -1)
    if (run.length > longestRun.length) longestRun = run
    run = ""
    if (token !== "|" || groupDepth > 0) continue
    texts.push(longestRun)
    longestRun = ""
  }
  return texts.length > MAX_TEXTS || texts.includes("") ? undefined : texts
}
