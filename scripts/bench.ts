/**
 * Measures the built command beside other tools, and the library's limits. It needs the GNU tools, and uses ripgrep,
 * rsync and GHC if they are installed.
 *
 *     npm run bench -- [TREE] [--small TREE] [--only PART,...] [--runs 9] [--node PATH]
 *
 * The parts are:
 *
 *     speed   each command beside other tools, on TREE or on 20,000 generated files
 *     small   the same on the tree given with --small, or on 2,000 generated files
 *     inbox   watch --move-to and watch --delete beside rsync
 *     scale   time and memory on ten times as many files
 *     huge    memory on a single line of 3 GB
 *     writer  the cost of Writer's tell
 *     loop    how long the tuned layers block the event loop
 *     watch   the heap of Watch over 1,000 passes
 *
 * It fails if two tools give different answers. A figure in brackets is treetell's time divided by that tool's.
 */
import { execFileSync } from "node:child_process"
import { mkdtempSync, rmSync } from "node:fs"
import { availableParallelism, cpus, tmpdir } from "node:os"
import { join, resolve } from "node:path"
import { parseArgs } from "node:util"
import { inbox } from "./bench/inbox.ts"
import { loop, watch, writer } from "./bench/library.ts"
import { type Bench, makeTree } from "./bench/measure.ts"
import { huge, scale } from "./bench/memory.ts"
import { small, speed } from "./bench/speed.ts"
import { bundle } from "./bundle.ts"

const parts = new Map<string, (bench: Bench) => void | Promise<void>>(
  Object.entries({ speed, small, inbox, scale, huge, writer, loop, watch })
)

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string", default: Array.from(parts.keys()).join() },
    small: { type: "string" },
    runs: { type: "string", default: "9" },
    node: { type: "string", default: process.execPath }
  }
})
const chosen = values.only.split(",")
const runs = Number(values.runs)
if (!chosen.every((name) => parts.has(name)) || !(runs >= 1)) {
  console.error(`bench: --only takes some of ${Array.from(parts.keys()).join()}, and --runs a number from 1`)
  process.exit(2)
}

const scratch = mkdtempSync(join(tmpdir(), "treetell-bench-"))
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }))
process.on("SIGINT", () => process.exit(130))
process.env.XDG_CACHE_HOME = join(scratch, "cache")
// Node 20 reads this file at every start, which would make every ratio to another Node process look better.
delete process.env.NODE_EXTRA_CA_CERTS

await bundle(join(scratch, "bin"))

/** Gives the user's tree, or generates one when it is first needed. */
const treeOf = (given: string | undefined, files: number) => {
  let path = given === undefined ? undefined : resolve(process.env.INIT_CWD ?? ".", given)
  return () => (path ??= makeTree(join(scratch, `tree${files}`), files, 200))
}

const bench: Bench = {
  scratch,
  runs,
  largeTree: treeOf(positionals[0], 20_000),
  smallTree: treeOf(values.small, 2000),
  node: values.node,
  bin: join(scratch, "bin/treetell.cjs")
}

const version = execFileSync(bench.node, ["--version"], { encoding: "utf8" }).trim()
console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${version}, medians of ${runs} runs`
)
for (const name of chosen) {
  console.log(`\n## ${name}\n`)
  await parts.get(name)?.(bench)
}
