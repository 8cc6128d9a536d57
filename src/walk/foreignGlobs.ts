/**
 * Recognises the pattern syntax of other tools: shells, git, rsync, ripgrep and regular expressions. To Effect's
 * `Glob` such syntax is ordinary text, so a pattern that uses it would silently match nothing.
 *
 * The main function is `foreignSyntaxOf`, at the end of this file. It translates `r{1..3}` to the glob `r{1,2,3}`. For
 * a pattern that has no such translation, such as `^a`, it returns advice for an error message.
 *
 * The translation is a guess, so it is applied only to an `exclude` pattern, where skipping an extra file is safe. For
 * an `include` pattern, the translation is only suggested, in an error or a warning.
 */
import * as Arr from "effect/Array"
import { withSlashes } from "../disk/paths.ts"

/**
 * The start of a negation: `!x` as in ripgrep, `:!x`, `:^x` and `:(exclude)x` as in git, and `- x` as in rsync. It does
 * not match a shell's `!(x)`, or a prefix with nothing after it.
 */
const NEGATION = /^(?:!(?!\()|:[!^]|:\(exclude\)|- )(?=.)/s

export const isNegation = (pattern: string): boolean => NEGATION.test(pattern)

/** The pattern without its leading negation, or `undefined` if it has none. */
export const globAfterNegation = (pattern: string): string | undefined =>
  isNegation(pattern) ? pattern.replace(NEGATION, "") : undefined

/** The most alternatives that a translated glob may have. `Glob` treats braces as plain text if they have too many. */
const MAX_ALTERNATIVES = 500

/** The text between the braces of a range: `from..to` or `from..to..step`. Each end is a number or one letter. */
const RANGE = /^(\d+|[a-z])\.\.(\d+|[a-z])(?:\.\.(\d+))?$/i

/**
 * The items of a brace range such as `1..3`, `01..10..2` or `a..e`, as bash expands it. Returns `undefined` if there
 * are too many, or if only one end is a number.
 */
const expandRange = (range: string) => {
  const [, from = "", to = "", by = "1"] = RANGE.exec(range) ?? []
  const isNumeric = /\d/.test(from + to)
  const valueOf = (end: string) => (isNumeric ? Number(end) : end.charCodeAt(0))
  const step = Math.max(Number(by), 1) * Math.sign(valueOf(to) - valueOf(from) || 1)
  const count = Math.floor((valueOf(to) - valueOf(from)) / step) + 1
  if (Number.isNaN(count) || count > MAX_ALTERNATIVES) return undefined
  // If an end has a leading zero, as in `01..10`, every number is padded to the same width.
  const width = /^0\d/.test(from) || /^0\d/.test(to) ? Math.max(from.length, to.length) : 0
  return Arr.makeBy(count, (index) => valueOf(from) + index * step).map((value) =>
    isNumeric ? String(value).padStart(width, "0") : String.fromCharCode(value)
  )
}

/** Returns a glob that matches any of `items`: `{a,b}` for two items, and plain `a` for one. */
const anyOf = (items: ReadonlyArray<string>) => (items.length > 1 ? `{${items.join(",")}}` : items.join(""))

/** Splits `text` at each `separator` that is neither escaped nor inside brackets of any kind. */
const splitAtTopLevel = (text: string, separator: RegExp) => {
  const items: Array<string> = []
  let start = 0
  for (const { 0: found, index } of text.matchAll(separator)) {
    // Mask each escaped character and each `[...]`, so that a bracket in them is not counted.
    const before = text.slice(start, index).replace(/\\.|\[[^\]]+\]/g, "_")
    const count = (brackets: RegExp) => before.match(brackets)?.length ?? 0
    const isInBrackets = count(/[{[(]/g) > count(/[}\])]/g)
    if (before.endsWith("\\") || isInBrackets) continue
    items.push(text.slice(start, index))
    start = index + found.length
  }
  return [...items, text.slice(start)]
}

/**
 * Rewrites `{1..3}` as `{1,2,3}`, `{a|b}` and `{a, b}` as `{a,b}`, and `{csv}` as `csv`. `group` includes the braces,
 * and `body` is the text between them.
 *
 * Any other group is unchanged. For example, `{*}` keeps its braces, so that it matches a folder named `{id}`.
 */
const rewriteBraces = (group: string, body: string) => {
  if (RANGE.test(body)) {
    const values = expandRange(body)
    return values ? anyOf(values) : group
  }
  const items = splitAtTopLevel(body, /, *|\|/g)
  // A single item loses its braces only if it looks like an extension or a file name: `csv`, `*.csv` or `a.tar.gz`.
  return items.length > 1 || /^(\*\.)?[a-z]\w*(\.\w+)*$/i.test(body) ? anyOf(items) : group
}

/** Rewrites `(a|b)`, `@(a|b)` and `?(a|b)` as globs. `(a)` is unchanged, because many file names contain one. */
const rewriteParentheses = (group: string, operator: string, body: string) => {
  // A comma is ordinary text between parentheses. Write it as `[,]`, so that it stays ordinary between braces.
  const items = splitAtTopLevel(body, /\|/g).map((item) => splitAtTopLevel(item, /,/g).join("[,]"))
  if (operator === "?") return anyOf([...items, ""])
  const isChoice = operator === "@" || (operator === "" && items.length > 1)
  // `!(…)`, `*(…)` and `+(…)` are left for `UNTRANSLATABLE`.
  return isChoice ? anyOf(items) : group
}

