/** Reads environment variables through `Config`, so that a test can provide them. */
import * as Config from "effect/Config"
import * as Effect from "effect/Effect"
import { isWindows } from "./paths.ts"

/**
 * Returns the spellings of a variable's name to try. Windows ignores the case of the name and `Config` does not, so on
 * Windows `PATH` is also tried as `Path`.
 */
const spellings = (name: string) =>
  isWindows
    ? [name, name.toUpperCase(), name.charAt(0) + name.slice(1).toLowerCase(), name.toLowerCase()]
    : [name]

/** Returns the value of the first of these variables that is set, or `""` if none is set. */
export const envVariable = (...names: ReadonlyArray<string>): Effect.Effect<string> =>
  Effect.orElseSucceed(
    Effect.firstSuccessOf(names.flatMap(spellings).map((name) => Config.String(name))),
    () => ""
  )

/** The user's home folder, or `""` if it is unknown. */
export const homeFolder: Effect.Effect<string> = isWindows
  ? envVariable("HOME", "USERPROFILE")
  : envVariable("HOME")
