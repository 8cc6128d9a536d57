/** The `sizes` subcommand. */
import * as Command from "effect/cli/Command"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import * as Paths from "../disk/paths.ts"
import { realPathOf } from "../disk/platformError.ts"
import * as Sizes from "../programs/Sizes.ts"
import type { Subcommand } from "./command.ts"
import * as Flags from "./flags.ts"
import { eachRoot, print, withReporting } from "./report.ts"
import { humanBytes } from "./style.ts"

/**
 * Skips the files that are in `seen`, and adds the others to it. A file is identified by the real path of its root,
 * joined with the file's path below that root.
 */
const unseen = <E, R>(seen: Set<string>, root: string, found: Stream.Stream<Sizes.FileSize, E, R>) =>
  Stream.flatMap(Stream.fromEffect(Effect.orElseSucceed(realPathOf(root), () => root)), (realRoot) => {
    const below = Paths.relativeTo(root)
    const realPath = (path: string) => (path === root ? realRoot : Paths.join(realRoot, below(path)))
    return Stream.filter(found, ({ path }) => seen.size < seen.add(realPath(path)).size)
  })

export const sizes: Subcommand<"sizes"> = Command.make(
  "sizes",
  {
    roots: Flags.paths("PATH", "Files and directories to measure"),
    recursive: Flags.recursive,
    top: Flags.optional(Flags.natural("top", "Print only the N largest files")),
    human: Flags.toggle("human", "Print sizes with a unit, such as 1.5 MiB"),
    extensions: Flags.extensions,
    include: Flags.include,
    ...Flags.printing(),
    ...Flags.walking,
    ...Flags.reporting
  },
  withReporting(
    Effect.fnUntraced(function* (flags) {
      const options = { ...flags, maxDepth: Flags.depthOf(flags) }
      const seen = new Set<string>()
      const sizesOf = (root: string) =>
        flags.roots.length > 1 ? unseen(seen, root, Sizes.stream(root, options)) : Sizes.stream(root, options)
      const all = yield* Stream.runCollect(eachRoot(flags.roots, flags, sizesOf))
      const kept = Sizes.smallestFirst(all).slice(Math.max(0, all.length - (flags.top ?? Infinity)))
      yield* print(
        Stream.fromArray(kept),
        flags,
        ({ bytes, path }, style) =>
          `${style.number(flags.human ? humanBytes(bytes) : bytes)}\t${style.path(path)}`
      )
    })
  )
).pipe(
  Command.withDescription("List files by length (not disk use), smallest first; prints BYTES and PATH"),
  Command.withExamples([
    { command: "treetell sizes -r --top 10 --human", description: "Show the ten largest files in this tree" }
  ])
)
