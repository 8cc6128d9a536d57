/**
 * Recognises the pattern syntax of other tools: shells, git, rsync, ripgrep and regular expressions. To Effect's
 * `Glob` such syntax is ordinary text, so a pattern that uses it would silently match nothing.
 */
import * as Arr from "effect/Array"
import { withSlashes } from "../disk/paths.ts"

/** `!x` as in ripgrep, `:!x`, `:^x` and `:(exclude)x` as in git, and `- x` as in rsync. */
const NEGATION = /^(?:!(?!\()|:[!^]|:\(exclude\)|- )(?=.)/s

/** The pattern without its leading negation, or `undefined` if it has none. */
export const withoutNegation = (pattern: string): string | undefined =>
  NEGATION.test(pattern) ? pattern.replace(NEGATION, "") : undefined

/** The most alternatives that a translated glob may have. `Glob` treats braces as plain text if they have too many. */
const MAX_ALTERNATIVES = 500

const RANGE = /^(\d+|[a-z])\.\.(\d+|[a-z])(?:\.\.(\d+))?$/i

/** The items of a brace range such as `1..3`, `01..10..2` or `a..e`, as bash expands it. */
const expandRange = (range: string) => {
  const [, from = "", to = "", by = "1"] = RANGE.exec(range) ?? []
  const isNumeric = /\d/.test(from + to)
  const valueOf = (end: string) => (isNumeric ? Number(end) : end.charCodeAt(0))
  const step = Math.max(Number(by), 1) * Math.sign(valueOf(to) - valueOf(from) || 1)
  const count = Math.floor((valueOf(to) - valueOf(from)) / step) + 1
  if (Number.isNaN(count) || count > MAX_ALTERNATIVES) return undefined
  const width = /^0\d/.test(from) || /^0\d/.test(to) ? Math.max(from.length, to.length) : 0
  return Arr.makeBy(count, (index) => valueOf(from) + index * step).map((value) =>
    isNumeric ? String(value).padStart(width, "0") : String.fromCharCode(value)
  )
}

const inBraces = (items: ReadonlyArray<string>) =>
  items.length > 1 ? `{${items.join(",")}}` : items.join("")

/** Splits `text` at each `separator` that is neither escaped nor inside brackets of any kind. */
const splitAtTopLevel = (text: string, separator: RegExp) => {
  const items: Array<string> = []
  let start = 0
  for (const { 0: found, index } of text.matchAll(separator)) {
    const before = text.slice(start, index).replace(/\\.|\[[^\]]+\]/g, "_")
    if (before.endsWith("\\") || before.split(/[{[(]/).length > before.split(/[}\])]/).length) continue
    items.push(text.slice(start, index))
    start = index + found.length
  }
  return [...items, text.slice(start)]
}

/** Rewrites `{1..3}`, `{a|b}`, `{a, b}` and `{csv}` as globs. `{*}` is unchanged: it matches a name in braces. */
const rewriteBraces = (group: string, body: string) => {
  if (RANGE.test(body)) return inBraces(expandRange(body) ?? [group])
  const items = splitAtTopLevel(body, /, *|\|/g)
  return items.length > 1 || /^(\*\.)?[a-z]\w*(\.\w+)*$/i.test(body) ? inBraces(items) : group
}

/** Rewrites `(a|b)`, `@(a|b)` and `?(a|b)` as globs. `(a)` is unchanged, because many file names contain one. */
const rewriteParentheses = (group: string, operator: string, body: string) => {
  const items = splitAtTopLevel(body, /\|/g).map((item) => splitAtTopLevel(item, /,/g).join("[,]"))
  if (operator === "?") return inBraces([...items, ""])
  return operator === "@" || (operator === "" && items.length > 1) ? inBraces(items) : group
}

