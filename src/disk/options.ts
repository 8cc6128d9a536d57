/**
 * Validates the numeric options of the library's functions. An invalid option fails with `Unreadable`, the library's
 * catch-all error. That error needs a `path`, so callers pass the root that they were given. `name` is the option's
 * name, for the message.
 */
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import { format } from "effect/Formatter"
import * as Option from "effect/Option"
import * as Predicate from "effect/Predicate"
import { Unreadable } from "./FileError.ts"

const failWith = (path: string, reason: string) => Effect.fail(new Unreadable({ path, reason }))

/** Fails unless `value` is absent, infinite, or a whole number of at least `min`. */
export const checkCount = (
  path: string,
  name: string,
  value: number | undefined,
  min = 0
): Effect.Effect<void, Unreadable> =>
  value === undefined || value === Infinity || (Number.isInteger(value) && value >= min)
    ? Effect.void
    : failWith(path, `${name} must be a whole number, ${min} or more, and is ${value}`)

/** The valid keys of a duration: a unit, as in `{ hours: 2 }`, or an index of the tuple `[seconds, nanos]`. */
const UNITS = /^(\d|weeks|days|hours|minutes|(milli|micro|nano)?seconds)$/

/**
 * Returns false for NaN, an unknown unit and `{}`. `Duration` would read each of them as zero, so a mistake in an
 * option would silently turn off a wait or a minimum age.
 */
const isWellFormed = (input: unknown) => {
  if (!Predicate.isObjectOrArray(input) || Duration.isDuration(input)) return !Number.isNaN(input)
  const parts = Object.entries(input).filter(([, amount]) => amount !== undefined)
  const isValidPart = ([unit, amount]: readonly [string, unknown]) =>
    UNITS.test(unit) && Predicate.isNumber(amount) && amount >= 0
  return parts.length > 0 && parts.every(isValidPart)
}

/** Converts a duration to milliseconds. Fails if it is malformed or negative. */
export const millisOf = (
  path: string,
  name: string,
  input: Duration.Input
): Effect.Effect<number, Unreadable> => {
  const duration = Option.getOrUndefined(Duration.fromInput(input))
  return duration && isWellFormed(input) && !Duration.isNegative(duration)
    ? Effect.succeed(Duration.toMillis(duration))
    : failWith(path, `${name} must be a length of time, 0 or more, and is ${format(input)}`)
}
