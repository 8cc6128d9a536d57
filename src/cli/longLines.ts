/** The `long-lines` subcommand. */
import * as Command from "effect/cli/Command"
import * as Effect from "effect/Effect"
import * as LongLines from "../programs/longLines/LongLines.ts"
import type { Subcommand } from "./command.ts"
import * as Flags from "./flags.ts"
import { eachRoot, inputs, print, withReporting } from "./report.ts"

export const longLines: Subcommand<"long-lines"> = Command.make(
  "long-lines",
  {
    roots: Flags.paths("PATH", "Files and directories to read, or - for standard input"),
    longerThan: Flags.optional(
      Flags.natural("longer-than", "A line is long if it has more than N characters (default: 80)")
    ),
    lines: Flags.toggle("line-number", "Print PATH:LINE:LENGTH for each long line", "n"),
    ...Flags.reading
  },
  withReporting(
    Effect.fnUntraced(function* (flags) {
      const roots = yield* inputs(flags.roots)
      yield* flags.lines
        ? print(
            eachRoot(roots, flags, (root) => LongLines.matchingLines(root, flags)),
            flags,
            ({ length, line, path }, style) => `${style.path(path)}:${style.number(line)}:${length}`
          )
        : print(
            eachRoot(roots, flags, (root) => LongLines.stream(root, flags)),
            flags,
            ({ count, path }, style) => `${style.number(count)}\t${style.path(path)}`
          )
    })
  )
).pipe(
  Command.withDescription("Count the long lines of each text file; prints COUNT and PATH"),
  Command.withExamples([
    {
      command: "treetell long-lines -n --longer-than 100 src",
      description: "List each line over 100 characters"
    }
  ])
)
