import { expect, layer } from "@effect/vitest"
import { Effect, Fiber, Stream } from "effect"
import { readdirSync, readlinkSync } from "node:fs"
import { Worker } from "node:worker_threads"
import { Find, FirstLine, LongLines, Sizes, Skipped } from "../../src/index.ts"
import { TunedFileSystem, WorkerScanner } from "../../src/node/index.ts"
import { eventually, setUp } from "../support/cli.ts"
import { png, saved } from "../support/texts.ts"
import { link, pathsOf, spying, tree, withLog } from "../support/trees.ts"

const kinds = [...Object.values(saved), png, "", link("gone"), `${"short\n".repeat(30_000)}déjà`]
const many = Object.fromEntries(
  Array.from({ length: 600 }, (_, n) => [`${n % 7}/${n}`, kinds[n % kinds.length]])
)
const dying = (code) => WorkerScanner.make(2, () => new Worker(code, { eval: true }))

const isOpen = (path) =>
  readdirSync("/proc/self/fd").some((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`).endsWith(path)
    } catch {
      return false
    }
  })

layer(TunedFileSystem.layer)((it) => {
  it.effect("gives the plain scanner's results, errors and notices, on any number of threads", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ...many, "6/\uDCFF": "déjà" })
      const options = { onError: Skipped.tell, followLinks: true }
      const everything = Effect.forEach(
        [
          Find.findInFolder(root, "DÉJÀ", { ...options, ignoreCase: true }),
          Find.findInFolder(root, "short", { ...options, encoding: "utf-8" }),
          Find.matchingLines(root, "déjà", options),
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
      const [expected, openedPlainly] = yield* spying("open")(everything)
      for (const threads of [0, 1, 3]) {
        const [actual, opened] = yield* spying("open")(
          Effect.provide(everything, WorkerScanner.make(threads))
        )
        expect(actual).toEqual(expected)
        expect(opened.length).toBeLessThan(openedPlainly.length / 2)
      }
    })
  )

  it.effect("finds a text wherever it lies in a piece, and across two", () =>
    Effect.gen(function* () {
      const offsets = [0, 8192, 65_536, 131_072].flatMap((edge) =>
        Array.from({ length: 20 }, (_, n) => Math.max(0, edge + 9 - n))
      )
      const texts = ["Needle", "needle", "needle\u0301", "needl", "néedle", "ne\u0301edle", "\u212Aneedle"]
      const files = offsets.flatMap((at) =>
        texts.flatMap((text) => ["", ".".repeat(500)].map((rest) => ".".repeat(at) + text + rest))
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
        expect([yield* found, yield* Effect.provide(found, WorkerScanner.make(1))]).toEqual([
          expected,
          expected
        ])
      }
    })
  )

  it.effect("starts no thread for a small job", () =>
    Effect.gen(function* () {
      const root = yield* tree(Object.fromEntries(Object.entries(many).slice(0, 50)))
      let started = 0
      const counting = WorkerScanner.make(2, () => (started++, new Worker("", { eval: true })))
      expect((yield* Effect.provide(Sizes.fileSizes(root), counting)).length).toBeGreaterThan(40)
      expect(started).toBe(0)
    })
  )

  it.effect.each([
    ["exits", `require("node:worker_threads").parentPort.once("message", () => process.exit(0))`],
    ["throws", `throw new Error("boom")`]
  ])("a thread that %s is an error under either policy", ([, code]) =>
    Effect.gen(function* () {
      const sizes = Skipped.run(Sizes.fileSizes(yield* tree(many), { onError: Skipped.tell }))
      expect(yield* Effect.flip(Effect.provide(sizes, dying(code)))).toMatchObject({
        _tag: "Unreadable",
        message: expect.stringContaining("worker thread")
      })
    })
  )

  it.effect("an interrupted job stops its thread's read, and the layer goes on working", () =>
    Effect.gen(function* () {
      const root = yield* tree({
        ...Object.fromEntries(Array.from({ length: 250 }, (_, n) => [n, ""])),
        huge: "a".repeat(9000)
      })
      yield* setUp(root, "truncate -s 1T huge")
      const [fiber, openedHere] = yield* spying("open")(
        Effect.forkChild(Stream.runDrain(Find.findInFolder(root, "x")))
      )
      yield* eventually(() => isOpen("/huge"))
      yield* Fiber.interrupt(fiber)
      yield* eventually(() => !isOpen("/huge"))
      expect(openedHere).not.toContain(`${root}/huge`)
      expect((yield* Sizes.fileSizes(root)).length).toBe(251)
    }).pipe(Effect.provide(WorkerScanner.make(1)))
  )
})
