/** The flags and arguments that several commands share. */
import * as Argument from "effect/cli/Argument"
import * as CliError from "effect/cli/CliError"
import * as Flag from "effect/cli/Flag"
import * as Data from "effect/Data"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { loadEncoding } from "../text/encodings.ts"

/** An error for flags that are each valid, but cannot be used together. */
export class BadUsage extends Data.TaggedError("BadUsage")<{ readonly message: string }> {}

/** A boolean flag that may be repeated. It never consumes the next word: `find -i yes` searches for "yes". */
export const toggle = (name: string, description: string, alias?: string): Flag.Flag<boolean> => {
  const flag = Flag.Boolean(name).pipe(
    Flag.withoutNegation,
    Flag.withOptionalValue("true"),
    Flag.withDescription(description)
  )
  return Flag.map(
    Flag.atLeast(alias ? Flag.withAlias(flag, alias) : flag, 0),
    (given) => given.at(-1) ?? false
  )
}

export const optional = <A>(flag: Flag.Flag<A>): Flag.Flag<A | undefined> =>
  Flag.map(Flag.optional(flag), Option.getOrUndefined)

export const text = (name: string, metavar: string, description: string): Flag.Flag<string> =>
  Flag.String(name).pipe(Flag.withMetavar(metavar), Flag.withDescription(description))

/** A flag whose value is a whole number, 0 or more. */
export const natural = (name: string, description: string): Flag.Flag<number> =>
  Flag.filterMap(
    text(name, "N", description),
    (value) => (/^\d+$/.test(value) ? Option.some(Number(value)) : Option.none()),
    () => "a whole number, 0 or more"
  )

const MILLIS: Partial<Record<string, number>> = {
  ms: 1,
  s: 1e3,
  m: 60e3,
  h: 3600e3,
  d: 86400e3,
  w: 7 * 86400e3
}

/** A flag whose value is a number with a unit, such as `30s`. */
export const duration = (name: string, description: string): Flag.Flag<Duration.Duration> =>
  Flag.filterMap(
    text(name, "TIME", description),
    (value) => {
      const [, amount, unit = ""] = /^(\d+(?:\.\d+)?)([a-z]+)$/.exec(value) ?? []
      return Option.map(Option.fromUndefinedOr(MILLIS[unit]), (millis) =>
        Duration.millis(Number(amount) * millis)
      )
    },
    () => "a number with a unit (ms, s, m, h, d or w), such as 30s"
  )

/** Any number of path arguments. The default is the current directory. */
export const paths = (name: string, description: string): Argument.Argument<ReadonlyArray<string>> =>
  Argument.String(name).pipe(
    Argument.withDescription(`${description} (default: .)`),
    Argument.variadic(),
    Argument.map((given) => (given.length > 0 ? given : ["."]))
  )

type Flags<Values> = { readonly [Name in keyof Values]: Flag.Flag<Values[Name]> }

export interface Walking {
  readonly followLinks: boolean
  readonly maxDepth: number | undefined
  readonly exclude: ReadonlyArray<string>
  readonly gitignore: boolean
  readonly sameFileSystem: boolean
}

/** The flags that control which directories are visited. */
export const walking: Flags<Walking> = {
  followLinks: toggle("follow", "Follow symbolic links", "L"),
  maxDepth: optional(natural("max-depth", "Go at most N levels below a root")),
  exclude: Flag.atLeast(
    text("exclude", "GLOB", "Leave out names that match, or paths if GLOB has a slash; repeatable"),
    0
  ),
  gitignore: toggle("gitignore", "Leave out .git and what git ignores"),
  sameFileSystem: toggle("one-file-system", "Stay on each root's file system")
}

export const recursive: Flag.Flag<boolean> = toggle(
  "recursive",
  "Descend into directories, as --max-depth does",
  "r"
)

/** The maximum depth for a command that descends only with `--recursive` or `--max-depth`. */
export const depthOf = (flags: Walking & { readonly recursive: boolean }): number | undefined =>
  flags.maxDepth ?? (flags.recursive ? undefined : 1)

export const extensions: Flag.Flag<ReadonlyArray<string> | undefined> = text(
  "ext",
  "LIST",
  "Only files with these extensions, in any letter case: py,xml"
).pipe(
  Flag.map((list) => list.split(",").map((extension) => extension.trim())),
  Flag.filter(
    (list) => list.every((extension) => /^\.?[^.*/]/.test(extension)),
    () => "extensions between commas, such as py,xml"
  ),
  Flag.atLeast(0),
  Flag.map((lists) => (lists.length > 0 ? lists.flat() : undefined))
)

export const include: Flag.Flag<ReadonlyArray<string> | undefined> = text(
  "include",
  "GLOB",
  "Only files that match, by name or, if GLOB has a slash, by path; repeatable"
).pipe(
  Flag.atLeast(0),
  Flag.map((globs) => (globs.length > 0 ? globs : undefined))
)

const encoding = Flag.mapEffect(
  text("encoding", "LABEL", "Read every file strictly in this encoding"),
  (value) =>
    Effect.gen(function* () {
      if (yield* Effect.promise(() => loadEncoding(value))) return value
      const expected = "an encoding label, such as utf-8, shift_jis, gbk, cp949 or windows-1251"
      return yield* new CliError.InvalidValue({ option: "encoding", value, expected, kind: "flag" })
    })
)

export interface Printing<Format extends string = string> {
  readonly format: Format | "text" | "json"
  readonly nul: boolean
}

/** `--format` and `--null`. `more` lists the formats that a command has besides `text` and `json`. */
export const printing = <const Format extends string = never>(
  ...more: Array<Format>
): Flags<Printing<Format>> => ({
  format: Flag.Literals("format", ["text", "json", ...more]).pipe(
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

export const reporting: Flags<Reporting> = {
  failFast: toggle("fail-fast", "Stop at the first error"),
  verbose: toggle("verbose", "Name every file that is skipped")
}

interface TextOptions extends Printing<never>, Walking, Reporting {
  readonly extensions: ReadonlyArray<string> | undefined
  readonly include: ReadonlyArray<string> | undefined
  readonly encoding: string | undefined
  readonly text: boolean
}

/** The flags of every command that reads text. */
export const reading: Flags<TextOptions> = {
  extensions,
  include,
  encoding: optional(encoding),
  text: toggle("text", "Read files that look binary too", "a"),
  ...printing(),
  ...walking,
  ...reporting
}
