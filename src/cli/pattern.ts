/**
 * Compiles the pattern of `treetell find -E` to a `RegExp`, and rejects syntax that JavaScript would silently misread.
 */
import * as Effect from "effect/Effect"
import { BadUsage } from "./flags.ts"

/** Syntax from grep that JavaScript, without the flag `u`, would accept with another meaning. Each has a hint. */
const GREP_ONLY: ReadonlyArray<readonly [RegExp, string]> = [
  [/\[:[a-z]+:\]/, "JavaScript has no classes like [:alpha:]; use \\p{L}, \\d, \\s or \\w"],
  [/\\[<>]/, "JavaScript has no \\< or \\>; use \\b for the edge of a word"],
  [/(?<!\\)\{,\d+\}/, "JavaScript has no {,N}; use {0,N}"]
]

/** Escapes that would match a plain letter without the flag `u`: `\p{…}`, `\u{…}`, and unknown ones such as `\A`. */
const MISREAD_ESCAPE = /\\[pPu]\{|\\(?![bBdDfnrsStvwWcxuk])[a-zA-Z]/

/** Compiles a `RegExp`. On a syntax error, fails with the end of its message, such as "unterminated group". */
const compile = (source: string, flags: string) =>
  Effect.try({
    try: () => new RegExp(source, flags),
    catch: (error) => String(error).replace(/^.*: /s, "").toLowerCase()
  })

/**
 * Compiles a pattern with JavaScript's Unicode flag `u`, under which `.` matches a whole character. If that fails, the
 * pattern is compiled again without the flag, which allows `\-` and an unescaped `{`. There is no second attempt if the
 * pattern has syntax whose meaning would silently change without the flag: see `GREP_ONLY` and `MISREAD_ESCAPE`.
 */
export const parsePattern = (source: string): Effect.Effect<RegExp, BadUsage> =>
  compile(source, "u").pipe(
    Effect.catch((reason) => {
      const withoutLiteralBackslashes = source.replaceAll("\\\\", "")
      const hint = GREP_ONLY.find(([pattern]) => pattern.test(withoutLiteralBackslashes))?.[1]
      if (hint) return Effect.fail(hint)
      return MISREAD_ESCAPE.test(withoutLiteralBackslashes) ? Effect.fail(reason) : compile(source, "")
    }),
    Effect.mapError((reason) => new BadUsage({ message: `${source}: not a regular expression: ${reason}` }))
  )
