import { Console, Effect } from "effect"
import { format } from "node:util"

/** Runs `effect` on a console of its own, and returns its error, if any, and the lines that it printed. */
export const printed = Effect.fnUntraced(function* (effect) {
  const [lines, errors] = [[], []]
  const into =
    (log) =>
    (...parts) =>
      void log.push(...format(...parts).split("\n"))
  const own = { ...console, log: into(lines), warn: into(errors), error: into(errors) }
  const result = yield* Effect.result(Effect.provideService(effect, Console.Console, own))
  return { lines, errors, error: result.failure }
})
