/**
 * The entry point of `npm run lesson`, which lists the lessons, runs one, or prints one to read. NAME is a lesson's
 * name or number.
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

// Lessons import from "treetell". Resolve that name to the library's source files, so that no build is needed.
registerHooks({
  resolve: (specifier, context, next) => {
    const source = sources[specifier]
    return next(source === undefined ? specifier : pathToFileURL(source).href, context)
  }
})

// The width to print in. COLUMNS overrides the terminal's width, and also works for a pipe, which has no width.
const columns = [Number(process.env.COLUMNS), process.stdout.columns].find(
  (n) => Number.isInteger(n) && n > 0
)

start(runner(process.argv.slice(2), columns ?? 80))
