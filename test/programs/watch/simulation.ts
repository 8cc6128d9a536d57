/**
 * One seeded round of several watchers and a writer on a `MemoryFileSystem`. Every file system call of a watcher waits
 * for its turn, so the seed decides the order of all calls, who pauses, and who is killed. A killed watcher gets no
 * further turn.
 */
import { Cause, Effect, Exit, FileSystem, Hash, Logger, Option, Random } from "effect"
import { TestClock } from "effect/testing"
import { MemoryFileSystem } from "../../../src/index.ts"
import { refusal } from "../../support/trees.ts"

/** Each top-level folder counts as a device of its own. */
const deviceOf = (path) => path.split("/")[1]
const withinDevice = (call) => (from, to) =>
  deviceOf(from) === deviceOf(to) ? call(from, to) : refusal("Unknown", "EXDEV")
const noLink = () => refusal("PermissionDenied", "EPERM")

/** Kinds of disk. Each is a function that returns the methods of `fs` to replace. */
export const DISKS = {
  "on one disk": () => ({}),
  "across devices": (fs) => ({ link: withinDevice(fs.link), rename: withinDevice(fs.rename) }),
  "without hard links": () => ({ link: noLink }),
  "to a device without hard links": (fs) => ({
    link: withinDevice((from, to) => (deviceOf(to).startsWith("in") ? fs.link(from, to) : noLink())),
    rename: withinDevice(fs.rename)
  }),
  "on FAT under Windows, where an inode goes with the path": (fs) => {
    const withInodeOf = (path) =>
      Effect.map((info) => ({ ...info, ino: Option.some(BigInt(Hash.string(path) >>> 0)) }))
    return {
      link: () => refusal("BadResource", "EISDIR"),
      lstat: (path) => fs.lstat(path).pipe(withInodeOf(path)),
      open: (path, options) =>
        Effect.map(fs.open(path, options), (file) =>
          Object.create(file, { stat: { value: file.stat.pipe(withInodeOf(path)) } })
        )
    }
  }
}

const out = { after: { moveTo: "/out" } }

/** Each round takes its watchers' sources (the folders to watch, by default `/in`) from one of these lists. */
const SCENARIOS = [
  [out],
  [{ after: "delete" }],
  [{ ...out, failedTo: "/failed" }],
  [out, { after: { moveTo: "/other" } }],
  [out, { after: "delete" }, {}],
  [out, { ...out, root: "/in2" }],
  [
    { ...out, extensions: ["csv"] },
    { after: { moveTo: "/other" }, extensions: ["pdf"] }
  ]
]

const PATHS = ["/in/a.csv", "/in/sub/a.csv", "/in/sub/b.pdf", "/in2/a.csv"]

/** Wraps `fs` so that each call, including those on an open file, first runs `wait` with the method's name. */
export const stepped = (fs, wait) => {
  const step = (call, name) =>
    Effect.isEffect(call) ? Effect.andThen(wait(name), call) : (...args) => step(call(...args), name)
  const stepAll = (object, names) => Object.fromEntries(names.map((name) => [name, step(object[name], name)]))
  const calls = stepAll(
    fs,
    Object.keys(fs).filter((name) => typeof fs[name] === "function")
  )
  const open = (...args) =>
    Effect.map(calls.open(...args), (file) =>
      stepAll(file, ["stat", "sync", "read", "readAlloc", "writeAll"])
    )
  return FileSystem.make({ ...calls, open })
}

/** Lists every file with its text, and each of treetell's own folders with an empty text. */
export const snapshot = Effect.fnUntraced(function* (fs) {
  const found = {}
  for (const name of yield* fs.readDirectory("/", { recursive: true })) {
    const isFile = (yield* fs.lstat(name)).type === "File"
    if (isFile || name.includes(".treetell")) found[`/${name}`] = isFile ? yield* fs.readFileString(name) : ""
  }
  return found
})

/**
 * Plays one round, and returns the guarantees that `watch` broke, such as `lost: 3;`.
 *
 * 1. Write the first files, and start the watchers.
 * 2. Let the watchers make one call at a time, with writes, clock ticks, pauses and kills in between. Check the disk.
 * 3. Run a watcher for each source, undisturbed, and check that every file has now been dealt with.
 */