/** Rewrites groups as `{a,b}`, innermost first. A character after `\` or `[` is literal, and opens no group. */
const rewriteGroups = (glob: string): string => {
  const rewritten = glob
    .replace(/(?<![\\[$])\{([^{}]+)\}/g, rewriteBraces)
    .replace(/(?<![\\[])([@?!*+]?)\(([^()]+)\)/g, rewriteParentheses)
  return rewritten === glob ? glob : rewriteGroups(rewritten)
}

/** Splits a list such as `a,b`, `a|b`, `a;b` or `*.a *.b`. `*,v` is not split, since `*` would match everything. */
const splitList = (pattern: string) => {
  const items = splitAtTopLevel(pattern, /\s*[,;|\n]\s*| +(?=\*\.)/g)
  return items.some((item) => /^[*?./]+$/.test(item)) ? [pattern] : items.filter((item) => item !== "")
}

/** Rewrites a pattern as plain globs, as far as possible. What cannot be rewritten is left as it is. */
const translate = (pattern: string) =>
  // Remove any quotes around the pattern, because Windows' cmd passes single quotes on to the program.
  splitList(pattern.trim().replace(/^(["'])(.+)\1$/, "$2")).map((item) =>
    rewriteGroups(item.startsWith("!") ? item : (withoutNegation(item) ?? item))
      // The regular expression `.*\.csv` is `*.csv`, and rsync's `a/**.csv` is `a/**/*.csv`.
      .replace(/(^|\/)\.\*\\\.(?=[\w{])/, "$1*.")
      .replace(/\/\*\*(?=[^*/])/, "/**/*")
  )

/** Syntax that has no equivalent glob, keyed by the advice for the error message. */
const UNTRANSLATABLE = Object.entries({
  "is a negation: exclude what must stay, or include what to take (for a name, write **/!name)":
    /^!.|(?<![\\[])!\(.*\)/,
  "repeats a group: write * for that part": /(?<![\\[+])\+\(.*\)|\*\(.*[|[].*\)/,
  "has a range that cannot be expanded: write [0-9] for each digit":
    /(?<![\\[])\{-?\w+\.\.[-\w.]+\}|<\d*-\d*>/,
  "is a regular expression: write a glob, such as *.csv":
    /^\^|[\w)}]\$$|\\[dw](?![a-z])|[.\]]\+|\]\{\d+\}|^\.\*.*\w\.\*$/,
  "has another tool's prefix: write the glob alone":
    /^(?::\(|\(\?i\)|\(#i\)|\+ |(?:re|regexp?|glob|path|sh|fm):)/,
  "has a variable that was not expanded: write its value": /^(?:\$\w+\/|\$\{\w+\}|%\w+%)/,
  "has a backslash before a letter: write / between folders": /(?<!\\)\\[a-z]/i,
  "has a brace that is not closed: write {a,b}": /(?<![\\[])\{[^}]*,[^}]*$/
})

const countAlternatives = (glob: string) =>
  (glob.match(/\{[^{}]*\}/g) ?? []).reduce<number>((count, group) => count * group.split(",").length, 1)

/** What a pattern means in another tool. */
export interface ForeignMeaning {
  /** The equivalent globs, or `undefined` if there are none. */
  readonly globs: ReadonlyArray<string> | undefined
  /** What is wrong and what to write instead, as the rest of a sentence that begins with the pattern. */
  readonly advice: string
}

/** What `pattern` means in another tool, or `undefined` if it is a plain glob. */
export const foreignMeaning = (pattern: string): ForeignMeaning | undefined => {
  const globs = translate(withSlashes(pattern))
  const [advice] = UNTRANSLATABLE.find(([, syntax]) => globs.some((glob) => syntax.test(glob))) ?? []
  if (advice) return { globs: undefined, advice }
  if (globs.length === 0 || globs[0] === withSlashes(pattern)) return undefined
  return globs.some((glob) => countAlternatives(glob) > MAX_ALTERNATIVES)
    ? { globs: undefined, advice: "has too many alternatives: write [0-9] or * in place of a range" }
    : { globs, advice: `is in another tool's syntax: write ${globs.map((it) => `"${it}"`).join(" and ")}` }
}
