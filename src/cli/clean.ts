/**
 * The `clean` subcommand. It makes a plan, which lists the build output that can be deleted (the entries), the build
 * folders that must be kept, and the projects' own clean commands. By default it only prints that plan.
 */
import * as Command from "effect/cli/Command"
import * as Prompt from "effect/cli/Prompt"
import * as Effect from "effect/Effect"
import { MinimumLogLevel } from "effect/References"
import { Stdio } from "effect/Stdio"
import type { WalkError } from "../disk/FileError.ts"
import { exists } from "../disk/platformError.ts"
import * as Clean from "../programs/clean/Clean.ts"
import * as Formats from "./cleanFormats.ts"
import * as Flags from "./flags.ts"
import { Output } from "./output.ts"
import { runWithReporting, withLogOnStderr } from "./report.ts"
import type { Subcommand } from "./subcommand.ts"

const config = {
  roots: Flags.paths("DIR", "Directories to search for projects"),
  yes: Flags.toggle("yes", "Delete the build output; by default it is only listed"),
  interactive: Flags.toggle("interactive", "Choose the folders to delete from a list"),
  olderThan: Flags.duration("older-than", "Leave alone the projects changed within this time, such as 30d"),
  runCommands: Flags.toggle(
    "run-commands",
    "With --yes, also run git gc, mvn clean, cabal clean and ccbuild distclean"
  ),
  ...Flags.printing("rsync"),
  maxDepth: Flags.walking.maxDepth,
  exclude: Flags.walking.exclude,
  ...Flags.reporting
}

type CleanFlags = Command.Command.Config.Infer<typeof config>

/** Returns the error message for flags that cannot be combined, or `undefined` if they can. */
const usageError = ({ format, interactive, roots, runCommands, yes }: CleanFlags, canPrompt: boolean) => {
  if (runCommands && !yes) return "--run-commands executes the projects' own code, so it needs --yes"
  if (interactive && yes) return "give --yes or --interactive, not both"
  if (interactive && !canPrompt) return "--interactive needs a terminal"
  if (format === "rsync" && (yes || interactive))
    return "--format rsync deletes nothing; leave out --yes and --interactive"
  if (format === "rsync" && roots.length > 1)
    return "--format rsync takes one DIR, since its patterns start there"
  return undefined
}

const commandLine = ({ args, path, program }: Clean.Command) => `${path}: ${[program, ...args].join(" ")}`

/** Prints what `--yes` would do. */
const printPlan = Effect.fnUntraced(function* (plan: Clean.Plan, flags: CleanFlags, asTable: boolean) {
  const { printNotice, style, write } = yield* Output
  if (asTable) yield* write(Formats.table(plan, flags, style))
  else for (const entry of plan.entries) yield* write(Formats.record(entry, flags, style))
  if (flags.verbose)
    for (const line of plan.commands.map(commandLine))
      yield* printNotice(`${line} would run with --yes --run-commands`)
  const hint = plan.entries.length > 0 ? "; nothing was deleted (--yes does that)" : ""
  yield* printNotice(Formats.total(plan.entries) + hint)
})

/**
 * Asks which folders to delete, and returns their entries. The entries must stay in the plan's order. Some build tools
 * keep a manifest of the files that they wrote, and the plan deletes it last. If this run is interrupted, the next run
 * needs that manifest to recognise the remaining files.
 */
const askWhichToDelete = Effect.fnUntraced(function* (entries: ReadonlyArray<Clean.Entry>) {
  const message = "Space ticks a folder, Enter deletes the ticked ones"
  const folders = yield* Prompt.run(Prompt.MultiSelect({ message, choices: Formats.choices(entries) }))
  // Each choice is the list of the entries in one folder.
  const ticked = new Set(folders.flat())
  return entries.filter((entry) => ticked.has(entry))
})

type Failure = Clean.Kept | Clean.CommandFailed | WalkError

/**
 * Says why an entry was not deleted, or why a command failed. `Kept`, which means that a safety check refused the
 * deletion, is only a notice. With `--fail-fast`, any other error ends the run.
 */