/** Rewrites groups as `{a,b}`, innermost first. An escaped bracket, as in `\{` or `[{]`, opens no group. */
const rewriteGroups = (glob: string): string => {
  const rewritten = glob
    // `{body}`, but not the variable `${body}`.
    .replace(/(?<![\\[$])\{([^{}]+)\}/g, rewriteBraces)
    // `(body)`, with any shell operator before it, as in `@(body)`.
    .replace(/(?<![\\[])([@?!*+]?)\(([^()]+)\)/g, rewriteParentheses)
  return rewritten === glob ? glob : rewriteGroups(rewritten)
}

/**
 * Splits a list such as `a,b`, `a|b`, `a;b`, `*.a *.b`, or one item on each line. It does not split if an item would
 * have only wildcards, dots and slashes. For example, `*,v` means files that end in `,v`, and splitting it would give
 * `*`, which matches everything.
 */
const splitList = (pattern: string) => {
  const items = splitAtTopLevel(pattern, /\s*[,;|\n]\s*| +(?=\*\.)/g)
  return items.some((item) => /^[*?./]+$/.test(item)) ? [pattern] : items.filter((item) => item !== "")
}

/** Rewrites a pattern as plain globs, as far as possible. What cannot be rewritten is left as it is. */
const translate = (pattern: string) => {
  // Remove any quotes around the pattern, because Windows' cmd passes single quotes on to the program.
  const unquoted = pattern.trim().replace(/^(["'])(.+)\1$/, "$2")
  return splitList(unquoted).map((item) =>
    // Git's `:!a` and rsync's `- a` mean "skip a". They become plain `a`, because an `exclude` pattern already skips
    // what it matches. `!a` is ambiguous: it means "skip a" to ripgrep, but "keep a" in a `.gitignore`. So `!a` is left
    // as it is, and `UNTRANSLATABLE` rejects it.
    rewriteGroups(item.startsWith("!") ? item : (globAfterNegation(item) ?? item))
      // The regular expression `.*\.csv` becomes `*.csv`.
      .replace(/(^|\/)\.\*\\\.(?=[\w{])/, "$1*.")
      // rsync's `a/**.csv` becomes `a/**/*.csv`.
      .replace(/\/\*\*(?=[^*/])/, "/**/*")
  )
}

/**
 * Syntax that has no equivalent glob, keyed by the advice for the error message. The first entry that matches is used.
 * The recurring `(?<![\\[])` skips a character that comes after `\` or `[`, because that character is literal.
 */
const UNTRANSLATABLE = Object.entries({
  // `!a`, `*.!(csv)`
  "is a negation: exclude the files to skip, or include those to select (for a file named !a, write **/!a)":
    /^!.|(?<![\\[])!\(.*\)/,
  // `+(a)`, `*(a|b)`, `*([0-9])`. Not `C++(old)` or `*(1).pdf`, whose parentheses are probably part of a file name.
  "repeats a group: write * for that part": /(?<![\\[+])\+\(.*\)|\*\(.*[|[].*\)/,
  // A range that was not expanded, such as `{1..100000}` or `{-1..1}`, and zsh's `<1-3>`.
  "has a range that cannot be expanded: write [0-9] for each digit":
    /(?<![\\[])\{-?\w+\.\.[-\w.]+\}|<\d*-\d*>/,
  // In order: `^a`, `csv$`, `\d` or `\w`, `.+` or `[0-9]+`, `[0-9]{4}`, `.*old.*`.
  "is a regular expression: write a glob, such as *.csv":
    /^\^|[\w)}]\$$|\\[dw](?![a-z])|[.\]]\+|\]\{\d+\}|^\.\*.*\w\.\*$/,
  // `:(glob)a`, `(?i)a`, `(#i)a`, `+ a`, and `re:a`, `glob:a` and the like.
  "has another tool's prefix: write the glob alone":
    /^(?::\(|\(\?i\)|\(#i\)|\+ |(?:re|regexp?|glob|path|sh|fm):)/,
  // `$HOME/a`, `${HOME}`, `%TEMP%`
  "has a variable that was not expanded: write its value": /^(?:\$\w+\/|\$\{\w+\}|%\w+%)/,
  // `old\data`. On Windows this never matches, because each `\` has become `/`.
  "has a backslash before a letter: write / between folders": /(?<!\\)\\[a-z]/i,
  // `*.{csv,txt`
  "has a brace that is not closed: write {a,b}": /(?<![\\[])\{[^}]*,[^}]*$/
})

/** Multiplies the sizes of a glob's innermost brace groups: `{a,b}-{1,2,3}` has 6 alternatives. */
const countAlternatives = (glob: string) =>
  (glob.match(/\{[^{}]*\}/g) ?? []).reduce<number>((count, group) => count * group.split(",").length, 1)

/** A pattern in another tool's syntax. */
export interface ForeignSyntax {
  /** The equivalent globs, or `undefined` if there are none. */
  readonly globs: ReadonlyArray<string> | undefined
  /** What is wrong and what to write instead, as the rest of a sentence that begins with the pattern. */
  readonly advice: string
}

/** Recognises another tool's syntax in `pattern`, and tries to translate it. Returns `undefined` for a plain glob. */
export const foreignSyntaxOf = (pattern: string): ForeignSyntax | undefined => {
  const globs = translate(withSlashes(pattern))
  const [advice] = UNTRANSLATABLE.find(([, syntax]) => globs.some((glob) => syntax.test(glob))) ?? []
  if (advice) return { globs: undefined, advice }
  // A pattern that needed no translation is a plain glob. So is an empty one, or `,` alone, which gives no globs.
  if (globs.length === 0 || globs[0] === withSlashes(pattern)) return undefined
  return globs.some((glob) => countAlternatives(glob) > MAX_ALTERNATIVES)
    ? { globs: undefined, advice: "has too many alternatives: write [0-9] or * in place of a range" }
    : { globs, advice: `is in another tool's syntax: write ${globs.map((it) => `"${it}"`).join(" and ")}` }
}
