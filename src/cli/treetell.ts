/** The root command. It parses the arguments, runs a subcommand, and prints any failure. */
import * as CliConfig from "effect/cli/CliConfig"
import * as CliError from "effect/cli/CliError"
import * as CliOutput from "effect/cli/CliOutput"
import * as Command from "effect/cli/Command"
import * as GlobalFlag from "effect/cli/GlobalFlag"
import type { FlagDoc, HelpDoc } from "effect/cli/HelpDoc"
import * as Effect from "effect/Effect"
import { Stdio } from "effect/Stdio"
import packageJson from "../../package.json" with { type: "json" }
import { clean } from "./clean.ts"
import { count } from "./count.ts"
import { find } from "./find.ts"
import { firstLine } from "./firstLine.ts"
import { toggle } from "./flags.ts"
import { longLines } from "./longLines.ts"
import { Output, WriteFailed } from "./output.ts"
import { sizes } from "./sizes.ts"
import { watch } from "./watch.ts"

const rootCommand = Command.make("treetell").pipe(
  Command.withDescription(
    "Count, search, measure, clean and watch directory trees.\n  Exit codes: 0 done, 1 find matched nothing, 2 bad usage or an error, 130 interrupted."
  ),
  Command.withSubcommands([count, find, firstLine, longLines, sizes, clean, watch]),
  Command.withExamples([
    { command: "treetell count --help", description: "Show a command's flags and an example" }
  ])
)

// Replaces Effect's version flag. That flag has the alias -v, which a grep user would mistake for "invert the match".
const versionFlag = GlobalFlag.Action({
  flag: toggle("version", "Show the version"),
  run: GlobalFlag.Version.run
})

/**
 * An on/off flag from `toggle` accepts an optional value, so the help would show `[=boolean]` after it. This function
 * removes that, by changing the flag's type to `boolean`, for which Effect's formatter prints nothing.
 */
const withoutToggleValues = (help: HelpDoc): HelpDoc => {
  const plain = (flag: FlagDoc): FlagDoc => ({
    ...flag,
    type: flag.type === "[=boolean]" ? "boolean" : flag.type
  })
  return { ...help, flags: help.flags.map(plain), globalFlags: (help.globalFlags ?? []).map(plain) }
}

/**
 * Replaces `-0` with `--null`, because the parser would read `-0` as a negative number. Arguments after `--` are not
 * flags, and stay unchanged.
 */
const spellOutNull = (args: ReadonlyArray<string>) => {
  const endOfFlags = args.includes("--") ? args.indexOf("--") : args.length
  return args.map((arg, index) => (arg === "-0" && index < endOfFlags ? "--null" : arg))
}

export const treetell: Effect.Effect<void, never, Command.Environment | Output> = Effect.gen(function* () {
  const output = yield* Output
  // A closed pipe is not an error. The parser's own errors have already been printed, by `present`.
  const printFailure = (error: { readonly message: string }) =>
    (error instanceof WriteFailed && error.isPipeClosed) || CliError.isCliError(error)
      ? Effect.void
      : output.printError(error.message)

  // Prints what the parser has to say: the version, the help, or a one-line usage error.
  const present = (event: CliOutput.Presenter.Event) => {
    switch (event._tag) {
      case "Version":
        return output.write(`${event.name} ${event.version}\n`)
      case "Help": {
        const formatter = CliOutput.defaultFormatter({ colors: output.colour })
        return output.write(`${formatter.formatHelpDoc(withoutToggleValues(event.helpDoc))}\n`)
      }
      case "InvalidInvocation": {
        const problems = event.errors.map(({ message }) => message.replace(/\s*\n\s*/g, " "))
        return output.printError(`${problems.join("; ")} (see ${event.commandPath.join(" ")} --help)`)
      }
    }
  }

  const args = yield* Stdio.use((stdio) => stdio.args)
  yield* Command.runWith(rootCommand, { version: packageJson.version })(spellOutNull(args)).pipe(
    Effect.provideService(CliOutput.Presenter, {
      present: (event) => Effect.catch(present(event), printFailure)
    }),
    Effect.provideService(CliConfig.CliConfig, {
      builtIns: [GlobalFlag.Help, versionFlag, GlobalFlag.Completions]
    }),
    Effect.catch(printFailure),
    Effect.catchDefect((defect) => output.printError(`internal error: ${String(defect)}`))
  )
})