const reportFailure = Effect.fnUntraced(function* (error: Failure, { failFast }: CleanFlags) {
  const { printError, printNotice } = yield* Output
  if (error._tag !== "Kept") return yield* failFast ? Effect.fail(error) : printError(error.message)
  // `Clean.remove` also fails with `Kept` if another run has already deleted the entry.
  const isThere = yield* exists(error.path)
  yield* printNotice(isThere ? error.message : `${error.path}: already gone`)
})

/** Deletes the plan's entries, or with `--interactive` the chosen ones, and prints what was deleted. */
const deleteEntries = Effect.fnUntraced(function* (plan: Clean.Plan, flags: CleanFlags, asTable: boolean) {
  const { printNotice, style, withProgress, write } = yield* Output
  const { entries, kept } = plan
  const chosen = flags.interactive && entries.length > 0 ? yield* askWhichToDelete(entries) : entries
  const deleted: Array<Clean.Entry> = []
  const deleteAll = Effect.forEach(chosen, (entry) =>
    Effect.matchEffect(Clean.remove(entry), {
      onSuccess: () => {
        deleted.push(entry)
        return asTable ? Effect.void : write(Formats.record(entry, flags, style))
      },
      onFailure: (error) => reportFailure(error, flags)
    })
  )
  const summary = () => `deleted ${Formats.total(deleted)}`
  const deletion = withProgress ? withProgress(deleteAll, () => `${summary()} so far`) : deleteAll
  const printTable = () => write(Formats.table({ entries: deleted, kept }, flags, style))
  // The table is printed on any exit, so that an interrupted run still shows what it has deleted.
  yield* asTable ? Effect.onExit(deletion, printTable) : deletion
  yield* printNotice(summary())
})

/**
 * Runs the projects' own clean commands, such as `mvn clean`, except those that are unsafe (`withheld`), for which it
 * prints the reason.
 */
const runCommands = Effect.fnUntraced(function* (plan: Clean.Plan, flags: CleanFlags) {
  const { printNotice } = yield* Output
  // The tree may have changed during the deletion, so plan again. Stay silent: errors were printed the first time.
  const planAgain = Clean.planAll(flags.roots, { ...flags, onError: () => Effect.void })
  const { commands, withheld = [] } =
    plan.commands.length > 0 ? yield* Effect.provideService(planAgain, MinimumLogLevel, "None") : plan
  for (const command of withheld)
    yield* printNotice(`${commandLine(command)} was not run, as ${command.detail}`)
  for (const command of commands) {
    yield* printNotice(commandLine(command))
    yield* Effect.catch(withLogOnStderr(Clean.run(command), flags), (error) => reportFailure(error, flags))
  }
})

/** Makes the plan, and then either prints it or carries it out. */
const run = Effect.fnUntraced(function* (flags: CleanFlags) {
  const { printNotice } = yield* Output
  const stdio = yield* Stdio
  const onTerminal = yield* stdio.stdoutIsTerminal
  const canPrompt = onTerminal && (yield* stdio.stdinIsTerminal)
  const message = usageError(flags, canPrompt)
  if (message) return yield* new Flags.BadUsage({ message })

  // Looking for the projects' own clean commands can mean reading more of the tree. `commands: []` turns that search
  // off when the commands will be neither run nor printed.
  const planFlags = flags.runCommands || flags.verbose ? flags : { ...flags, commands: [] }
  const plan = yield* runWithReporting(planFlags, (options) => Clean.planAll(flags.roots, options))

  // A terminal gets one table, which includes the kept folders. Otherwise each entry is a record on stdout, and each
  // kept folder is a notice on stderr.
  const asTable = onTerminal && flags.format === "text" && !flags.nul
  if (!asTable) for (const kept of plan.kept) yield* printNotice(kept.message)
  for (const pattern of plan.unmatched ?? []) yield* printNotice(`--exclude ${pattern} matched nothing`)

  if (!flags.yes && !flags.interactive) return yield* printPlan(plan, flags, asTable)
  yield* deleteEntries(plan, flags, asTable)
  if (flags.runCommands) yield* runCommands(plan, flags)
})

export const clean: Subcommand<"clean"> = Command.make("clean", config, run).pipe(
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
