/**
 * The entry point of `npm run exercise`, which lists the exercises and checks answers. The work and the usage text
 * are in `terminal/exercises.ts`.
 */
import * as Effect from "effect/Effect"
import { enableCompileCache } from "node:module"
import { join, resolve } from "node:path"
import { root } from "./library.ts"
import { start } from "./start.ts"
import { exercises } from "./terminal/exercises.ts"

// Checking an answer loads the TypeScript compiler, which is large and loads faster from Node's compile cache.
enableCompileCache()

// TREETELL_ANSWERS, if set, is the folder for the user's answers. It is relative to INIT_CWD, where the user ran npm.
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
