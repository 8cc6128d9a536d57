/** The `clean` command: prints the plan, and deletes what it lists when asked to. */
import * as Command from "effect/cli/Command"
import * as Prompt from "effect/cli/Prompt"
import * as Effect from "effect/Effect"
import { MinimumLogLevel } from "effect/References"
import { Stdio } from "effect/Stdio"
import { exists } from "../disk/platformError.ts"
import * as Clean from "../programs/clean/Clean.ts"
import { byFolder, deletionTable, keptTable, sizeColumn, total } from "./cleanTable.ts"
import type { Subcommand } from "./command.ts"
import * as Flags from "./flags.ts"
import { Output } from "./output.ts"
import { recordOf, reporting, withNotices } from "./report.ts"
import { excludePattern } from "./rsync.ts"
import { escape } from "./style.ts"

const config = {
  roots: Flags.paths("DIR", "Directories to search for projects"),
  yes: Flags.toggle("yes", "Delete what the plan lists"),
  interactive: Flags.toggle("interactive", "Choose the folders to delete from a list"),
  olderThan: Flags.optional(
    Flags.duration("older-than", "Leave alone the projects changed within this time, such as 30d")
  ),
  runCommands: Flags.toggle(
    "run-commands",
    "With --yes, also run git gc, mvn clean, cabal clean and ccbuild distclean"
  ),
  ...Flags.printing("rsync"),
  maxDepth: Flags.walking.maxDepth,
  exclude: Flags.walking.exclude,
  ...Flags.reporting
}

/** Returns the error message for flags that cannot be combined, or `undefined` if they can. */
const usageError = (
  { format, interactive, roots, runCommands, yes }: Command.Command.Config.Infer<typeof config>,
  canAsk: boolean
) => {
  if (runCommands && !yes) return "--run-commands executes the projects' own code, so it needs --yes"
  if (interactive && yes) return "give --yes or --interactive, not both"
  if (interactive && !canAsk) return "--interactive needs a terminal"
  if (format === "rsync" && (yes || interactive))
    return "--format rsync deletes nothing; leave out --yes and --interactive"
  if (format === "rsync" && roots.length > 1)
    return "--format rsync takes one DIR, since its patterns start there"
  return undefined
}

/** Asks which folders to delete. The entries keep the plan's order, which deletes a build tool's own records last. */
const choose = Effect.fnUntraced(function* (entries: ReadonlyArray<Clean.Entry>) {
  const choices = byFolder(entries).map((row) => ({
    title: `${sizeColumn(row.bytes)}  ${escape(row.path)} (${row.kind})${row.note}`,
    value: row.entries
  }))
  const message = "Space ticks a folder, Enter deletes the ticked ones"
  const ticked = new Set((yield* Prompt.run(Prompt.MultiSelect({ message, choices }))).flat())
  return entries.filter((entry) => ticked.has(entry))
})

const commandLine = ({ args, path, program }: Clean.Command) => `${path}: ${[program, ...args].join(" ")}`

/** Explains why an entry was not deleted. An entry that another run has deleted is reported as gone, not as kept. */
const whyNotDeleted = (kept: Clean.Kept) =>
  Effect.map(exists(kept.path), (isThere) => (isThere ? kept.message : `${kept.path}: already gone`))

export const clean: Subcommand<"clean"> = Command.make(
  "clean",
  config,
  Effect.fnUntraced(function* (flags) {
    const { complain, say, style, withProgress, write } = yield* Output
    const stdio = yield* Stdio
    const onTerminal = yield* stdio.stdoutIsTerminal
    const message = usageError(flags, onTerminal && (yield* stdio.stdinIsTerminal))
    if (message) return yield* new Flags.BadUsage({ message })

    // Checking the commands can mean reading more of the tree, so it is done only when they are wanted.
    const options = flags.runCommands || flags.verbose ? flags : { ...flags, commands: [] }
    const plan = yield* reporting(flags, (hooks) => Clean.planAll(flags.roots, { ...options, ...hooks }))
    const { commands, entries, kept } = plan

    // On a terminal, a table is printed at the end. Otherwise each entry is one line, and kept folders go to
    // stderr.
    const isTable = onTerminal && flags.format === "text" && !flags.nul
    const printTable = (
      entriesToDelete: ReadonlyArray<Clean.Entry>,
      keptFolders: ReadonlyArray<Clean.Kept>
    ) =>
      isTable
        ? write(deletionTable(entriesToDelete, style, flags.verbose) + keptTable(keptFolders, style))
        : Effect.void
    const printRecord = ({ bytes, kind, path, type = "Directory" }: Clean.Entry) => {
      const record = recordOf(flags, style, (_, paint) =>
        flags.format === "rsync"
          ? paint.path(excludePattern(flags.roots[0] ?? ".", path, type === "Directory"))
          : `${paint.number(bytes)}\t${kind}\t${paint.path(path)}`
      )
      const fields = { path, kind, bytes }
      return isTable ? Effect.void : write(record(fields))
    }
    if (!isTable) yield* Effect.forEach(kept, (it) => say(it.message))
    for (const pattern of plan.unmatched ?? []) yield* say(`--exclude ${pattern} matched nothing`)

    if (!flags.yes && !flags.interactive) {
      yield* Effect.forEach(entries, printRecord)
      yield* printTable(entries, kept)
      if (flags.verbose)
        yield* Effect.forEach(commands, (it) => say(`${commandLine(it)} would run with --yes --run-commands`))
      return yield* say(
        `${total(entries)}${entries.length > 0 ? "; nothing was deleted (--yes does that)" : ""}`
      )
    }

    const report = <E extends { readonly message: string }>(error: E) =>
      flags.failFast ? Effect.fail(error) : complain(error.message)
    const removed: Array<Clean.Entry> = []
    const chosen = flags.interactive && entries.length > 0 ? yield* choose(entries) : entries
    const removeAll = Effect.forEach(chosen, (entry) =>
      Effect.matchEffect(Clean.remove(entry), {
        onSuccess: () => {
          removed.push(entry)
          return printRecord(entry)
        },
        onFailure: (error) =>
          error._tag === "Kept" ? Effect.flatMap(whyNotDeleted(error), say) : report(error)
      })
    )
    // An interrupted run still shows what it has deleted.
    yield* Effect.onExit(
      withProgress?.(removeAll, () => `deleted ${total(removed)} so far`) ?? removeAll,
      () => printTable(removed, kept)
    )
    yield* say(`deleted ${total(removed)}`)
    if (!flags.runCommands) return
    // Plan the commands again, because the tree may have changed while folders were being deleted.
    const freshPlan =
      commands.length === 0
        ? plan
        : yield* Clean.planAll(flags.roots, { ...flags, onError: () => Effect.void }).pipe(
            Effect.provideService(MinimumLogLevel, "None")
          )
    for (const it of freshPlan.withheld ?? []) yield* say(`${commandLine(it)} was not run, as ${it.detail}`)
    for (const command of freshPlan.commands) {
      yield* say(commandLine(command))
      yield* Effect.catch(withNotices(Clean.run(command), flags.verbose), report)
    }
  })
).pipe(
  Command.withDescription(
    "Print BYTES, KIND and PATH for the build output that can be deleted; --yes deletes it"
  ),
  Command.withExamples([
    {
      command: "treetell clean ~/code --older-than 30d",
      description: "See what can be freed in projects that were not changed for a month"
    }
  ])
)
