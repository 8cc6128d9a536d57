/** The `count` subcommand. */
import * as Command from "effect/cli/Command"
import * as Flag from "effect/cli/Flag"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import * as CountEntries from "../programs/CountEntries.ts"
import type { Subcommand } from "./command.ts"
import * as Formats from "./countFormats.ts"
import * as Flags from "./flags.ts"
import { Output } from "./output.ts"
import { eachRoot, print, withReporting } from "./report.ts"

const variant = Flag.ChoiceWithValue("variant", [
  ["0", CountEntries.countEntries0],
  ["1", CountEntries.countEntries1],
  ["2", CountEntries.countEntries2],
  ["3", CountEntries.countEntries3]
]).pipe(
  Flag.withMetavar("N"),
  Flag.withDescription("Use the program countEntriesN (0 to 3); it prints only at the end"),
  Flags.optional
)

export const count: Subcommand<"count"> = Command.make(
  "count",
  {
    roots: Flags.paths("DIR", "Directories to count"),
    variant,
    ...Flags.printing("haskell", "tree"),
    ...Flags.walking,
    ...Flags.reporting
  },
  withReporting(
    Effect.fnUntraced(function* (flags) {
      const { format, roots, variant } = flags
      const counts = (roots: ReadonlyArray<string>) =>
        eachRoot(roots, flags, (root) =>
          variant ? Stream.fromArrayEffect(variant(root, flags)) : CountEntries.stream(root, flags)
        )
      const { style, write } = yield* Output
      if (format === "haskell") {
        const all = yield* Stream.runCollect(counts(roots))
        if (all.length > 0) yield* write(Formats.haskell(all))
      } else if (format === "tree") {
        for (const root of roots) yield* write(Formats.tree(yield* Stream.runCollect(counts([root])), style))
      } else {
        yield* print(
          counts(roots),
          flags,
          ({ entries, path }) => `${style.number(entries)}\t${style.path(path)}`
        )
      }
    })
  )
).pipe(
  Command.withDescription("Count the entries of each directory; prints ENTRIES and PATH"),
  Command.withExamples([
    { command: "treetell count src --format tree", description: "Draw src with a bar for each directory" }
  ])
)
