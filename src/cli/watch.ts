import * as Argument from "effect/cli/Argument"
import * as Command from "effect/cli/Command"
import * as Flag from "effect/cli/Flag"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import { fstatSync } from "node:fs"
import type { FileError } from "../disk/FileError.ts"
import { relativeIfInside } from "../disk/paths.ts"
import { realPathOf } from "../disk/platformError.ts"
import * as Watch from "../programs/watch/Watch.ts"
import type { Subcommand } from "./command.ts"
import * as Flags from "./flags.ts"
import { execute, type HandlerFailed } from "./handler.ts"
import { Output, type WriteFailed } from "./output.ts"
import { recordOf, reporting } from "./report.ts"
import { handleHangUpAndQuit } from "./signals.ts"

const refuseNestedRoots = Effect.fnUntraced(function* (roots: ReadonlyArray<string>) {
  const realPaths = yield* Effect.forEach(roots, realPathOf)
  const nestedIndex = realPaths.findIndex((path, i) =>
    realPaths.some((other, j) => i !== j && relativeIfInside(other, path) !== undefined)
  )
  if (nestedIndex >= 0)
    return yield* new Flags.BadUsage({
      message: `${roots[nestedIndex]}: is within another DIR, so its files would be delivered twice`
    })
})

/** Whether stdout is a pipe. Node and some shells use sockets as pipes. */
const isPiped = Effect.sync(() => {
  const stdout = fstatSync(1)
  return stdout.isFIFO() || stdout.isSocket()
})

const positiveDuration = (name: string, description: string) =>
  Flags.optional(
    Flag.filter(Flags.duration(name, description), Duration.isPositive, () => "a time above zero")
  )

export const watch: Subcommand<"watch"> = Command.make(
  "watch",
  {
    roots: Argument.String("DIR").pipe(Argument.withDescription("Directories to watch"), Argument.atLeast(1)),
    interval: positiveDuration("interval", "The pause between passes (default: 5s)"),
    settle: Flags.optional(
      Flags.duration("settle", "How long a file must stay unchanged (default: 2s; 0s for no wait)")
    ),
    once: Flags.toggle("once", "Deliver the files that are there now, then exit"),
    exec: Flags.optional(
      Flags.text(
        "exec",
        "PROGRAM",
        "Run this program on each file, with the path as its only argument (no shell)"
      )
    ),
    timeout: positiveDuration(
      "timeout",
      "Stop the --exec program after this long, and count that as a failure"
    ),
    moveTo: Flags.optional(
      Flags.text("move-to", "DIR", "Move each delivered file here, keeping its relative path")
    ),
    delete: Flags.toggle("delete", "Delete each delivered file"),
    failedTo: Flags.optional(
      Flags.text("failed-to", "DIR", "Move a file here if the --exec program fails on it, and continue")
    ),
    all: Flags.toggle("all", "Also take unfinished downloads, temporary files, system files and trash"),
    extensions: Flags.extensions,
    include: Flags.include,
    ...Flags.printing(),
    maxDepth: Flags.walking.maxDepth,
    exclude: Flags.walking.exclude,
    gitignore: Flags.walking.gitignore,
    sameFileSystem: Flags.walking.sameFileSystem,
    ...Flags.reporting
  },
  Effect.fnUntraced(function* (flags) {
    const { exec, failedTo, moveTo, roots, timeout } = flags
    if (moveTo !== undefined && flags.delete)
      return yield* new Flags.BadUsage({ message: "give --move-to or --delete, not both" })
    if (exec === undefined && (failedTo ?? timeout) !== undefined)
      return yield* new Flags.BadUsage({ message: `${timeout ? "--timeout" : "--failed-to"} needs --exec` })
    yield* refuseNestedRoots(roots)
    const { complain, say, style, write } = yield* Output
    const record = recordOf<{ readonly path: string; readonly bytes: number }>(flags, style, (it, shown) =>
      shown.path(it.path)
    )
    const after = moveTo !== undefined ? { moveTo } : flags.delete ? "delete" : undefined
    if (exec !== undefined) yield* handleHangUpAndQuit
    else if (after && (yield* isPiped))
      yield* say(
        "each file is gone before a reader of this pipe sees its name; use --exec to work on it first"
      )
    yield* reporting(flags, ({ onError }) =>
      Watch.watch(
        roots.map((root) => ({ ...flags, root, after })),
        ({ bytes, path }) =>
          Effect.andThen(
            exec === undefined ? Effect.void : execute(exec, path, timeout),
            write(record({ path, bytes }))
          ),
        {
          ...flags,
          onError,
          // A missing program or a closed pipe ends the run. Otherwise every file would go to --failed-to.
          onFailure: (error): Effect.Effect<void, FileError | HandlerFailed | WriteFailed> =>
            error._tag === "HandlerFailed" && !error.isFatal && !flags.failFast
              ? complain(`${error.summary}; the file goes to ${failedTo}`)
              : Effect.fail(error)
        }
      )
    )
  })
).pipe(
  Command.withDescription("Print the PATH of each new or changed file, once it has settled"),
  Command.withExamples([
    {
      command: "treetell watch inbox --ext csv --exec ./import --move-to done",
      description: "Import each CSV file, then move it to done"
    }
  ])
)
