/**
 * The `watch` subcommand. It polls directories for new or changed files. Once a file has stopped changing, the command
 * runs the `--exec` program on it, prints its path, and then moves or deletes it if asked to.
 */
import * as Argument from "effect/cli/Argument"
import * as Command from "effect/cli/Command"
import * as Flag from "effect/cli/Flag"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Struct from "effect/Struct"
import { fstatSync } from "node:fs"
import type { FileError } from "../disk/FileError.ts"
import { relativeIfInside } from "../disk/paths.ts"
import { realPathOf } from "../disk/platformError.ts"
import * as Watch from "../programs/watch/Watch.ts"
import * as Flags from "./flags.ts"
import { type HandlerFailed, runHandler } from "./handler.ts"
import { Output, type WriteFailed } from "./output.ts"
import { recordFormatter } from "./print.ts"
import { runWithReporting } from "./report.ts"
import { handleSighupAndSigquit } from "./signals.ts"
import type { Subcommand } from "./subcommand.ts"

const positiveDuration = (name: string, description: string) =>
  Flag.filter(
    Flags.duration(name, description),
    (duration) => duration === undefined || Duration.isPositive(duration),
    () => "a time above zero"
  )

const config = {
  roots: Argument.String("DIR").pipe(Argument.withDescription("Directories to watch"), Argument.atLeast(1)),
  interval: positiveDuration("interval", "The pause between checks for new files (default: 5s)"),
  settle: Flags.duration("settle", "How long a file must stay unchanged (default: 2s; 0s for no wait)"),
  once: Flags.toggle("once", "Handle the files that are there now, then exit"),
  exec: Flags.text(
    "exec",
    "PROGRAM",
    "Run this program on each file, with the path as its only argument (no shell)"
  ),
  timeout: positiveDuration(
    "timeout",
    "Stop the --exec program after this long, and count that as a failure"
  ),
  moveTo: Flags.text("move-to", "DIR", "Move each handled file here, keeping its relative path"),
  delete: Flags.toggle("delete", "Delete each handled file"),
  failedTo: Flags.text(
    "failed-to",
    "DIR",
    "Move a file here if the --exec program fails on it, and continue"
  ),
  all: Flags.toggle("all", "Also handle unfinished downloads, temporary files, system files and trash"),
  ...Flags.selecting,
  ...Flags.printing(),
  ...Struct.omit(Flags.walking, ["followLinks"]),
  ...Flags.reporting
}

type WatchFlags = Command.Command.Config.Infer<typeof config>

/** Returns the error message for flags that cannot be combined, or `undefined` if they can. */
const usageError = (flags: WatchFlags) => {
  if (flags.moveTo !== undefined && flags.delete) return "give --move-to or --delete, not both"
  if (flags.exec === undefined && flags.timeout !== undefined) return "--timeout needs --exec"
  if (flags.exec === undefined && flags.failedTo !== undefined) return "--failed-to needs --exec"
  return undefined
}

/** Fails if one of the directories is inside another, or is the same as another. */
const refuseNestedRoots = Effect.fnUntraced(function* (roots: ReadonlyArray<string>) {
  const realPaths = yield* Effect.forEach(roots, realPathOf)
  const nestedIndex = realPaths.findIndex((inner, i) =>
    realPaths.some((outer, j) => i !== j && relativeIfInside(outer, inner) !== undefined)
  )
  if (nestedIndex < 0) return
  const message = `${roots[nestedIndex]}: is within another DIR, so its files would be delivered twice`
  return yield* new Flags.BadUsage({ message })
})

/** Whether stdout is a pipe. Node and some shells use sockets as pipes. */
const isPiped = Effect.sync(() => {
  const stdout = fstatSync(1)
  return stdout.isFIFO() || stdout.isSocket()
})

const PIPE_WARNING =
  "each file is gone before a reader of this pipe sees its name; use --exec to work on it first"

const run = Effect.fnUntraced(function* (flags: WatchFlags) {
  const { exec, failedTo, moveTo, roots, timeout } = flags
  const { printError, printNotice, style, write } = yield* Output
  const message = usageError(flags)
  if (message) return yield* new Flags.BadUsage({ message })
  yield* refuseNestedRoots(roots)

  const movesOrDeletes = moveTo !== undefined || flags.delete
  if (exec === undefined && movesOrDeletes && (yield* isPiped)) yield* printNotice(PIPE_WARNING)
  // Without this, closing the terminal would leave the --exec program running.
  if (exec !== undefined) yield* handleSighupAndSigquit

  type Fields = Pick<Watch.Delivery, "path" | "bytes">
  const formatRecord = recordFormatter<Fields>(flags, style, ({ path }, style) => style.path(path))
  const onFile = ({ bytes, path }: Watch.Delivery) => {
    const handle = exec === undefined ? Effect.void : runHandler(exec, path, timeout)
    return Effect.andThen(handle, write(formatRecord({ path, bytes })))
  }
  // `Watch` calls this when `onFile` fails, but only if --failed-to was given. If `onFailure` succeeds, the file is
  // moved to the --failed-to folder. If `onFailure` fails, the run ends.
  //
  // A missing program (`isFatal`) or a closed pipe (`WriteFailed`) ends the run, because every file would fail in the
  // same way. With --fail-fast, any failure ends the run.
  const onFailure = (error: HandlerFailed | WriteFailed): Effect.Effect<void, FileError | typeof error> =>
    error._tag === "HandlerFailed" && !error.isFatal && !flags.failFast
      ? printError(`${error.summary}; the file goes to ${failedTo}`)
      : Effect.fail(error)

  // What to do with a file after `onFile` has succeeded.
  let after: Watch.Source["after"] = flags.delete ? "delete" : undefined
  if (moveTo !== undefined) after = { moveTo }
  // The flags are named like the library's options, so a source can take its filters, `all` and `failedTo` from them.
  const sources = roots.map((root) => ({ ...flags, root, after }))
  // `options` is the flags again, including `interval`, `settle` and `once`, with callbacks added that report errors.
  yield* runWithReporting(flags, (options) => Watch.watch(sources, onFile, { ...options, onFailure }))
})

export const watch: Subcommand<"watch"> = Command.make("watch", config, run).pipe(
  Command.withDescription("Print the PATH of each new or changed file, once it has stopped changing"),
  Command.withExamples([
    {
      command: "treetell watch inbox --ext csv --exec ./import --move-to done",
      description: "Import each CSV file, then move it to done"
    }
  ])
)
