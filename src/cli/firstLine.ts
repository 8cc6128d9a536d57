/** The `first-line` subcommand. */
import * as Command from "effect/cli/Command"
import * as Effect from "effect/Effect"
import * as FirstLine from "../programs/firstLine/FirstLine.ts"
import type { Subcommand } from "./command.ts"
import * as Flags from "./flags.ts"
import { eachRoot, inputs, print, reporting } from "./report.ts"

export const firstLine: Subcommand<"first-line"> = Command.make(
  "first-line",
  {
    roots: Flags.paths("PATH", "Files and directories to read, or - for standard input"),
    recursive: Flags.recursive,
    ...Flags.reading
  },
  (flags) =>
    reporting(
      flags,
      Effect.fnUntraced(function* (hooks) {
        const options = { ...flags, ...hooks, maxDepth: Flags.depthOf(flags) }
        const lines = eachRoot(yield* inputs(flags.roots), hooks, (root) => FirstLine.stream(root, options))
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
