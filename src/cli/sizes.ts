/** The `sizes` subcommand: lists files by their length in bytes, smallest first. */
import * as Command from "effect/cli/Command"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import * as Paths from "../disk/paths.ts"
import { realPathOf } from "../disk/platformError.ts"
import * as Sizes from "../programs/Sizes.ts"
import * as Flags from "./flags.ts"
import { printResults } from "./print.ts"
import { withReporting } from "./report.ts"
import { humanBytes } from "./style.ts"
import { eachRoot, type Subcommand } from "./subcommand.ts"

/**
 * Filters out the files that were already listed under an earlier PATH argument, which happens if roots overlap. `seen`
 * holds the real paths of the files so far, and this function adds to it.
 */
const dropSeen = <E, R>(files: Stream.Stream<Sizes.FileSize, E, R>, root: string, seen: Set<string>) =>
  Stream.flatMap(Stream.fromEffect(Effect.orElseSucceed(realPathOf(root), () => root)), (realRoot) => {
    const relativeToRoot = Paths.relativeTo(root)
    return Stream.filter(files, ({ path }) => {
      const realPath = path === root ? realRoot : Paths.join(realRoot, relativeToRoot(path))
      const isNew = !seen.has(realPath)
      seen.add(realPath)
      return isNew
    })
  })

export const sizes: Subcommand<"sizes"> = Command.make(
  "sizes",
  {
    roots: Flags.paths("PATH", "Files and directories to measure"),
    recursive: Flags.recursive,
    top: Flags.natural("top", "Print only the N largest files"),
    human: Flags.toggle("human", "Print sizes with a unit, such as 1.5 MiB"),
    ...Flags.selecting,
    ...Flags.printing(),
    ...Flags.walking,
    ...Flags.reporting
  },
  withReporting(
    Effect.fnUntraced(function* (flags) {
      const options = { ...flags, maxDepth: Flags.maxDepthOf(flags) }
      const seen = new Set<string>()
      const allSizes = eachRoot(flags, (root) => {
        const files = Sizes.stream(root, options)
        return flags.roots.length > 1 ? dropSeen(files, root, seen) : files
      })
      const sorted = Sizes.smallestFirst(yield* Stream.runCollect(allSizes))
      const largest = sorted.slice(Math.max(0, sorted.length - (flags.top ?? Infinity)))
      yield* printResults(Stream.fromArray(largest), flags, ({ bytes, path }, style) => {
        const size = flags.human ? humanBytes(bytes) : bytes
        return `${style.number(size)}\t${style.path(path)}`
      })
    })
  )
).pipe(
  Command.withDescription("List files by length (not disk use), smallest first; prints BYTES and PATH"),
  Command.withExamples([
    { command: "treetell sizes -r --top 10 --human", description: "Show the ten largest files in this tree" }
  ])
)
