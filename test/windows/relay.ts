/** Runs under Wine. Node for Windows cannot use a Unix pipe, so this runs the test's command on Windows pipes. */
import { spawnSync } from "node:child_process"
import { readFileSync, writeFileSync } from "node:fs"

const [file] = process.argv.slice(2)
const { args, cwd, env, input } = JSON.parse(readFileSync(file, "utf8"))
// As on a real Windows, the search path is spelled `Path`.
const { PATH, ...inherited } = process.env
const { error, status, stderr, stdout } = spawnSync(process.execPath, args, {
  cwd,
  input,
  env: { ...inherited, Path: PATH, ...env },
  encoding: "utf8",
  maxBuffer: Infinity,
  timeout: 120_000
})
writeFileSync(file, JSON.stringify({ code: error?.message ?? status, stdout, stderr }))
