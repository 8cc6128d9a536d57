/** The `find` subcommand: prints the files that contain a text or a pattern, or with `-n` the matching lines. */
import * as Argument from "effect/cli/Argument"
import * as Command from "effect/cli/Command"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import * as Find from "../programs/find/Find.ts"
import { patternOf, queryOf } from "../programs/find/job.ts"
import * as Flags from "./flags.ts"
import { Output } from "./output.ts"
import { parsePattern } from "./pattern.ts"
import { type Formatter, printResults } from "./print.ts"
import { type Hooks, withReporting } from "./report.ts"
import { restoreDefaultSignals } from "./signals.ts"
import type { Style } from "./style.ts"
import { eachInput, type Subcommand } from "./subcommand.ts"

const config = {
  search: Argument.withDescription(
    Argument.String("TEXT"),
    "The text to find, or with -E a pattern; put -- before it if it starts with a dash"
  ),
  roots: Flags.paths("PATH", "Files and directories to search, or - for standard input"),
  ignoreCase: Flags.toggle("ignore-case", "Ignore letter case", "i"),
  wholeWord: Flags.toggle("word-regexp", "Match only whole words, in any writing system", "w"),
  numbered: Flags.toggle("line-number", "Print PATH:LINE:TEXT for each matching line", "n"),
  regex: Flags.toggle("regex", "Read TEXT as a JavaScript regular expression, and test each line", "E"),
  fixed: Flags.toggle("fixed-strings", "Read TEXT literally (the default)", "F"),
  pathsOnly: Flags.toggle("files-with-matches", "Print only paths, even with -n", "l"),
  // Accepted because grep users type it. It changes nothing.
  recursive: Flags.toggle("recursive", "Search subdirectories (the default)", "r"),
  ...Flags.reading
}

type FindFlags = Command.Command.Config.Infer<typeof config>

/** Returns the error message for arguments that cannot be combined, or `undefined` if they can. */
const usageError = ({ fixed, regex, search }: FindFlags, printsLines: boolean) => {
  if (regex && fixed) return "give -E or -F, not both"
  if (!search.isWellFormed())
    return "TEXT is not UTF-8; give it in UTF-8, and the files' encoding with --encoding"
  if (!/[\r\n]/.test(search)) return undefined
  if (regex) return "no line can match a TEXT with a line break; use | between alternatives"
  return printsLines ? "no line can hold a TEXT with a line break; leave out -n" : undefined
}

/** Returns a function that formats a line with each match of the pattern highlighted. */
const highlighter = (pattern: RegExp) => {
  const globalPattern = new RegExp(pattern.source, `${pattern.flags}g`)
  return (line: string, style: Style) => {
    let formatted = ""
    let previousEnd = 0
    for (const { 0: match, index } of line.matchAll(globalPattern)) {
      if (match === "") continue
      formatted += style.text(line.slice(previousEnd, index)) + style.match(match)
      previousEnd = index + match.length
    }
    return formatted + style.text(line.slice(previousEnd))
  }
}

const run = Effect.fnUntraced(function* (flags: FindFlags & Hooks) {
  const { colour, raiseExitCode } = yield* Output
  const printsLines = flags.numbered && !flags.pathsOnly
  const message = usageError(flags, printsLines)
  if (message) return yield* new Flags.BadUsage({ message })
  const search = flags.regex ? yield* parsePattern(flags.search) : flags.search
  // Let Ctrl-C end the process directly, because no signal listener can run while a pattern backtracks endlessly.
  if (flags.regex) yield* restoreDefaultSignals

  // As in grep, `\w` and `\b` know the letters of every writing system.
  const options = { ...flags, unicodeWords: true }
  const matches = eachInput(flags, (input) => Find.matchingLines(input, search, options))
  const paths = eachInput(flags, (input) => Find.findInFolder(input, search, options))
  const files = Stream.map(paths, (path) => ({ path }))

  const highlight = colour ? highlighter(patternOf(queryOf(search, options))) : undefined
  const formatMatch: Formatter<Find.Match> = ({ line, path, text }, style) =>
    `${style.path(path)}:${style.number(line)}:${highlight ? highlight(text, style) : style.text(text)}`
  const printed = printsLines
    ? yield* printResults(matches, flags, formatMatch)
    : yield* printResults(files, flags, ({ path }, style) => style.path(path))
  // As in grep, the exit code is 1 if nothing matched.
  if (printed === 0) yield* raiseExitCode(1)
})

export const find: Subcommand<"find"> = Command.make("find", config, withReporting(run)).pipe(
  Command.withDescription("Search files for a text; prints the PATH of each file that contains it"),
  Command.withExamples([
    {
      command: "treetell find -in todo src --ext ts,md",
      description: "Show the lines that contain todo, ignoring case"
    }
  ])
)
