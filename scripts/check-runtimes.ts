/**
 * Runs the packed command and the README's example on Bun and Deno, and on this Node for comparison. It installs
 * Bun and Deno from the npm registry into a temporary project. It needs Linux, for named pipes and for file names
 * that are not UTF-8.
 */
import { spawnSync } from "node:child_process"
import { appendFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { availableParallelism, tmpdir } from "node:os"
import { join } from "node:path"
import { type Case, cases } from "./runtimes/cases.ts"

const BUN = "1.5.0"
const DENO = "2.9.6"

const repository = join(import.meta.dirname, "..")
const app = mkdtempSync(join(tmpdir(), "treetell-runtimes-"))
process.on("exit", () => rmSync(app, { recursive: true, force: true }))

const npm = (cwd: string, ...args: Array<string>) => {
  const { status, stderr, stdout } = spawnSync("npm", args, { cwd, encoding: "utf8" })
  if (status !== 0) throw new Error(`npm ${args.join(" ")} failed:\n${stdout}${stderr}`)
  return stdout.trim()
}

const install = () => {
  const tarball = npm(repository, "pack", "--silent", "--pack-destination", app).split("\n").at(-1)
  const { devDependencies }: { devDependencies: Record<string, string> } = JSON.parse(
    readFileSync(join(repository, "package.json"), "utf8")
  )
  const dependencies = {
    treetell: `file:${tarball}`,
    effect: devDependencies["effect"],
    "@effect/platform-node": devDependencies["@effect/platform-node"],
    bun: BUN,
    deno: DENO
  }
  const allowScripts = { bun: true, deno: true }
  writeFileSync(join(app, "package.json"), JSON.stringify({ type: "module", dependencies, allowScripts }))
  npm(app, "install", "--no-audit", "--no-fund")
}

install()
const bin = join(app, "node_modules/treetell/dist/bin")
const readme = readFileSync(join(repository, "README.md"), "utf8")
writeFileSync(join(app, "example.ts"), /^```ts\n(.*?)^```$/ms.exec(readme)?.[1] ?? "throw 'no example'")

// The output does not show whether a worker thread ran, so in this copy a worker writes the file that $MARK names.
for (const name of readdirSync(bin).filter((name) => /worker\.cjs$/i.test(name))) {
  appendFileSync(
    join(bin, name),
    '\n;if (process.env.MARK) require("node:fs").writeFileSync(process.env.MARK, "started\\n")\n'
  )
}

const runtimes = {
  node: [process.execPath],
  bun: [join(app, "node_modules/.bin/bun")],
  deno: [join(app, "node_modules/.bin/deno"), "run", "--allow-all"]
}

const run = (runtime: keyof typeof runtimes, { script }: Case) => {
  const cwd = mkdtempSync(join(app, "case-"))
  const env = {
    ...process.env,
    BIN: join(bin, "treetell.cjs"),
    EXAMPLE: join(app, "example.ts"),
    RUNTIME: runtime,
    NODE: process.execPath,
    XDG_CACHE_HOME: join(app, "cache"),
    NODE_DISABLE_COMPILE_CACHE: undefined,
    NO_COLOR: "1",
    DENO_NO_UPDATE_CHECK: "1",
    DO_NOT_TRACK: "1"
  }
  const prelude = `exec 2>&1; RUN=(timeout -k 5 60 "$@"); treetell() { "\${RUN[@]}" "$BIN" "$@" || echo "exit $?"; }`
  const args = ["-c", `${prelude}\n${script}`, "bash", ...runtimes[runtime]]
  return spawnSync("bash", args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] }).stdout
}

for (const runtime of ["node", "bun", "deno"] as const) {
  for (const test of cases) {
    if (test.needsTwoCores && availableParallelism() < 2) {
      console.log(`skipped ${runtime}: ${test.name} (one core)`)
      continue
    }
    const actual = run(runtime, test)
    const expected = (runtime === "deno" ? test.onDeno : undefined) ?? test.prints
    const passed = expected instanceof RegExp ? expected.test(actual) : actual === `${expected.join("\n")}\n`
    console.log(`${passed ? "ok" : "FAILED"} ${runtime}: ${test.name}`)
    if (passed) continue
    console.log(`${actual}but expected:\n${expected instanceof RegExp ? expected : expected.join("\n")}`)
    process.exitCode = 1
  }
}
