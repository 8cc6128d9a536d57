/** The `long-lines` subcommand: counts the long lines of each text file, or with `-n` lists them. */
import * as Command from "effect/cli/Command"
import * as LongLines from "../programs/longLines/LongLines.ts"
import * as Flags from "./flags.ts"
import { type Formatter, printResults } from "./print.ts"
import { withReporting } from "./report.ts"
import { eachInput, type Subcommand } from "./subcommand.ts"

const formatLine: Formatter<LongLines.LongLine> = ({ length, line, path }, style) =>
  `${style.path(path)}:${style.number(line)}:${length}`

const formatFile: Formatter<LongLines.FileCount> = ({ count, path }, style) =>
  `${style.number(count)}\t${style.path(path)}`

export const longLines: Subcommand<"long-lines"> = Command.make(
  "long-lines",
  {
    roots: Flags.paths("PATH", "Files and directories to read, or - for standard input"),
    longerThan: Flags.natural("longer-than", "A line is long if it has more than N characters (default: 80)"),
    numbered: Flags.toggle("line-number", "Print PATH:LINE:LENGTH for each long line", "n"),
    ...Flags.reading
  },
  withReporting((flags) => {
    if (flags.numbered) {
      const lines = eachInput(flags, (input) => LongLines.matchingLines(input, flags))
      return printResults(lines, flags, formatLine)
    }
    const files = eachInput(flags, (input) => LongLines.stream(input, flags))
    return printResults(files, flags, formatFile)
  })
).pipe(
  Command.withDescription("Count the long lines of each text file; prints COUNT and PATH"),
  Command.withExamples([
    {
      command: "treetell long-lines -n --longer-than 100 src",
      description: "List each line over 100 characters"
    }
  ])
)
