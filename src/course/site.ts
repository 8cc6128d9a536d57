/** The entry point of `npm run course`. It builds the course as a static site, and serves it or writes it to disk. */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { resolve } from "node:path"
import { parseArgs } from "node:util"
import { parsePort } from "../lessons/setUp.ts"
import { explain, Refused } from "./explain.ts"
import { start } from "./start.ts"
import { build } from "./web/build.ts"
import { serve } from "./web/serve.ts"
import { write } from "./web/write.ts"

const usage = `Usage:
  npm run course                 serve the course on 127.0.0.1
  npm run course -- --port PORT  on that port (4180), or another if it is taken
  npm run course -- --out DIR    only write it, as files that need no server`

const options = {
  out: { type: "string" },
  port: { type: "string" },
  help: { type: "boolean", short: "h" }
} as const

const command = Effect.gen(function* () {
  const { help, out, port } = yield* Effect.try({
    try: () => parseArgs({ options }).values,
    catch: () =>
      new Refused({ message: `expected --out DIR or --port PORT, not "${process.argv.slice(2).join(" ")}"` })
  })
  if (help) return yield* Console.log(usage)
  if (process.stderr.isTTY) yield* Console.error("Building the course…")
  if (out === undefined) {
    const preferredPort = yield* parsePort(port ?? "4180")
    const address = yield* serve(yield* build, preferredPort)
    yield* Console.log(`The course is at ${address} (Ctrl-C stops it)`)
    return yield* Effect.never
  }
  if (out === "") return yield* new Refused({ message: "--out needs the name of a folder" })
  if (port !== undefined)
    return yield* new Refused({ message: "--out serves nothing, so it takes no --port" })
  yield* write(yield* build, out)
  yield* Console.log(`The course is at ${resolve(out, "index.html")}`)
})

start(
  Effect.mapError(Effect.scoped(command), (error) => new Refused({ message: `course: ${explain(error)}` }))
)
