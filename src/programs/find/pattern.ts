/** For `Find`: turns a literal text into a regular expression, and finds the literal texts in a regular expression. */

/** The source of a regular expression that matches `text` and nothing else. */
export const escapeRegExp = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")

/** `requiredTexts` gives up beyond this many texts. Each costs one pass over a file, so more would save no time. */
const MAX_TEXTS = 8

/**
 * An escape with its arguments: `\p{L}`, `\k<name>`, `\x41` or `\.`. After `\x`, `\u`, `\c` or a digit, it takes all
 * the letters and digits that follow. That may be too many, which only shortens a literal run.
 */
const ESCAPE = /\\(?:[pPu]\{[^{}|()[\]\\]*\}|k<\w*>|[xuc\d][\da-zA-Z]*|.)/
/** `[a-z]` */
const CLASS = /\[(?:\\.|[^\\\]])*\]/
/** `*`, `+?` or `{2,3}` */
const QUANTIFIER = /(?:[*+?]|\{\d+(?:,\d*)?\})\??/
/** One token of a pattern: one of the above, or any single character. */
const TOKEN = new RegExp(`${ESCAPE.source}|${CLASS.source}|${QUANTIFIER.source}|.`, "gs")

/** The character that a token stands for, if it is printable ASCII with no special meaning, or escaped punctuation. */
const literalOf = (token: string) => {
  if (/^[ -~]$/.test(token)) return escapeRegExp(token) === token ? token : undefined
  const isEscapedPunctuation = /^\\[ -~]$/.test(token) && !/[\da-z]/i.test(token)
  return isEscapedPunctuation ? token.charAt(1) : undefined
}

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
    const literal = groupDepth === 0 ? literalOf(token) : undefined
    if (token === ")") groupDepth--
    if (literal) {
      run += literal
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
