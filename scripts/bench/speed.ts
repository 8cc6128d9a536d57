/** Times each command beside other tools, after checking that they give the same answer. */
import { buildSync } from "esbuild"
import { appendFileSync, rmSync, writeFileSync } from "node:fs"
import { createRequire } from "node:module"
import { basename, dirname, join } from "node:path"
import { lessons } from "../haskell/runghc.ts"
import { type Argv, type Bench, check, isInstalled, run, time } from "./measure.ts"

/** The fastest way to get the same counts with fdir. Their order differs. */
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

/** Each search has a name, treetell's flags, the flags of grep and ripgrep, and the text to find. */
const SEARCHES = [
  ["find, a rare text", [], "-lF", "EXPORT_SYMBOL_NS_GPL"],
  ["find -i, the same", ["-i"], "-liF", "export_symbol_ns_gpl"],
  ["find, a text that is not ASCII", [], "-lF", "Jürgen"],
  ["find return", [], "-lF", "return"],
  ["find -n return", ["-n"], "-nF", "return"],
  ["find -E", ["-E"], "-l", String.raw`k[mz]alloc_(array|node)\(`]
] as const

/** Writes a log of about 590 MB, in which one line in 100,000 matches. */
const writeLog = (path: string) => {
  const lines = Array.from(
    { length: 100_000 },
    (_, n) => `2024-05-06T07:08:09Z info request ${n} served from the cache\n`
  )
  const piece = `${lines.join("")}2024-05-06T07:08:10Z error upstream timed out\n`
  for (let bytes = 0; bytes < 585e6; bytes += piece.length) appendFileSync(path, piece)
}

/** `withLog` adds a search in one large file, which does not depend on the tree. */
const compareTools = ({ bin, node, runs, scratch }: Bench, tree: string, withLog: boolean) => {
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

  /** Prints treetell's time, and then each other tool's time with the ratio of the two. */
  const race = (job: string, ours: Argv, peers: Record<string, Argv>, rounds = runs) => {
    const [own = NaN, ...theirs] = time([ours, ...Object.values(peers)], rounds, cwd)
    const others = Object.keys(peers).map(
      (name, at) => `${name} ${theirs[at]?.toFixed(3)} (${(own / (theirs[at] ?? NaN)).toFixed(2)})`
    )
    console.log(`${job.padEnd(32)} ${own.toFixed(3)} s   ${others.join("   ")}`)
  }

  const script = (name: string) => {
    const outfile = join(scratch, `${name}.cjs`)
    const entryPoints = [join(import.meta.dirname, `${name}.ts`)]
    buildSync({ entryPoints, outfile, bundle: true, platform: "node", logLevel: "error" })
    return (...args: Array<string>): Argv => [node, outfile, ...args]
  }
  const [floor, embedded] = [script("floor"), script("embedded")]
  const hasRipgrep = isInstalled("rg")
  const ripgrep = (...args: Array<string>) =>
    hasRipgrep ? { rg: ["rg", "-uu", ...args] satisfies Argv } : {}

  writeFileSync(join(scratch, "empty.cjs"), "")
  race("--version", treetell("--version"), { "empty Node": [node, join(scratch, "empty.cjs")] }, runs * 3)

  writeFileSync(join(scratch, "fdir.cjs"), fdirScript)
  const counters: Record<string, Argv> = { fdir: [node, join(scratch, "fdir.cjs"), root] }
  if (isInstalled("ghc")) {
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
    counters["Haskell"] = [join(scratch, "Count"), "2", root]
  }
  for (const command of Object.values(counters)) same(treetell("count", root), command)
  const parents = `{ find "$1" -type d; find "$1" -mindepth 1 -printf '%h\\n'; } | LC_ALL=C sort | uniq -c`
  for (const variant of ["0", "1", "2", "3"]) {
    same(
      treetell("count", "--variant", variant, root),
      sh(`${parents} | awk '{ n = $1 - 1; sub(/^ *[0-9]+ /, ""); print n "\\t" $0 }'`)
    )
  }
  race("count", treetell("count", root), counters)

  for (const [job, flags, theirs, needle] of SEARCHES) {
    const ours = treetell("find", ...flags, needle, root)
    const grep: Argv = ["grep", theirs.includes("F") ? "-rI" : "-rIE", theirs, needle, root]
    same(ours, grep)
    race(job, ours, { floor: floor("read", root), grep, ...ripgrep(theirs, needle, root) })
  }

  if (withLog) {
    const log = join(scratch, "log")
    writeLog(log)
    const [inLog, grepLog] = [
      treetell("find", "-n", "timed out", log),
      ["grep", "-HnF", "timed out", log] satisfies Argv
    ]
    same(inLog, grepLog)
    race("find -n in one file of 590 MB", inLog, {
      floor: floor("read", log),
      grep: grepLog,
      ...ripgrep("-nF", "timed out", log)
    })
    rmSync(log)
  }

  // Unlike first-line, head prints binary and empty files, and keeps a byte order mark and a carriage return.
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
  race("first-line -r", treetell("first-line", "-r", root), {
    floor: floor("head", root),
    "find | head": sh(`find "$1" -type f -print0 | xargs -0 head -qn1`)
  })

  const sorted = sh(`find "$1" -type f -printf '%s\\t%p\\n' | LC_ALL=C sort -n`)
  check(text(treetell("sizes", "-r", root)) === text(sorted), "sizes differs from find | sort")
  race("sizes -r", treetell("sizes", "-r", root), { floor: floor("stat", root), "find | sort": sorted })

  // The answers are not compared: ripgrep counts carriage returns and byte order marks, but not invalid UTF-8.
  race("long-lines", treetell("long-lines", root), {
    floor: floor("read", root),
    ...ripgrep("-c", "^.{81,}", root)
  })

  check(
    text(embedded("entries", "stock", root)) === text(sh(`find "$1" -printf . | wc -c`)),
    "Walk.entries differs from find"
  )
  race("Walk.entries, stock layer", embedded("entries", "stock", root), {
    "fs.glob": embedded("glob", "stock", root)
  })
  const rare = SEARCHES[0][3]
  for (const layer of ["stock", "tuned"]) {
    const ours = embedded("find", layer, root, rare)
    check(
      Number(text(ours)) === lines(treetell("find", rare, root)).length,
      `Find on the ${layer} layer differs`
    )
    race(`Find, ${layer} layer alone`, ours, { floor: floor("read", root) })
  }
}

export const speed = (bench: Bench): void => compareTools(bench, bench.largeTree(), true)

export const small = (bench: Bench): void => compareTools(bench, bench.smallTree(), false)
