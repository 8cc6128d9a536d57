/** Worker threads must not change any result, even if they are slow, fail to start or die. */
import { expect, layer } from "@effect/vitest"
import { Effect, Fiber, Layer, Stream } from "effect"
import { readdirSync, readlinkSync } from "node:fs"
import { Worker } from "node:worker_threads"
import { Find, FirstLine, LongLines, MemoryFileSystem, Sizes, Skipped } from "../../src/index.ts"
import { TunedFileSystem, WorkerScanner } from "../../src/node/index.ts"
import { eventually, setUp } from "../support/cli.ts"
import { png, saved } from "../support/texts.ts"
import { link, locked, pathsOf, spying, tree, withLog } from "../support/trees.ts"

const contents = [...Object.values(saved), png, "", link("gone"), `${"short\n".repeat(30_000)}déjà`]
// Both trees have more than the 120 files at which the workers start.
const mixedFiles = Object.fromEntries(
  Array.from({ length: 600 }, (_, n) => [`${n % 7}/${n}`, contents[n % contents.length]])
)
const smallFiles = Object.fromEntries(Array.from({ length: 300 }, (_, n) => [1000 + n, `x${1000 + n}`]))

const workerFile = new URL("../../src/node/treetellWorker.ts", import.meta.url)

/** A layer of real workers. `seen` counts the workers and their messages (`pages`), and has the latest worker. */
const observedWorkers = (size) => {
  const seen = { started: 0, pages: 0 }
  const threads = WorkerScanner.make(size, (workerData) => {
    seen.started++
    seen.worker = new Worker(workerFile, { workerData })
    return seen.worker.on("message", () => seen.pages++)
  })
  return { seen, threads }
}

/** Runs `effect` again until a worker has done some of the work. */
const untilAWorkerHelps = (seen, effect) =>
  Effect.suspend(() => {
    const before = seen.pages
    return Effect.repeat(effect, { until: () => seen.pages > before })
  })

