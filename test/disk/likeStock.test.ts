/**
 * Makes the same random calls on Node's stock `FileSystem`, on `TunedFileSystem` and on `MemoryFileSystem`, and expects
 * the same results and errors. Set `SEEDS=5000` to try more sequences of calls.
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, it } from "@effect/vitest"
import { Effect, FileSystem, Random } from "effect"
import { lstatSync, readdirSync, realpathSync, statSync } from "node:fs"
import { dirname } from "node:path"
import { inspect } from "node:util"
import { MemoryFileSystem } from "../../src/index.ts"
import { TunedFileSystem } from "../../src/node/index.ts"
import { comparableInfo, randomCalls } from "./randomCalls.ts"

const SEEDS = Number(process.env["SEEDS"] ?? 16)
const CALLS = 150

/** Returns the result of `f`, or `undefined` if it throws. */
const orUndefined = (f) => {
  try {
    return f()
  } catch {
    return undefined
  }
}

/** Whether links and `..` lead `path` out of the test's own folder. A call on such a path is skipped. */
const escapesRoot = ({ at, root }, path) =>
  path.split("/").some((_, depth, names) => {
    const real = orUndefined(() => realpathSync.native(at(names.slice(0, depth + 1).join("/"))))
    return real !== undefined && !`${real}/`.startsWith(`${root}/`)
  })

const isFolder = (path, stat = statSync) => orUndefined(() => stat(path).isDirectory())
const isLink = (path) => orUndefined(() => lstatSync(path).isSymbolicLink())

/** Whether `lstat` throws for a reason other than a missing entry. */
const isUnreachable = (path) => !orUndefined(() => (lstatSync(path, { throwIfNoEntry: false }), true))

/** The real path of `path`, or of its nearest ancestor that exists. */
const nearestRealPath = (path) =>
  orUndefined(() => realpathSync.native(path)) ?? nearestRealPath(dirname(path))

/** Whether a recursive listing of `path` would follow a cycle of links. `above` has the inodes already entered. */
const hasCycle = (path, above = []) =>
  isFolder(path) &&
  (above.includes(statSync(path).ino) ||
    readdirSync(path).some((name) => hasCycle(`${path}/${name}`, [...above, statSync(path).ino])))

/** Node's `realpath` remembers links by inode, so one link with two names can hide a loop from it. */
const hasHardLinkedSymlinks = (path) =>
  isFolder(path, lstatSync)
    ? readdirSync(path).some((name) => hasHardLinkedSymlinks(`${path}/${name}`))
    : isLink(path) && lstatSync(path).nlink > 1

/** Calls on which Node hangs, is wrong or has a race, and a link copied over a link, where our layer differs. */
const isIncomparable = ({ at, root }, { method, paths, rest: [options] }) => {
  const [path, to] = paths.map(at)
  if (method === "readDirectory") return options.recursive && (path.includes("..") || hasCycle(path))
  if (method === "realPath") return hasHardLinkedSymlinks(root)
  if (method === "remove") return options.recursive && path.endsWith("..")
  if (method !== "copy") return false
  const copiesIntoItselfByLink =
    isFolder(path, lstatSync) &&
    !to.startsWith(path) &&
    `${nearestRealPath(to)}/`.startsWith(`${nearestRealPath(path)}/`)
  // Node examines both paths at once, so either error can come first.
  const bothPathsFail = !orUndefined(() => lstatSync(path)) && isUnreachable(to)
  return copiesIntoItselfByLink || (isLink(path) && isLink(to)) || bothPathsFail
}

/** Describes the tree at `path` as nested arrays, with the metadata of each entry. */
const snapshot = Effect.fnUntraced(function* (fs, path) {
  const info = yield* fs.lstat(path)
  if (info.type === "File") return [comparableInfo(info), yield* fs.readFileString(path)]
  if (info.type === "SymbolicLink") return [comparableInfo(info), yield* fs.readLink(path)]
  const names = (yield* fs.readDirectory(path)).sort()
  return [
    comparableInfo(info),
    names,
    yield* Effect.forEach(names, (name) => snapshot(fs, `${path}/${name}`))
  ]
})

/**
 * Builds one side of the comparison: the `FileSystem` of `layer`, with a small tree in `home`. Its `outcome` turns the
 * result or error of a call into text that can be compared with another side's.
 */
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

/** Compares the sides on the calls of one seed. Adds each method that succeeded, and each error code, to `seen`. */
const compareSeed = Effect.fnUntraced(function* (seed, seen) {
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
  const readTree = ({ fs, root }) => snapshot(fs, root)
  yield* compare(readTree, yield* stock.outcome(readTree(stock)))
}, Effect.scoped)

it.live(
  "the tuned layer and the one in memory answer as the stock layer does",
  () =>
    Effect.gen(function* () {
      const seen = new Set()
      for (let seed = 0; seed < SEEDS; seed++) yield* compareSeed(seed, seen)
      // Check that the random calls were varied enough: each of these methods succeeded, and each error occurred.
      const wanted =
        "rename link symlink copy remove file.write EEXIST EISDIR ENOTDIR ENOTEMPTY ELOOP EINVAL EBADF"
      expect(wanted.split(" ").filter((it) => !seen.has(it))).toEqual([])
    }).pipe(Effect.provide(NodeFileSystem.layer)),
  SEEDS * 8000
)
