/** Helpers for creating files and running commands in the Wine prefix from `prefix.ts`. */
import { Effect, FileSystem } from "effect"
import { execFile } from "node:child_process"
import { randomUUID } from "node:crypto"
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { relative } from "node:path"
import { promisify } from "node:util"
import { inject } from "vitest"
import { write } from "../support/trees.ts"

const { drives, env } = inject("wine")

/** Converts a Windows path to its path on the real disk. */
export const unix = (path) => drives[path[0]] + path.slice(2).replaceAll("\\", "/")

/** Rewrites the real paths of drive C: in a text to the form that Git for Windows prints. */
export const fromUnix = (text) => text.replaceAll(drives.C, "C:")

/** Creates a scoped temporary folder with `files`, and returns its Windows path. `files` may be a function of that path. */
export const folder = Effect.fnUntraced(function* (files = {}, parent = "C:\\work") {
  const fs = yield* FileSystem.FileSystem
  const made = yield* fs.makeTempDirectoryScoped({ directory: unix(parent) })
  const path = `${parent}\\${relative(unix(parent), made)}`
  yield* write(made, typeof files === "function" ? files(path) : files)
  return path
})

export const empty = (names) => Object.fromEntries(names.split(/\s+/).map((name) => [name, ""]))

/** The files below a Windows path. */
export const filesIn = (path) =>
  readdirSync(unix(path), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name, parentPath }) => relative(unix(path), `${parentPath}/${name}`))
    .sort()

export const textOf = (path) => readFileSync(unix(path), "utf8")

export const node = (cwd, args, options = {}) =>
  Effect.promise(async (signal) => {
    const job = `C:\\work\\${randomUUID()}.json`
    writeFileSync(unix(job), JSON.stringify({ cwd, args, ...options }))
    const argv = [
      "-c",
      'exec wine "$@" </dev/null >/dev/null 2>&1',
      "sh",
      "C:\\node.exe",
      "C:\\app\\relay.mjs",
      job
    ]
    await promisify(execFile)("sh", argv, { env, cwd: drives.C, signal })
    const result = JSON.parse(textOf(job))
    rmSync(unix(job))
    return result
  })

/** Runs the command. `line` holds its arguments, separated by spaces. */
export const treetell = (cwd, line, { flags = [], ...options } = {}) =>
  node(cwd, [...flags, "C:\\app\\treetell.cjs", ...line.split(" ")], options)