/** Whether any thread of this process has a file open whose path ends with `path`. */
const isOpen = (path) =>
  readdirSync("/proc/self/fd").some((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`).endsWith(path)
    } catch {
      return false
    }
  })

layer(TunedFileSystem.layer)((it) => {
  it.effect("gives the default scanner's results, errors and notices, on any number of threads", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ...mixedFiles, "6/\uDCFF": "déjà" })
      const options = { onError: Skipped.tell, followLinks: true }
      const everything = Effect.forEach(
        [
          Find.findInFolder(root, "DÉJÀ", { ...options, ignoreCase: true }),
          Find.findInFolder(root, "short", { ...options, encoding: "utf-8" }),
          Find.matchingLines(root, "déjà", options),
          Find.findInFolder(root, "déj", { ...options, wholeWord: true }),
          Find.matchingLines(root, /d.j|^$/, { ...options, text: true }),
          FirstLine.stream(root, { ...options, encoding: "cp1251" }),
          FirstLine.stream(root, options),
          LongLines.stream(root, { ...options, longerThan: 5 }),
          LongLines.matchingLines(root, { ...options, longerThan: 5 }),
          Sizes.stream(root, options)
        ],
        (stream) =>
          withLog(
            Effect.map(Skipped.run(Stream.runCollect(stream)), ([found, errors]) => [
              found,
              errors.map(String)
            ])
          )
      )
      // `spying` wraps the file system, so this run uses the default scanner, which calls `open` for each file.
      const [expected, opened] = yield* spying("open")(everything)
      expect(opened.length).toBeGreaterThan(600)
      expect(yield* everything).toEqual(expected)
      for (const size of [1, 3]) {
        const { seen, threads } = observedWorkers(size)
        expect(yield* Effect.provide(untilAWorkerHelps(seen, everything), threads)).toEqual(expected)
      }
    })
  )

  it.effect("finds a text anywhere in a chunk, and across two chunks", () =>
    Effect.gen(function* () {
      // Offsets around the start, the 8 KiB that encoding detection reads, and the end of the first 256 KiB chunk.
      const offsets = [0, 8192, 262_144].flatMap((edge) =>
        Array.from({ length: 10 }, (_, n) => Math.max(0, edge + 1 - n))
      )
      const texts = ["Needle", "needle", "needle\u0301", "needl", "néedle", "ne\u0301edle", "\u212Aneedle"]
      const files = offsets.flatMap((at) =>
        texts.flatMap((text) =>
          ["", "\n."].map((rest) => "....\n...".repeat(at / 8 + 1).slice(0, at) + text + rest)
        )
      )
      const names = files.map((_, n) => String(1e4 + n))
      const root = yield* tree(Object.fromEntries(names.map((name, n) => [name, files[n]])))
      for (const [text, ignoreCase] of [
        ["needle", false],
        ["NEEDLE", true],
        ["néedle", false],
        [".Kn", false]
      ]) {
        const pattern = new RegExp(text.replace(".", "\\."), ignoreCase ? "iu" : "u")
        const expected = names.filter((_, n) => pattern.test(files[n].normalize()))
        const found = pathsOf(root, Find.findInFolder(root, text, { ignoreCase }))
        expect([yield* found, (yield* spying("open")(found))[0]]).toEqual([expected, expected])
      }
    })
  )

  it.effect("starts no thread for a few files", () =>
    Effect.gen(function* () {
      const root = yield* tree(Object.fromEntries(Object.entries(mixedFiles).slice(0, 50)))
      const { seen, threads } = observedWorkers(2)
      expect((yield* Effect.provide(Sizes.fileSizes(root), threads)).length).toBeGreaterThan(40)
      expect(seen.started).toBe(0)
    })
  )

  it.effect("uses no worker for a wrapped or in-memory FileSystem", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ...smallFiles, secret: "x" })
      const { seen, threads } = observedWorkers(1)
      const search = Skipped.run(pathsOf(root, Find.findInFolder(root, "x", { onError: Skipped.tell })))
      const [found, skipped] = yield* Effect.provide(locked("/secret")(search), threads)
      expect(found).not.toContain("secret")
      expect(skipped).toMatchObject([{ _tag: "PermissionDenied" }])

      const inMemory = Effect.provide(search, MemoryFileSystem.layer({ [`${root}/only`]: "x" }))
      expect(yield* Effect.provide(inMemory, threads)).toEqual([["only"], []])
      expect(seen.started).toBe(0)
    })
  )

  it.effect.each([
    ["cannot be created", () => new Worker("not a path")],
    ["has no file", () => new Worker(new URL("gone.js", workerFile))],
    ["exits", () => new Worker("process.exit()", { eval: true })],
    ["never listens", () => new Worker("setInterval(() => {}, 1000)", { eval: true })]
  ])("the calling thread does the work of a worker that %s", ([, spawn]) =>
    Effect.gen(function* () {
      const sizes = yield* Effect.provide(
        Sizes.fileSizes(yield* tree(smallFiles)),
        WorkerScanner.make(2, spawn)
      )
      expect(sizes.length).toBe(300)
    })
  )

  it.effect("a worker that ends in the middle of a file loses no result, and repeats none", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ...smallFiles, y: "y\n".repeat(400_000), "y.png": png, z: "y" })
      const { seen, threads } = observedWorkers(1)
      // The consumer waits, so that the worker is the one to claim the long file.
      const killWorkerMidFile = ({ path }) =>
        path.endsWith("/1100")
          ? Effect.andThen(
              eventually(() => isOpen("/y")),
              Effect.promise(() => seen.worker.terminate())
            )
          : Effect.void
      const matches = Find.matchingLines(root, /y|1100/, { onError: Skipped.tell })
      const [found, skipped] = yield* Effect.provide(
        Skipped.run(Stream.runCollect(Stream.tap(matches, killWorkerMidFile))),
        threads
      )
      const lines = found.filter(({ path }) => path.endsWith("/y")).map(({ line }) => line)
      expect([lines.length, lines.every((line, at) => line === at + 1)]).toEqual([400_000, true])
      expect([found.at(-1).path, skipped.length, seen.started]).toEqual([`${root}/z`, 1, 1])
    })
  )

  it.effect("after the layer has closed, the calling thread reads, and no thread starts", () =>
    Effect.gen(function* () {
      const root = yield* tree(smallFiles)
      const { seen, threads } = observedWorkers(1)
      const context = yield* Effect.scoped(Layer.build(threads))
      expect((yield* Effect.provide(Sizes.fileSizes(root), context)).length).toBe(300)
      expect(seen.started).toBe(0)
    })
  )

  it.effect("a slow consumer that blocks a worker does not block other scans", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ...smallFiles, y: "y\n".repeat(400_000) })
      const pull = yield* Stream.toPull(Find.matchingLines(root, /y|1100/))
      yield* pull
      yield* eventually(() => isOpen("/y"))
      expect((yield* Sizes.fileSizes(root)).length).toBe(301)
      expect(isOpen("/y")).toBe(true)
    }).pipe(Effect.scoped, Effect.provide(WorkerScanner.make(1)))
  )

  it.effect.each([0, 1])(
    "an interrupted run on %i workers stops reading, and the layer goes on working",
    (size) =>
      Effect.gen(function* () {
        const root = yield* tree({ ...smallFiles, huge: "a\n".repeat(9000) })
        yield* setUp(root, "truncate -s 1T huge")
        const fiber = yield* Effect.forkChild(Stream.runDrain(Find.findInFolder(root, "y")))
        yield* eventually(() => isOpen("/huge"))
        yield* Fiber.interrupt(fiber)
        yield* eventually(() => !isOpen("/huge"))
        expect((yield* Sizes.fileSizes(root)).length).toBe(301)
      }).pipe(Effect.provide(WorkerScanner.make(size)))
  )

  it.effect("a short read is not the end of a file", () =>
    Effect.gen(function* () {
      const options = { maxDepth: 1, include: ["smaps"] }
      const lines = yield* Stream.runCollect(Find.matchingLines("/proc/self/", "[stack]", options))
      expect(lines[0].line).toBeGreaterThan(200)
    })
  )
})
