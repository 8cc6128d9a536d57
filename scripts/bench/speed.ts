/** Whole-process times beside other tools, once their answers are seen to be the same. */
import { spawnSync } from "node:child_process"
import { writeFileSync } from "node:fs"
import { createRequire } from "node:module"
import { basename, dirname, join } from "node:path"
import { lessons } from "../haskell/runghc.ts"
import { against, type Argv, type Bench, check, run, time } from "./measure.ts"

const installed = (tool: string) => {
  const found = !spawnSync(tool, ["--version"]).error
  if (!found) console.log(`${tool} is not installed, and is left out`)
  return found
}

/** fdir's fastest way to the same counts, though in its own order. */
const fdirScript = `
const { fdir } = require(${JSON.stringify(createRequire(import.meta.url).resolve("fdir"))})
const counts = new Map()
for (const { directory, files } of new fdir().withBasePath().group().crawl(process.argv[2]).sync()) {
  const path = directory.slice(0, -1)
  const parent = path.slice(0, Math.max(0, path.lastIndexOf("/")))
  counts.set(path, (counts.get(path) ?? 0) + files.length)
  if (parent) counts.set(parent, (counts.get(parent) ?? 0) + 1)
}
console.log(Array.from(counts, ([path, entries]) => entries + "\\t" + path).join("\\n"))`

export const speed = ({ bin, node, runs, scratch, tree }: Bench): void => {
  const [cwd, root] = [dirname(tree), basename(tree)]
  const treetell = (...args: Array<string>): Argv => [node, bin, ...args]
  const sh = (script: string): Argv => ["sh", "-c", script, "sh", root]
  const text = (command: Argv) => run(command, cwd).stdout.toString()
  const lines = (command: Argv) => text(command).split("\n").filter(Boolean)
  const same = (ours: Argv, theirs: Argv) =>
    check(
      lines(ours).sort().join("\n") === lines(theirs).sort().join("\n"),
      `${ours.slice(2).join(" ")} differs from ${theirs.join(" ")}`
    )

  const race = (
    job: string,
    ours: Argv,
    peers: ReadonlyArray<readonly [string, Argv, number]>,
    rounds = runs
  ) => {
    const [own = NaN, ...theirs] = time([ours, ...peers.map(([, command]) => command)], rounds, cwd)
    for (const [index, [name, , target]] of peers.entries()) {
      const other = theirs[index] ?? NaN
      console.log(
        `${job.padEnd(28)} ${own.toFixed(3)} s  ${name.padEnd(14)} ${other.toFixed(3)} s  ratio ${against(own / other, target)}`
      )
    }
  }

  writeFileSync(join(scratch, "empty.cjs"), "")
  race(
    "--version",
    treetell("--version"),
    [["empty Node", [node, join(scratch, "empty.cjs")], 2.2]],
    runs * 3
  )

  writeFileSync(join(scratch, "fdir.cjs"), fdirScript)
  const counters: Array<readonly [string, Argv, number]> = [
    ["fdir", [node, join(scratch, "fdir.cjs"), root], 1.2]
  ]
  if (installed("ghc")) {
    const source = join(import.meta.dirname, "../haskell/Count.hs")
    const built = run([
      "ghc",
      "-O2",
      `-i${lessons}:${lessons}/count-entries`,
      "-outputdir",
      scratch,
      "-o",
      join(scratch, "Count"),
      source
    ])
    check(built.status === 0, built.stderr.toString())
    counters.push(["Haskell", [join(scratch, "Count"), "2", root], 0.35])
  }
  for (const [, command] of counters) same(treetell("count", root), command)
  const parents = `{ find "$1" -type d; find "$1" -mindepth 1 -printf '%h\\n'; } | LC_ALL=C sort | uniq -c`
  for (const variant of ["0", "1", "2", "3"]) {
    same(
      treetell("count", "--variant", variant, root),
      sh(`${parents} | awk '{ n = $1 - 1; sub(/^ *[0-9]+ /, ""); print n "\\t" $0 }'`)
    )
  }
  race("count", treetell("count", root), counters)

  const hasRipgrep = installed("rg")
  for (const needle of ["EXPORT_SYMBOL_NS_GPL", "return", "should never happen"]) {
    const ripgrep: Argv = ["rg", "-uu", "-lF", needle, root]
    same(treetell("find", needle, root), ["grep", "-rlIF", needle, root])
    same(treetell("find", "-n", needle, root), ["grep", "-rnIF", needle, root])
    if (hasRipgrep) same(treetell("find", needle, root), ripgrep)
    race(`find "${needle}"`, treetell("find", needle, root), [
      ["grep -rlF", ["grep", "-rlF", needle, root], 1],
      ...(hasRipgrep ? [["rg -uu -lF", ripgrep, 1.5] as const] : [])
    ])
  }

  // head also prints for binary and empty files, and keeps a mark and a CR.
  const heads = text(sh(`find "$1" -type f -print0 | xargs -0 head -vn1`)).split(/==> (.*) <==\n/)
  const headOf = new Map(
    heads.flatMap((part, index) => (index % 2 === 1 ? [[part, heads[index + 1]] as const] : []))
  )
  const expected = lines(["grep", "-rlI", "", root]).map(
    (path) =>
      `${path}\t${headOf
        .get(path)
        ?.replace(/^\uFEFF|[\r\n].*/gs, "")
        .normalize()}`
  )
  check(
    expected.sort().join("\n") ===
      lines(treetell("first-line", "-r", root))
        .sort()
        .join("\n"),
    "first-line differs from head"
  )
  race("first-line -r", treetell("first-line", "-r", root), [
    ["find | head", sh(`find "$1" -type f -print0 | xargs -0 head -qn1`), 1]
  ])

  const sorted = sh(`find "$1" -type f -printf '%s\\t%p\\n' | LC_ALL=C sort -n`)
  check(text(treetell("sizes", "-r", root)) === text(sorted), "sizes differs from find | sort")
  race("sizes -r", treetell("sizes", "-r", root), [
    ["find | sort", sh(`find "$1" -type f -printf '%s %p\\n' | sort -n`), 1.5]
  ])
}
