/** The `first-line` subcommand: prints the first line of each text file. */
import * as Command from "effect/cli/Command"
import * as FirstLine from "../programs/firstLine/FirstLine.ts"
import * as Flags from "./flags.ts"
import { printResults } from "./print.ts"
import { withReporting } from "./report.ts"
import { eachInput, type Subcommand } from "./subcommand.ts"

export const firstLine: Subcommand<"first-line"> = Command.make(
  "first-line",
  {
    roots: Flags.paths("PATH", "Files and directories to read, or - for standard input"),
    recursive: Flags.recursive,
    ...Flags.reading
  },
  withReporting((flags) => {
    const options = { ...flags, maxDepth: Flags.maxDepthOf(flags) }
    const lines = eachInput(flags, (input) => FirstLine.stream(input, options))
    return printResults(lines, flags, ({ path, text }, style) => `${style.path(path)}\t${style.text(text)}`)
  })
).pipe(
  Command.withDescription("Show the first line of each file; prints PATH and TEXT"),
  Command.withExamples([
    {
      command: "treetell first-line -r docs",
      description: "List the title of each file in docs and its subdirectories"
    }
  ])
)
