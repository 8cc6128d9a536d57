/**
 * Constructors for flags and arguments, and the groups of flags that several subcommands share. The keys of a group,
 * such as `followLinks`, are the library's option names, so that parsed flags can be passed to a program as options.
 */
import * as Argument from "effect/cli/Argument"
import * as CliError from "effect/cli/CliError"
import * as Flag from "effect/cli/Flag"
import * as Data from "effect/Data"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { loadEncoding } from "../text/encodings.ts"
import type * as Walk from "../walk/Walk.ts"

/** The arguments were parsed but cannot be used, such as two flags that exclude each other. */
export class BadUsage extends Data.TaggedError("BadUsage")<{ readonly message: string }> {}

/** Lets a flag be given any number of times. Its value is then an array. */
const repeatable = <A>(flag: Flag.Flag<A>) => Flag.atLeast(flag, 0)

/**
 * An on/off flag, which is off by default. It may be repeated, and the last one counts. It never consumes the next
 * word: `find -i yes` searches for "yes".
 */
export const toggle = (name: string, description: string, alias?: string): Flag.Flag<boolean> => {
  const flag = Flag.Boolean(name).pipe(
    Flag.withoutNegation,
    Flag.withOptionalValue("true"),
    Flag.withDescription(description)
  )
  return Flag.map(repeatable(alias ? Flag.withAlias(flag, alias) : flag), (values) => values.at(-1) ?? false)
}

/** Lets a flag be left out. Its value is then `undefined`. */
export const optional = <A>(flag: Flag.Flag<A>): Flag.Flag<A | undefined> =>
  Flag.map(Flag.optional(flag), Option.getOrUndefined)

/** A flag that takes a value. `metavar` names the value in the help, as `DIR` does in `--move-to DIR`. */
const withValue = (name: string, metavar: string, description: string) =>
  Flag.String(name).pipe(Flag.withMetavar(metavar), Flag.withDescription(description))

/** An optional flag whose value is any text. */
export const text = (name: string, metavar: string, description: string): Flag.Flag<string | undefined> =>
  optional(withValue(name, metavar, description))

const globs = (name: string, description: string) =>
  repeatable(withValue(name, "GLOB", `${description}; repeatable`))

const parseNatural = (value: string) => (/^\d+$/.test(value) ? Option.some(Number(value)) : Option.none())

/** An optional flag whose value is a whole number, 0 or more. */
export const natural = (name: string, description: string): Flag.Flag<number | undefined> =>
  optional(Flag.filterMap(withValue(name, "N", description), parseNatural, () => "a whole number, 0 or more"))

const MILLIS_PER_UNIT: Partial<Record<string, number>> = {
  ms: 1,
  s: 1e3,
  m: 60e3,
  h: 3600e3,
  d: 86400e3,
  w: 7 * 86400e3
}

/** Parses a number with a unit, such as `30s` or `1.5h`. */
const parseDuration = (value: string) => {
  const [, amount, unit = ""] = /^(\d+(?:\.\d+)?)(ms|[smhdw])$/.exec(value) ?? []
  const millis = MILLIS_PER_UNIT[unit]
  return millis === undefined ? Option.none() : Option.some(Duration.millis(Number(amount) * millis))
}

/** An optional flag whose value is a length of time. */
export const duration = (name: string, description: string): Flag.Flag<Duration.Duration | undefined> => {
  const expected = "a number with a unit (ms, s, m, h, d or w), such as 30s"
  return optional(Flag.filterMap(withValue(name, "TIME", description), parseDuration, () => expected))
}

/** Any number of path arguments. The default is the current directory. */
export const paths = (name: string, description: string): Argument.Argument<ReadonlyArray<string>> =>
  Argument.String(name).pipe(
    Argument.withDescription(`${description} (default: .)`),
    Argument.variadic(),
    Argument.map((given) => (given.length > 0 ? given : ["."]))
  )

/** A group of flags: one flag for each property of `Values`, including its optional properties. */
type Flags<Values> = { readonly [Name in keyof Values]-?: Flag.Flag<Values[Name]> }

