/** The command `npm run exercise`. `terminal/exercises.ts` has its usage. */
import * as Effect from "effect/Effect"
import { enableCompileCache } from "node:module"
import { join, resolve } from "node:path"
import { root } from "./library.ts"
import { start } from "./start.ts"
import { exercises } from "./terminal/exercises.ts"

// TypeScript is large, and loads faster from the cache.
enableCompileCache()

const { INIT_CWD = ".", TREETELL_ANSWERS } = process.env

const command = exercises(process.argv.slice(2), {
  folder: TREETELL_ANSWERS ? resolve(INIT_CWD, TREETELL_ANSWERS) : join(root, "answers"),
  atTerminal: process.stdin.isTTY && process.stdout.isTTY
})

start(
  Effect.map(command, (passed) => {
    if (!passed) process.exitCode = 1
  })
)
