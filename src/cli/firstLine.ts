/** The `first-line` subcommand. */
import * as Command from "effect/cli/Command"
import * as Effect from "effect/Effect"
import * as FirstLine from "../programs/firstLine/FirstLine.ts"
import type { Subcommand } from "./command.ts"
import * as Flags from "./flags.ts"
import { eachRoot, inputs, print, withReporting } from "./report.ts"

export const firstLine: Subcommand<"first-line"> = Command.make(
  "first-line",
  {
    roots: Flags.paths("PATH", "Files and directories to read, or - for standard input"),
    recursive: Flags.recursive,
    ...Flags.reading
  },
  withReporting(
    Effect.fnUntraced(function* (flags) {
      const options = { ...flags, maxDepth: Flags.depthOf(flags) }
      const lines = eachRoot(yield* inputs(flags.roots), flags, (root) => FirstLine.stream(root, options))
      yield* print(lines, flags, ({ path, text }, style) => `${style.path(path)}\t${style.text(text)}`)
    })
  )
).pipe(
  Command.withDescription("Show the first line of each file; prints PATH and TEXT"),
  Command.withExamples([
    {
      command: "treetell first-line -r docs",
      description: "List the title of each file in docs and its subdirectories"
    }
  ])
)