const play = Effect.fnUntraced(function* (watch, disk, seed) {
  const fs = yield* FileSystem.FileSystem
  const random = yield* Random.Random
  const randomBelow = (n) => Math.floor(random.nextDoubleUnsafe() * n)
  const pick = (list) => list[randomBelow(list.length)]
  const broken = []

  const sources = SCENARIOS[seed % SCENARIOS.length].map((source) => ({ root: "/in", ...source }))
  const paths = PATHS.filter((path) => sources.some(({ root }) => path.startsWith(`${root}/`)))
  /** Each text is unique. It must survive until the writer changes it, or a watcher is allowed to delete it. */
  const written = new Set()
  const mustSurvive = new Set()
  const handled = new Set()
  const mayBeDeleted = new Set()
  /** Whether the handler fails on a text. With `failedTo`, it does so for those that end in an odd number. */
  const isBad = (text) => sources[0].failedTo !== undefined && written.has(text) && /[13579];$/.test(text)

  const write = Effect.fnUntraced(function* (path, how) {
    const old = Option.getOrUndefined(yield* Effect.option(fs.readFileString(path)))
    if (how === "create" && old) return
    mustSurvive.delete(old)
    if (how === "remove" || how === "replace") yield* fs.remove(path, { force: true })
    if (how === "remove") return
    const piece = `${written.size};`
    yield* fs.writeFileString(path, piece, { flag: how === "append" ? "a" : "w" })
    yield* fs.utimes(path, written.size, written.size)
    const text = how === "append" ? (old ?? "") + piece : piece
    written.add(text)
    mustSurvive.add(text)
  })
  for (const path of paths) yield* write(path, "create")

  /** Set once any handler has failed to read its file. */
  let missed
  const start = (source, wait) => {
    const own = stepped({ ...fs, ...disk(fs) }, wait)
    const handler = Effect.fnUntraced(function* ({ path }) {
      const text = yield* Effect.mapError(own.readFileString(path), () => (missed = "missed"))
      handled.add(text)
      if (isBad(text)) return yield* Effect.fail("bad")
      if (source.after === "delete") mayBeDeleted.add(text)
    })
    const run = watch([source], handler, { once: true, settle: 0 })
    return Effect.provideService(run, FileSystem.FileSystem, own)
  }

  // How many disturbances of each kind are left. In a calm round, the watchers must finish all the work themselves.
  let writes = pick([0, 0, 3, 8])
  let kills = pick([0, 1, 3])
  let ticks = pick([0, 4, 12])
  let isCalm = writes === 0 && kills === 0 && sources.every(({ after }) => after)
  // A watcher cannot tell that its handler missed a file if the name is in use again by the time it looks.
  const mayMiss = writes > 0 || sources.length > 1
  const watchers = [...sources, ...Array.from({ length: 1 + randomBelow(3) }, () => pick(sources))].map(
    (source) => ({
      source,
      // The calls that are waiting for their turn.
      calls: [],
      wakesAtTurn: randomBelow(2) * randomBelow(150)
    })
  )
  for (const watcher of watchers) {
    const wait = (name) => Effect.callback((resume) => void watcher.calls.push({ name, resume }))
    const fiber = yield* Effect.forkDetach(start(watcher.source, wait))
    fiber.addObserver((exit) => {
      watcher.isOver = true
      const error = Exit.isFailure(exit) && Cause.squash(exit.cause)
      if (error && !(mayMiss && error === "missed")) broken.push(`failed: ${JSON.stringify(error)}`)
      if (error) isCalm = false
    })
  }

  for (let turn = 0, current; watchers.some(({ isOver }) => !isOver); turn++) {
    if (turn > 20_000) return ["never ended"]
    const ready = watchers.filter(({ calls, isOver }) => !isOver && calls.length > 0)
    if (ready.length === 0 || randomBelow(8) === 0) yield* Effect.yieldNow
    if (ready.length === 0) continue
    const awake = ready.filter(({ wakesAtTurn }) => wakesAtTurn <= turn)
    // The same watcher usually goes on.
    current = awake.includes(current) && randomBelow(3) > 0 ? current : pick(awake.length > 0 ? awake : ready)
    // Disturbances are likelier just before a call that changes the disk, where they can do most harm.
    const { name } = current.calls[0]
    const oneIn = (odds) => randomBelow(["rename", "link", "remove"].includes(name) ? odds : odds * 12) === 0
    if (writes > 0 && oneIn(4) && writes--)
      yield* write(pick(paths), pick(["create", "create", "replace", "append", "rewrite", "remove"]))
    // Time makes a handler slow, or commits a batch in the background, after which its claim folders are reused.
    if (ticks > 0 && oneIn(3) && ticks--) yield* TestClock.adjust(pick([2, 20, 500]))
    if (kills > 0 && oneIn(16) && kills--) current.isOver = true
    else if (oneIn(5)) current.wakesAtTurn = turn + randomBelow(200)
    else current.calls.shift().resume(Effect.void)
  }

  /** Adds to `broken` what is wrong with the disk. With `mustBeDone`, no file may be left to deliver. */
  const check = Effect.fnUntraced(function* ({ mustBeDone }) {
    const files = Object.entries(yield* snapshot(fs))
    const kept = files.filter(([path]) => !path.includes(".treetell-partial"))
    for (const text of mustSurvive)
      if (!mayBeDeleted.has(text) && !kept.some(([, found]) => found === text)) broken.push(`lost: ${text}`)
    const moved = kept.filter(([path]) => !deviceOf(path).startsWith("in"))
    for (const [path, text] of moved) {
      if (!written.has(text)) broken.push(`not whole: ${path}`)
      const isRight =
        deviceOf(path) === "failed" ? isBad(text) || (mayMiss && missed) : handled.has(text) && !isBad(text)
      if (mustSurvive.has(text) && mustBeDone && !isRight) broken.push(`not as its handler decided: ${path}`)
      if (
        moved.some(([other, found]) => other < path && found === text && deviceOf(other) === deviceOf(path))
      )
        broken.push(`twice: ${path}`)
    }
    if (mustBeDone && files.length > moved.length)
      broken.push(`left over: ${files.filter((file) => !moved.includes(file)).map(([path]) => path)}`)
  })
  yield* check({ mustBeDone: isCalm })

  // Finally, each watcher runs once more on its own.
  for (const source of sources)
    if (Exit.isFailure(yield* Effect.exit(start(source, () => Effect.void)))) broken.push("failed alone")
  yield* check({ mustBeDone: true })
  return broken
})

/**
 * Plays the round with this seed, and returns the guarantees that `watch` broke. The random IDs in the names of
 * temporary files and folders also come from the seed, so a round can be repeated.
 */
export const round = (watch, disk, seed) =>
  Effect.acquireUseRelease(
    Random.Random.useSync((random) => {
      crypto.getRandomValues = (bytes) => bytes.map(() => random.nextDoubleUnsafe() * 256)
    }),
    () => play(watch, disk, seed),
    () => Effect.sync(() => delete crypto.getRandomValues)
  ).pipe(
    Effect.provide([
      MemoryFileSystem.layer({ "in/sub/": "", "in2/": "" }),
      Logger.layer([]),
      TestClock.layer()
    ]),
    Random.withSeed(seed)
  )
