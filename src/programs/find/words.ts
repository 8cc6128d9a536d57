/**
 * Word matching for `Find`, in every writing system. In JavaScript, `\w` and `\b` recognise only ASCII. This file
 * defines a word character as GNU grep does in a UTF-8 locale: an alphabetic character, a decimal digit or an
 * underscore.
 */

const WORD_PROPERTIES = String.raw`\p{Alphabetic}\p{Nd}_`

/** The code unit at `index` as an escape, such as `\u00e9`. */
const escapeAt = (text: string, index: number) => `\\u${text.charCodeAt(index).toString(16).padStart(4, "0")}`

/** The word characters up to U+FFFF, as the ranges of a character class. */
const listWordRanges = () => {
  const everyCharacter = new TextDecoder("utf-16le").decode(new Uint16Array(0x10000).map((_, code) => code))
  // The lookahead rejects the one surrogate pair that this string contains by accident: U+DBFF followed by U+DC00.
  const runs = everyCharacter.match(new RegExp(`(?:(?=[\\0-\\uFFFF])[${WORD_PROPERTIES}])+`, "gu")) ?? []
  return runs.map((run) => `${escapeAt(run, 0)}-${escapeAt(run, run.length - 1)}`).join("")
}

/** Caches `listWordRanges`, which is slow. */
let wordRanges: string | undefined

/** Parts of the patterns below. `word` is the class of word characters, and `members` is that class without `[]`. */
const syntaxFor = (flags: string) => {
  // `\p` needs the flag `u` or `v`. Without either flag, the word characters are listed as ranges.
  const members = /[uv]/.test(flags) ? WORD_PROPERTIES : (wordRanges ??= listWordRanges())
  const [word, nonWord] = [`[${members}]`, `[^${members}]`]
  // Negative lookarounds would be shorter, but in V8 they also succeed in the middle of a surrogate pair.
  return { members, word, nonWord, noWordBefore: `(?<=^|${nonWord})`, noWordAfter: `(?=$|${nonWord})` }
}

/** Matches where `pattern` does, unless a word character comes directly before or after, as in `grep -w`. */
export const asWholeWord = ({ flags, source }: RegExp): RegExp => {
  const { noWordAfter, noWordBefore } = syntaxFor(flags)
  return new RegExp(`${noWordBefore}(?:${source})${noWordAfter}`, flags)
}

/**
 * Like `asWholeWord`, for one chunk of a longer text. A match that touches either end of the chunk is rejected, because
 * the word may continue in the neighbouring chunk.
 */
export const asEnclosedWord = ({ flags, source }: RegExp): RegExp => {
  const { nonWord } = syntaxFor(flags)
  return new RegExp(`(?<=${nonWord})(?:${source})(?=${nonWord})`, flags)
}

/** Rewrites `\w`, `\W`, `\b` and `\B` to work beyond ASCII. `pattern` must not have the flag `v`. */
export const withUnicodeWords = (pattern: RegExp): RegExp => {
  const { flags, source } = pattern
  if (!/\\[wb]/i.test(source)) return pattern
  const { members, nonWord, noWordAfter, noWordBefore, word } = syntaxFor(flags)
  const escapes: Partial<Record<string, string>> = {
    "\\w": word,
    "\\W": nonWord,
    "\\b": `(?:(?=${word})${noWordBefore}|(?<=${word})${noWordAfter})`,
    "\\B": `(?:(?=${word})(?<=${word})|${noWordBefore}${noWordAfter})`
  }

  // Inside a character class, `\w` becomes `members`, with `\d` added at both ends. Otherwise `[\w-.]` would become
  // `[…_-.]`, in which `_-.` is a range. After `\d` a hyphen stays literal, and digits are word characters anyway.
  const wordInClass = `\\d${members}\\d`
  // `\W` cannot be spelled out inside a class, so `[\Wa]` becomes `(?:NONWORD|(?=WORD)[\sa])`. The `\s` is only a
  // placeholder, which cannot match after `(?=WORD)`. Without it, `[a\W-z]` would become the range `[a-z]`.
  const escapesInClass: Partial<Record<string, string>> = { "\\w": wordInClass, "\\W": "\\s" }

  const rewriteClass = (originalClass: string) => {
    const rewrittenClass = originalClass.replace(/\\./gs, (escape) => escapesInClass[escape] ?? escape)
    if (!originalClass.match(/\\./gs)?.includes("\\W")) return rewrittenClass
    // The class contains `\W`. A negated one, such as `[^\Wa]`, matches no non-word character.
    const amongWords = `(?=${word})${rewrittenClass}`
    return originalClass.startsWith("[^") ? `(?:${amongWords})` : `(?:${nonWord}|${amongWords})`
  }

  // A token is an escape, or a whole character class.
  const rewriteToken = (token: string) =>
    token.startsWith("[") ? rewriteClass(token) : (escapes[token] ?? token)
  return new RegExp(source.replace(/\\.|\[(?:\\.|[^\\\]])*\]/gs, rewriteToken), flags)
}
