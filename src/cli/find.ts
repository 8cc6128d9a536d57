/** The `find` subcommand. */
import * as Argument from "effect/cli/Argument"
import * as Command from "effect/cli/Command"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import * as Find from "../programs/find/Find.ts"
import { patternOf, queryOf } from "../programs/find/job.ts"
import type { Subcommand } from "./command.ts"
import * as Flags from "./flags.ts"
import { Output } from "./output.ts"
import { parsePattern, restoreDefaultSignals } from "./pattern.ts"
import { eachRoot, type Formatter, inputs, print, withReporting } from "./report.ts"
import type { Style } from "./style.ts"

/** Returns the error message for arguments that cannot be combined, or `undefined` if they can. */
const usageError = (
  search: string,
  { fixed, lines, regex }: Record<"fixed" | "lines" | "regex", boolean>
) => {
  if (regex && fixed) return "give -E or -F, not both"
  if (!search.isWellFormed())
    return "TEXT is not UTF-8; give it in UTF-8, and the files' encoding with --encoding"
  if (!/[\r\n]/.test(search)) return undefined
  if (regex) return "no line can match a TEXT with a line break; use | between alternatives"
  return lines ? "no line can hold a TEXT with a line break; leave out -n" : undefined
}

/** Returns a function that formats a line with each match of the pattern highlighted. */
const highlighter = ({ flags, source }: RegExp) => {
  const globalPattern = new RegExp(source, `${flags}g`)
  return (line: string, style: Style) => {
    let [shown, end] = ["", 0]
    for (const { 0: found, index } of line.matchAll(globalPattern)) {
      if (found === "") continue
      shown += style.text(line.slice(end, index)) + style.match(found)
      end = index + found.length
    }
    return shown + style.text(line.slice(end))
  }
}

export const find: Subcommand<"find"> = Command.make(
  "find",
  {
    search: Argument.withDescription(
      Argument.String("TEXT"),
      "The text to find, or with -E a pattern; put -- before it if it starts with a dash"
    ),
    roots: Flags.paths("PATH", "Files and directories to search, or - for standard input"),
    ignoreCase: Flags.toggle("ignore-case", "Ignore letter case", "i"),
    wholeWord: Flags.toggle("word-regexp", "Match only whole words, in any script", "w"),
    numbered: Flags.toggle("line-number", "Print PATH:LINE:TEXT for each matching line", "n"),
    regex: Flags.toggle("regex", "Read TEXT as a JavaScript regular expression, and test each line", "E"),
    fixed: Flags.toggle("fixed-strings", "Read TEXT literally (the default)", "F"),
    pathsOnly: Flags.toggle("files-with-matches", "Print only paths, even with -n", "l"),
    recursive: Flags.toggle("recursive", "Search subdirectories (the default)", "r"),
    ...Flags.reading
  },
  withReporting(
    Effect.fnUntraced(function* (flags) {
      const lines = flags.numbered && !flags.pathsOnly
      const message = usageError(flags.search, { ...flags, lines })
      if (message) return yield* new Flags.BadUsage({ message })
      const text = flags.regex
        ? yield* Effect.tap(parsePattern(flags.search), restoreDefaultSignals)
        : flags.search
      const { colour, exitWith } = yield* Output
      const roots = yield* inputs(flags.roots)
      const options = { ...flags, unicodeWords: true }
      const show = colour
        ? highlighter(patternOf(queryOf(text, options)))
        : (line: string, style: Style) => style.text(line)

      const matches = eachRoot(roots, flags, (root) => Find.matchingLines(root, text, options))
      const paths = eachRoot(roots, flags, (root) => Find.findInFolder(root, text, options))
      const files = Stream.map(paths, (path) => ({ path }))
      const formatMatch: Formatter<Find.Match> = (match, style) =>
        `${style.path(match.path)}:${style.number(match.line)}:${show(match.text, style)}`
      const found = yield* lines
        ? print(matches, flags, formatMatch)
        : print(files, flags, ({ path }, style) => style.path(path))
      // Like grep, it exits with code 1 if nothing matched.
      if (found === 0) yield* exitWith(1)
    })
  )
).pipe(
  Command.withDescription("Search files for a text; prints the PATH of each file that contains it"),
  Command.withExamples([
    {
      command: "treetell find -in todo src --ext ts,md",
      description: "Show the lines that contain todo, ignoring case"
    }
  ])
)
