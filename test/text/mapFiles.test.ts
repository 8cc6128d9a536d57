/** Reading whole texts: `TextFile.read` and `TextFile.mapFiles`. */
import { expect, it } from "@effect/vitest"
import { Effect, Fiber, Stream } from "effect"
import { TestClock } from "effect/testing"
import { FileError, MemoryFileSystem, Skipped, TextFile } from "../../src/index.ts"
import { png, sample, saved } from "../support/texts.ts"
import { onEveryLayer, spying, tree } from "../support/trees.ts"

onEveryLayer((it) => {
  it.effect("read gives the whole text, up to its limit", () =>
    Effect.gen(function* () {
      const root = yield* tree({
        wide: saved["utf-16be with a mark"],
        long: "é\r\n".repeat(100_000),
        empty: "",
        png
      })
      expect(yield* TextFile.read(`${root}/wide`)).toBe(sample)
      expect(yield* TextFile.read(`${root}/empty`)).toBe("")
      expect(yield* TextFile.read(`${root}/long`, { maxBytes: 400_000 })).toBe("é\r\n".repeat(100_000))
      const failure = (name, options) =>
        Effect.map(Effect.flip(TextFile.read(`${root}/${name}`, options)), String)
      expect(yield* failure("long", { maxBytes: 399_999 })).toMatch(/Unreadable.*longer than 399999 bytes/)
      expect(yield* failure("long", { maxBytes: NaN })).toContain("maxBytes must be a whole number")
      expect(yield* failure("png", {})).toContain("BinaryFile")
    })
  )
})

const withSmallTree = Effect.provide(
  MemoryFileSystem.layer({
    "t/a": "30",
    "t/b.png": png,
    "t/c/": MemoryFileSystem.failing("PermissionDenied"),
    "t/d/e": "10",
    "t/f": "20"
  })
)

/** Sleeps for as many milliseconds as the file's text says, and returns the file's path. */
const slowly = ({ relativePath }, text) => Effect.as(Effect.sleep(Number(text)), relativePath)

/** The results, and then the error if there is one, once 30 ms have passed. */
const after30 = Effect.fnUntraced(function* (stream) {
  const fiber = yield* Effect.forkChild(Stream.runCollect(Stream.catch(stream, Stream.succeed)))
  yield* TestClock.adjust(30)
  return yield* Fiber.join(fiber)
})

it.effect("mapFiles works concurrently, and gives results and errors in walk order", () =>
  Effect.gen(function* () {
    const options = { concurrency: 8, onError: Skipped.tell }
    expect(yield* Skipped.run(after30(TextFile.mapFiles("t", slowly, options)))).toMatchObject([
      ["a", "d/e", "f"],
      [{ _tag: "BinaryFile" }, { _tag: "PermissionDenied" }]
    ])
    expect(yield* after30(TextFile.mapFiles("t", slowly, { concurrency: "unbounded" }))).toMatchObject([
      "a",
      { _tag: "BinaryFile", path: "t/b.png" }
    ])
  }).pipe(withSmallTree)
)

it.effect("an error from the callback never goes to onError, even if it is a FileError", () =>
  Effect.gen(function* () {
    const callbackError = new FileError.NotFound({ path: "mine" })
    const f = (file, text) => (file.name === "e" ? Effect.fail(callbackError) : slowly(file, text))
    const [results, skipped] = yield* Skipped.run(
      after30(TextFile.mapFiles("t", f, { concurrency: 8, onError: Skipped.tell }))
    )
    expect([results, skipped.length]).toEqual([["a", callbackError], 2])
  }).pipe(withSmallTree)
)

const withHundredFiles = Effect.provide(
  MemoryFileSystem.layer(Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`t/${100 + n}`, "x"])))
)

it.effect.each([1, 2, 5])("with concurrency %i, it reads little ahead of a slow consumer", (concurrency) =>
  Effect.gen(function* () {
    const pullOnceAndWait = Effect.gen(function* () {
      yield* yield* Stream.toPull(TextFile.mapFiles("t", () => Effect.void, { concurrency }))
      yield* TestClock.adjust(1000)
    })
    const [, opened] = yield* spying("open")(Effect.scoped(pullOnceAndWait))
    expect(opened.length).toBeLessThanOrEqual(concurrency + 2)
  }).pipe(withHundredFiles)
)

it.effect.each([{ concurrency: 0 }, { concurrency: NaN }, { maxDepth: NaN }, { encoding: "klingon" }])(
  "%j fails at once, even with onError",
  (options) =>
    Effect.gen(function* () {
      const all = Stream.runDrain(
        TextFile.mapFiles("t", () => Effect.void, { ...options, onError: Skipped.tell })
      )
      expect((yield* Effect.flip(Skipped.run(all))).message).toContain(Object.keys(options)[0])
    }).pipe(withHundredFiles)
)
