/** Tells the user on stderr how a subcommand's program is going: its errors, skipped files, log and progress. */
import * as Effect from "effect/Effect"
import * as Logger from "effect/Logger"
import { CurrentLogAnnotations, MinimumLogLevel } from "effect/References"
import type { FileError } from "../disk/FileError.ts"
import type * as Flags from "./flags.ts"
import { Output } from "./output.ts"
import { counted } from "./style.ts"

/** Callbacks that a subcommand passes to its walk as options, so that errors and progress are reported. */
export interface Hooks {
  /**
   * Prints the error and lets the walk continue. If `--fail-fast` was given, it fails instead. A binary file is only
   * skipped, and never causes a failure.
   */
  readonly onError: (error: FileError) => Effect.Effect<void, FileError>
  /**
   * Counts entries for the progress line, if one is shown. A walk calls its `prune` option on every entry, to ask
   * whether to skip it. This callback uses those calls only to count, and always returns false.
   */
  readonly prune: (() => boolean) | undefined
}

type ReportingFlags = Flags.Reporting & { readonly roots: ReadonlyArray<string> }

/** Runs `program`, and prints its errors, log and progress. At the end, says how many binary files were skipped. */
export const runWithReporting = <F extends ReportingFlags, A, E, R>(
  flags: F,
  program: (flagsAndHooks: F & Hooks) => Effect.Effect<A, E, R>
): Effect.Effect<A, E, R | Output> =>
  Effect.gen(function* () {
    const { failFast, verbose } = flags
    const { printError, printNotice, withProgress } = yield* Output
    const roots = new Set(flags.roots)
    let binaryFiles = 0
    let entries = 0

    const onError = (error: FileError) => {
      if (error._tag !== "BinaryFile") return failFast ? Effect.fail(error) : printError(error.message)
      // A binary file is not an error. If the user named it, say why it was skipped. Otherwise count it.
      if (roots.has(error.path))
        return printNotice(`${error.message}, skipped, as ${error.reason}; --text reads it`)
      binaryFiles++
      return verbose ? printNotice(`${error.message}, skipped`) : Effect.void
    }
    const countEntry = () => {
      entries++
      return false
    }
    const progress = () => (entries > 0 ? `${counted(entries, "entry", "entries")} so far` : "")

    const run = program({ ...flags, onError, prune: withProgress ? countEntry : undefined })
    const result = yield* withLogOnStderr(withProgress ? withProgress(run, progress) : run, flags)
    const hint = verbose ? "" : " (--verbose names them)"
    if (binaryFiles > 0) yield* printNotice(`skipped ${counted(binaryFiles, "binary file")}${hint}`)
    return result
  })

/** Turns `program` into a handler for `Command.make`, which runs it with `runWithReporting`. */
export const withReporting =
  <F extends ReportingFlags, A, E, R>(program: (flagsAndHooks: F & Hooks) => Effect.Effect<A, E, R>) =>
  (flags: F): Effect.Effect<A, E, R | Output> =>
    runWithReporting(flags, program)

/**
 * The text of a log entry. An entry with the annotation `encoding` is a warning that a file's encoding was guessed, so
 * a hint about `--encoding` is added to it.
 */
const logText = ({ fiber, message }: Logger.Options<unknown>) =>
  "encoding" in fiber.getRef(CurrentLogAnnotations)
    ? `${String(message)}; if that is wrong, name the encoding (--encoding)`
    : String(message)

/** Sends the log messages of `effect` to stderr: warnings always, and lower levels only with `--verbose`. */
export const withLogOnStderr = <A, E, R>(
  effect: Effect.Effect<A, E, R>,
  { verbose }: Flags.Reporting
): Effect.Effect<A, E, R | Output> =>
  Output.use(({ printNotice }) => {
    const logger = Logger.make((entry) => Effect.runFork(printNotice(logText(entry))))
    return effect.pipe(
      Effect.provideService(Logger.CurrentLoggers, new Set([logger])),
      Effect.provideService(MinimumLogLevel, verbose ? "Debug" : "Warn")
    )
  })
