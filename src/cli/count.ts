/** The `count` subcommand: prints the number of entries in each directory of a tree. */
import * as Command from "effect/cli/Command"
import * as Flag from "effect/cli/Flag"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import * as CountEntries from "../programs/CountEntries.ts"
import * as Formats from "./countFormats.ts"
import * as Flags from "./flags.ts"
import { Output } from "./output.ts"
import { type Formatter, printResults } from "./print.ts"
import { withReporting } from "./report.ts"
import { eachRoot, type Subcommand } from "./subcommand.ts"

/** `--variant N`. Its value is the chosen program: one of four versions that return the same counts. */
const variant = Flag.ChoiceWithValue("variant", [
  ["0", CountEntries.countEntries0],
  ["1", CountEntries.countEntries1],
  ["2", CountEntries.countEntries2],
  ["3", CountEntries.countEntries3]
]).pipe(
  Flag.withMetavar("N"),
  Flag.withDescription("Run one of four versions of the counting program; they print only at the end"),
  Flags.optional
)

const formatCount: Formatter<CountEntries.DirectoryCount> = ({ entries, path }, style) =>
  `${style.number(entries)}\t${style.path(path)}`

export const count: Subcommand<"count"> = Command.make(
  "count",
  {
    roots: Flags.paths("DIR", "Directories to count"),
    variant,
    ...Flags.printing(/* extra formats */ "haskell", "tree"),
    ...Flags.walking,
    ...Flags.reporting
  },
  withReporting(
    Effect.fnUntraced(function* (flags) {
      const { format, roots, variant } = flags
      const { style, write } = yield* Output
      const countRoot = (root: string) =>
        variant ? Stream.fromArrayEffect(variant(root, flags)) : CountEntries.stream(root, flags)
      const counts = eachRoot(flags, countRoot)
      if (format === "haskell") {
        const allCounts = yield* Stream.runCollect(counts)
        if (allCounts.length > 0) yield* write(Formats.haskell(allCounts))
      } else if (format === "tree") {
        for (const root of roots) {
          const rootCounts = yield* Stream.runCollect(eachRoot({ ...flags, roots: [root] }, countRoot))
          yield* write(Formats.tree(rootCounts, style))
        }
      } else {
        yield* printResults(counts, flags, formatCount)
      }
    })
  )
).pipe(
  Command.withDescription("Count the entries of each directory; prints ENTRIES and PATH"),
  Command.withExamples([
    { command: "treetell count src --format tree", description: "Draw src with a bar for each directory" }
  ])
)