type Walking = Pick<Walk.Options, "followLinks" | "maxDepth" | "exclude" | "gitignore" | "sameFileSystem">

/** The flags that control which directories are visited. */
export const walking: Flags<Walking> = {
  followLinks: toggle("follow", "Follow symbolic links", "L"),
  maxDepth: natural("max-depth", "Go at most N levels below each given directory"),
  exclude: globs("exclude", "Leave out what matches (by path if GLOB has a slash)"),
  gitignore: toggle("gitignore", "Leave out .git and what git ignores"),
  sameFileSystem: toggle("one-file-system", "Do not enter directories on another file system")
}

/** `--recursive`, for the commands that by default read only the files directly in a directory. */
export const recursive: Flag.Flag<boolean> = toggle(
  "recursive",
  "Enter subdirectories too; --max-depth implies this",
  "r"
)

/**
 * The depth limit for a command that has `--recursive`: `--max-depth` if given, no limit with `--recursive`, and
 * otherwise 1.
 */
export const maxDepthOf = (flags: Walking & { readonly recursive: boolean }): number | undefined =>
  flags.maxDepth ?? (flags.recursive ? undefined : 1)

/** Checks only how an extension starts: it accepts `py` and `.py`, and rejects `*.py` and `./a.py`. */
const EXTENSION_START = /^\.?[^.*/]/

/** The flags that select files by name. Each may be repeated, and is `undefined` if it is not given. */
export const selecting: Flags<Walk.Selection> = {
  extensions: withValue("ext", "LIST", "Only these extensions, such as py,xml (ignores case)").pipe(
    Flag.map((list) => list.split(",").map((extension) => extension.trim())),
    Flag.filter(
      (list) => list.every((extension) => EXTENSION_START.test(extension)),
      () => "extensions between commas, such as py,xml"
    ),
    repeatable,
    Flag.map((lists) => (lists.length > 0 ? lists.flat() : undefined))
  ),
  include: globs("include", "Only files that match (by path if GLOB has a slash)").pipe(
    Flag.map((given) => (given.length > 0 ? given : undefined))
  )
}

/** Loads the decoder for the value of `--encoding`, and fails if there is no such encoding. */
const checkEncoding = Effect.fnUntraced(function* (value: string) {
  if (yield* Effect.promise(() => loadEncoding(value))) return value
  const expected = "an encoding label, such as utf-8, shift_jis, gbk, cp949 or windows-1251"
  return yield* new CliError.InvalidValue({ option: "encoding", value, expected, kind: "flag" })
})

export interface Printing<Format extends string = string> {
  readonly format: Format | "text" | "json"
  /** Whether each record ends with NUL instead of a newline. */
  readonly nul: boolean
}

/** `--format` and `--null`. `extraFormats` lists the formats that a command has besides `text` and `json`. */
export const printing = <const Format extends string = never>(
  ...extraFormats: Array<Format>
): Flags<Printing<Format>> => ({
  format: Flag.Literals("format", ["text", "json", ...extraFormats]).pipe(
    Flag.withMetavar("FORMAT"),
    Flag.withDescription("How to print; json is one object per line"),
    Flag.withDefault("text")
  ),
  nul: toggle("null", "End each record with NUL instead of a newline", "0")
})

export interface Reporting {
  readonly failFast: boolean
  readonly verbose: boolean
}

/** The flags that control how errors and skipped files are reported. */
export const reporting: Flags<Reporting> = {
  failFast: toggle("fail-fast", "Stop at the first error"),
  verbose: toggle("verbose", "Name every file that is skipped")
}

interface Reading extends Walk.Selection, Printing<never>, Walking, Reporting {
  readonly encoding: string | undefined
  readonly text: boolean
}

/** The flags of every command that reads text. */
export const reading: Flags<Reading> = {
  ...selecting,
  encoding: withValue(
    "encoding",
    "LABEL",
    "Read every file in this encoding; an invalid byte is an error"
  ).pipe(Flag.mapEffect(checkEncoding), optional),
  text: toggle("text", "Also read files that look binary", "a"),
  ...printing(),
  ...walking,
  ...reporting
}
