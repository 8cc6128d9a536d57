/**
 * Lists the lessons, runs one, or prints one to read. NAME can also be a lesson's number.
 *
 *     npm run lesson
 *     npm -s run lesson -- NAME [ARGS]
 *     npm -s run lesson -- NAME --show
 *     npm -s run lesson -- NAME --help
 */
import { registerHooks } from "node:module"
import { pathToFileURL } from "node:url"
import { sources } from "./library.ts"
import { start } from "./start.ts"
import { runner } from "./terminal/runner.ts"

registerHooks({
  resolve: (specifier, context, next) => {
    const source = sources[specifier]
    return next(source === undefined ? specifier : pathToFileURL(source).href, context)
  }
})

// A pipe has no width of its own, so COLUMNS can give one.
const columns = [Number(process.env.COLUMNS), process.stdout.columns].find(
  (n) => Number.isInteger(n) && n > 0
)

start(runner(process.argv.slice(2), columns ?? 80))
