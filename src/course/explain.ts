/** Turns the errors of the course's commands into one-line messages. */
import * as Data from "effect/Data"
import * as PlatformError from "effect/PlatformError"
import * as Predicate from "effect/Predicate"
import { getSystemErrorMessage } from "node:util"

/** A command cannot do what the user asked, for example because an argument is wrong. `message` tells the user why. */
export class Refused extends Data.TaggedError("Refused")<{ message: string }> {}

/**
 * Follows `reason` and `cause` to the last error in the chain. For a platform error, that is the system's own
 * error.
 */
const rootCause = (error: Error): Error => {
  const next =
    Predicate.hasProperty(error, "reason") && Predicate.isError(error.reason) ? error.reason : error.cause
  return Predicate.isError(next) ? rootCause(next) : error
}

/** Describes an error and its root cause. A failed system call gives, for example, `notes.txt: permission denied`. */
const describe = (error: Error) => {
  const root = rootCause(error)
  if (PlatformError.isPlatformError(error) && error.reason._tag !== "BadArgument") {
    const path = error.reason.pathOrDescriptor
    if (Predicate.isString(path) && Predicate.hasProperty(root, "errno") && Predicate.isNumber(root.errno))
      return `${path || '""'}: ${getSystemErrorMessage(root.errno)}`
  }
  if (error.message === "") return root.message || error.name
  // An error with a `path` is one of treetell's file errors, whose messages already describe their cause.
  const includesCause = error.message.includes(root.message) || Predicate.hasProperty(error, "path")
  return includesCause ? error.message : `${error.message}: ${root.message}`
}

/** Describes an error and its cause in one line. */
export const explain = (error: Error): string => describe(error).replaceAll(/\s*\n\s*/g, " ")
