/**
 * Files that are moved or deleted in quick succession share flushes, claim folders and the search for writers. These
 * tests check that they do, and that each file is still moved safely.
 */
import { expect, it } from "@effect/vitest"
import { Deferred, Effect, Fiber, FileSystem } from "effect"
import { TestClock } from "effect/testing"
import { posix } from "node:path"
import { MemoryFileSystem, Watch } from "../../../src/index.ts"
import { locked, patched, refusal, spying } from "../../support/trees.ts"
import { snapshot } from "./simulation.ts"

/** Declares a test on a disk in memory. Each of `paths` is a file below `/in`, whose text is that path. */
const test = (name, paths, body) =>
  it.effect(name, () =>
    FileSystem.FileSystem.use((fs) => Effect.gen(() => body(fs))).pipe(
      Effect.provide(MemoryFileSystem.layer(Object.fromEntries(paths.map((path) => [`in/${path}`, path]))))
    )
  )

const watch = (handler = () => Effect.void, after = { moveTo: "/out" }) =>
  Watch.watch([{ root: "/in", after }], handler, { once: true, settle: 0 })

/** More files than one batch holds, in two folders. */
const many = Array.from({ length: 300 }, (_, n) => `${n % 2}/${n}`)

test(
  "a file is unlinked only after its destination is flushed, and flushes are shared",
  many,
  function* (fs) {
    const unflushed = new Map()
    const tooEarly = []
    let flushes = 0
    const recording = patched(() => ({
      link: (from, to) => Effect.map(fs.link(from, to), () => unflushed.set(from, posix.dirname(to))),
      open: (folder) =>
        Effect.succeed({
          sync: Effect.sync(() => {
            flushes++
            for (const [path, destination] of unflushed) if (destination === folder) unflushed.delete(path)
          })
        }),
      remove: (path) => Effect.map(fs.remove(path), () => unflushed.has(path) && tooEarly.push(path))
    }))
    yield* recording(watch())
    expect(yield* snapshot(fs)).toEqual(Object.fromEntries(many.map((path) => [`/out/${path}`, path])))
    expect([tooEarly, flushes]).toEqual([[], 3])
  }
)

test("a claim folder is reused, but never for a name that it has held", ["1/a", "1/b", "2/A"], function* () {
  const [, made] = yield* spying("makeDirectory")(watch(undefined, "delete"))
  expect(made.map((path) => posix.dirname(path))).toEqual(["/in/1", "/in/2"])
})

test("the search for writers is made once for all the files that are ready", many, function* () {
  const searches = (effect) =>
    Effect.map(
      spying("readDirectory")(effect),
      ([, paths]) => paths.filter((path) => path === "/proc").length
    )
  expect(yield* searches(Watch.watch([{ root: "/in" }], () => Effect.void, { once: true, settle: 0 }))).toBe(
    0
  )
  expect(yield* searches(watch(undefined, "delete"))).toBe(1)
  expect(yield* searches(watch(undefined, "delete"))).toBe(0)
})

test(
  "a slow handler starts only when the previous file has been moved completely",
  ["a", "b"],
  function* (fs) {
    const seen = []
    yield* watch(() => Effect.map(Effect.tap(snapshot(fs), TestClock.adjust(2)), (files) => seen.push(files)))
    expect(seen[1]).toEqual({ "/out/a": "a", "/in/b": "b" })
  }
)

test("a handler that hangs does not hold up the moves before it", ["a", "b"], function* (fs) {
  const started = yield* Deferred.make()
  const resume = yield* Deferred.make()
  const hang = Effect.andThen(Deferred.succeed(started, undefined), Deferred.await(resume))
  const fiber = yield* Effect.forkChild(watch(({ path }) => (path === "/in/b" ? hang : Effect.void)))
  yield* Deferred.await(started)
  yield* Effect.replicateEffect(TestClock.adjust("1 second"), 3)
  const files = yield* snapshot(fs)
  yield* Effect.andThen(Deferred.succeed(resume, undefined), Fiber.join(fiber))
  // The empty claim folder is kept for the next file.
  expect(
    Object.keys(files)
      .filter((path) => files[path] !== "")
      .toSorted()
  ).toEqual(["/in/b", "/out/a"])
})

test("a failed handler leaves the moves before it complete", ["a", "b", "c"], function* (fs) {
  yield* Effect.flip(watch(({ path }) => (path === "/in/b" ? Effect.fail("no") : Effect.void)))
  expect(yield* snapshot(fs)).toEqual({ "/out/a": "a", "/in/b": "b", "/in/c": "c" })
})

test(
  "an unreadable folder ends the run after the files that were found before it",
  ["a", "z/b"],
  function* (fs) {
    expect(yield* Effect.flip(locked("/z")(watch()))).toMatchObject({ _tag: "PermissionDenied" })
    expect(yield* snapshot(fs)).toEqual({ "/out/a": "a", "/in/z/b": "z/b" })
  }
)

test("a destination that vanishes within a batch is made again", ["x/a", "x/b"], function* (fs) {
  yield* watch(({ path }) => (path === "/in/x/b" ? fs.rename("/out/x", "/taken") : Effect.void))
  expect(yield* snapshot(fs)).toEqual({ "/taken/a": "x/a", "/out/x/b": "x/b" })
})

test("an unlink that fails ends the run, and the next run needs no handler", ["a", "b"], function* (fs) {
  const refusing = patched(() => ({
    remove: (path) => (path.endsWith("/a") ? refusal("PermissionDenied", "EACCES") : fs.remove(path))
  }))
  expect((yield* Effect.flip(refusing(watch()))).message).toContain("/in/a: cannot move it")
  yield* watch(() => Effect.die("delivered again"))
  expect(yield* snapshot(fs)).toEqual({ "/out/a": "a", "/out/b": "b" })
})
