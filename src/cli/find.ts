import * as Argument from "effect/cli/Argument"
import * as Command from "effect/cli/Command"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import * as Find from "../programs/find/Find.ts"
import { patternOf, queryOf } from "../programs/find/job.ts"
import type { Subcommand } from "./command.ts"
import * as Flags from "./flags.ts"
import { Output } from "./output.ts"
import { parsePattern, yieldToSignals } from "./pattern.ts"
import { eachRoot, inputs, print, reporting } from "./report.ts"
import type { Style } from "./style.ts"

const misuse = ({
  fixed,
  lines,
  regex,
  wanted
}: { readonly wanted: string } & Record<"fixed" | "lines" | "regex", boolean>) => {
  if (regex && fixed) return "give -E or -F, not both"
  if (!wanted.isWellFormed())
    return "TEXT is not UTF-8; give it in UTF-8, and the files' encoding with --encoding"
  if (!/[\r\n]/.test(wanted)) return undefined
  if (regex) return "no line can match a TEXT with a line break; use | between alternatives"
  return lines ? "no line can hold a TEXT with a line break; leave out -n" : undefined
}

const highlighter = ({ flags, source }: RegExp) => {
  const everywhere = new RegExp(source, `${flags}g`)
  return (line: string, style: Style) => {
    let [shown, end] = ["", 0]
    for (const { 0: found, index } of line.matchAll(everywhere)) {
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
    wanted: Argument.withDescription(
      Argument.String("TEXT"),
      "The literal text, or with -E a pattern; put -- before one that starts with a dash"
    ),
    roots: Flags.paths("PATH", "Files and directories to search, or - for standard input"),
    ignoreCase: Flags.toggle("ignore-case", "Match in any letter case", "i"),
    wholeWord: Flags.toggle("word-regexp", "Match only whole words, in any script", "w"),
    numbered: Flags.toggle("line-number", "Print PATH:LINE:TEXT for each matching line", "n"),
    regex: Flags.toggle("regex", "TEXT is a JavaScript regular expression, tried on each line", "E"),
    fixed: Flags.toggle("fixed-strings", "TEXT is literal, as it is by default", "F"),
    pathsOnly: Flags.toggle("files-with-matches", "Print only paths, even with -n", "l"),
    recursive: Flags.toggle("recursive", "Descend into directories, as it does by default", "r"),
    ...Flags.reading
  },
  (flags) =>
    reporting(
      flags,
      Effect.fnUntraced(function* (hooks) {
        const lines = flags.numbered && !flags.pathsOnly
        const message = misuse({ ...flags, lines })
        if (message) return yield* new Flags.BadUsage({ message })
        const text = flags.regex
          ? yield* Effect.tap(parsePattern(flags.wanted), yieldToSignals)
          : flags.wanted
        const { colour, exitWith } = yield* Output
        const roots = yield* inputs(flags.roots)
        const options = { ...flags, ...hooks, unicodeWords: true }
        const show = colour
          ? highlighter(patternOf(queryOf(text, options)))
          : (line: string, style: Style) => style.text(line)

        const found = yield* lines
          ? print(
              eachRoot(roots, hooks, (root) => Find.matchingLines(root, text, options)),
              flags,
              (match, style) =>
                `${style.path(match.path)}:${style.number(match.line)}:${show(match.text, style)}`
            )
          : print(
              Stream.map(
                eachRoot(roots, hooks, (root) => Find.findInFolder(root, text, options)),
                (path) => ({ path })
              ),
              flags,
              ({ path }, style) => style.path(path)
            )
        if (found === 0) yield* exitWith(1)
      })
    )
).pipe(
  Command.withDescription("Print the PATH of each file that holds a text"),
  Command.withExamples([
    {
      command: "treetell find -in todo src --ext ts,md",
      description: "Show the lines with todo, in any case"
    }
  ])
)
