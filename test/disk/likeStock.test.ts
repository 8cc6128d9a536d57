/** Random calls give the same results and errors on our layers as on Node's stock one. `SEEDS=5000` tries more. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, it } from "@effect/vitest"
import { Effect, FileSystem, Random } from "effect"
import { lstatSync, readdirSync, realpathSync, statSync } from "node:fs"
import { dirname } from "node:path"
import { inspect } from "node:util"
import { MemoryFileSystem } from "../../src/index.ts"
import { TunedFileSystem } from "../../src/node/index.ts"
import { facts, randomCalls } from "./randomCalls.ts"

const SEEDS = Number(process.env["SEEDS"] ?? 16)
const CALLS = 150

const orNothing = (f) => {
  try {
    return f()
  } catch {
    return undefined
  }
}

/** With links and `..` a path could lead out of the test's own folder. No such call is made. */
const escapesRoot = ({ at, root }, path) =>
  path.split("/").some((_, depth, names) => {
    const real = orNothing(() => realpathSync.native(at(names.slice(0, depth + 1).join("/"))))
    return real !== undefined && !`${real}/`.startsWith(`${root}/`)
  })

const isFolder = (path, stat = statSync) => orNothing(() => stat(path).isDirectory())
const isLink = (path) => orNothing(() => lstatSync(path).isSymbolicLink())
const isUnreachable = (path) => !orNothing(() => (lstatSync(path, { throwIfNoEntry: false }), true))

const realStart = (path) => orNothing(() => realpathSync.native(path)) ?? realStart(dirname(path))

const loops = (path, above = []) =>
  isFolder(path) &&
  (above.includes(statSync(path).ino) ||
    readdirSync(path).some((name) => loops(`${path}/${name}`, [...above, statSync(path).ino])))

/** Node's `realpath` remembers links by inode, so one link with two names can hide a loop from it. */
const hasHardLinkedSymlinks = (path) =>
  isFolder(path, lstatSync)
    ? readdirSync(path).some((name) => hasHardLinkedSymlinks(`${path}/${name}`))
    : isLink(path) && lstatSync(path).nlink > 1

/** Calls on which Node hangs, is wrong or has a race, and a link copied over a link, where our layer differs. */
const isIncomparable = ({ at, root }, { method, paths, rest: [options] }) => {
  const [path, to] = paths.map(at)
  if (method === "readDirectory") return options.recursive && (path.includes("..") || loops(path))
  if (method === "realPath") return hasHardLinkedSymlinks(root)
  if (method === "remove") return options.recursive && path.endsWith("..")
  if (method !== "copy") return false
  if (
    isFolder(path, lstatSync) &&
    !to.startsWith(path) &&
    `${realStart(to)}/`.startsWith(`${realStart(path)}/`)
  )
    return true
  return (isLink(path) && isLink(to)) || (!orNothing(() => lstatSync(path)) && isUnreachable(to))
}

const snapshot = Effect.fnUntraced(function* (fs, path) {
  const info = yield* fs.lstat(path)
  if (info.type === "File") return [facts(info), yield* fs.readFileString(path)]
  if (info.type === "SymbolicLink") return [facts(info), yield* fs.readLink(path)]
  const names = (yield* fs.readDirectory(path)).sort()
  return [facts(info), names, yield* Effect.forEach(names, (name) => snapshot(fs, `${path}/${name}`))]
})

const makeSide = Effect.fnUntraced(function* (name, layer, home) {
  const fs = yield* Effect.provide(FileSystem.FileSystem, layer, { local: true })
  const root = `${home}/root`
  yield* fs.makeDirectory(`${root}/a/a`, { recursive: true })
  for (const file of ["b", "a/b"]) yield* fs.writeFileString(`${root}/${file}`, "0123456789")
  yield* fs.symlink("a/a", `${root}/c`)
  yield* fs.symlink("c", `${root}/a/a/c`)
  const outcome = Effect.match({
    onSuccess: (value) => inspect(value, { depth: null, breakLength: Infinity }).replaceAll(home, ""),
    onFailure: ({ reason }) =>
      `failed: ${reason._tag} ${reason._tag === "BadArgument" ? "" : `in ${reason.syscall} ${reason.cause.code}`}`
  })
  return { name, fs, root, files: [], at: (path) => `${root}/${path}`, outcome }
})

const round = Effect.fnUntraced(function* (seed, seen) {
  const temp = yield* FileSystem.FileSystem.use((fs) =>
    Effect.flatMap(fs.makeTempDirectoryScoped(), fs.realPath)
  )
  const stock = yield* makeSide("stock", NodeFileSystem.layer, `${temp}/1`)
  const tuned = yield* makeSide("tuned", TunedFileSystem.layer, `${temp}/2`)
  const memory = yield* makeSide("memory", MemoryFileSystem.layer(), `${temp}/3`)
  const next = yield* Random.withSeed(randomCalls, seed)
  const history = []
  const compare = Effect.fnUntraced(function* (run, expected) {
    for (const side of [tuned, memory]) {
      const actual = yield* side.outcome(run(side))
      // The tuned layer makes other system calls than the stock one.
      const comparable = (text) => (side === tuned ? text.replace(/^(failed: \w+) in \w+/, "$1") : text)
      if (comparable(actual) !== comparable(expected))
        expect(actual, `${side.name}, seed ${seed}\n${history.join("\n")}\n`).toBe(expected)
    }
  })
  while (history.length < CALLS) {
    const call = next()
    if (
      call.paths.some((path) => escapesRoot(stock, path) || escapesRoot(tuned, path)) ||
      isIncomparable(stock, call)
    )
      continue
    history.push(`${call.method} ${inspect([...call.paths, ...call.rest], { breakLength: Infinity })}`)
    const merges = call.method === "copy" && call.paths.every((path) => isFolder(stock.at(path), lstatSync))
    const expected = yield* stock.outcome(call.run(stock))
    // How far a failed merge of two folders got depends on the order of the listing.
    if (merges && expected.startsWith("failed")) return
    yield* compare(call.run, expected)
    seen.add(expected.startsWith("failed") ? expected.split(" ").at(-1) : call.method)
  }
  const whole = ({ fs, root }) => snapshot(fs, root)
  yield* compare(whole, yield* stock.outcome(whole(stock)))
}, Effect.scoped)

it.live(
  "the tuned layer and the one in memory answer as the stock layer does",
  () =>
    Effect.gen(function* () {
      const seen = new Set()
      for (let seed = 0; seed < SEEDS; seed++) yield* round(seed, seen)
      // The calls reach successes and errors alike.
      const wanted =
        "rename link symlink copy remove file.write EEXIST EISDIR ENOTDIR ENOTEMPTY ELOOP EINVAL EBADF"
      expect(wanted.split(" ").filter((it) => !seen.has(it))).toEqual([])
    }).pipe(Effect.provide(NodeFileSystem.layer)),
  SEEDS * 8000
)
