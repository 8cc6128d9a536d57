/** When `Watch.watch` delivers a file, on a test clock, and how it moves and deletes files, on the real disk. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { describe, expect, layer } from "@effect/vitest"
import { Deferred, Effect, Fiber, FileSystem } from "effect"
import { TestClock } from "effect/testing"
import { chmodSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs"
import { MemoryFileSystem, Skipped, Watch } from "../../../src/index.ts"
import { link, locked, patched, refusal, spying, tree, withLog, write } from "../../support/trees.ts"

/** Advances the clock a second at a time, and lets the ready fibers run in between. */
const advance = (seconds) =>
  Effect.repeat(Effect.andThen(TestClock.adjust("1 second"), idle), { times: seconds - 1 })
const idle = Effect.repeat(Effect.yieldNow, { times: 50 })

/** Starts a watch, and returns an effect. Each run of that effect returns the paths delivered since its last run. */
const start = Effect.fnUntraced(function* (sources, options?) {
  const seen = []
  yield* Effect.forkScoped(
    Watch.watch(sources, (file) => Effect.sync(() => seen.push(file.relativePath)), options)
  )
  yield* idle
  return Effect.sync(() => seen.splice(0))
})

layer(MemoryFileSystem.layer(), { buildPerTest: true })("polling", (it) => {
  it.effect("a file is delivered once, and again after a change", () =>
    Effect.gen(function* () {
      const root = yield* tree({ a: "1", "sub/b": "1", link: link("a") })
      const delivered = yield* start([{ root }])
      yield* advance(1)
      expect(yield* delivered).toEqual([])
      yield* advance(1)
      expect(yield* delivered).toEqual(["a", "sub/b"])
      yield* advance(30)
      expect(yield* delivered).toEqual([])
      yield* write(root, { a: "2", c: "1" })
      yield* advance(30)
      expect(yield* delivered).toEqual(["a", "c"])
    })
  )

  it.effect("a file that is still being written waits", () =>
    Effect.gen(function* () {
      const root = yield* tree({ a: "" })
      const delivered = yield* start([{ root }], { interval: "1 second" })
      for (let n = 1; n < 10; n++) yield* Effect.andThen(write(root, { a: "x".repeat(n) }), advance(1))
      expect(yield* delivered).toEqual([])
      yield* advance(2)
      expect(yield* delivered).toEqual(["a"])
    })
  )

  it.effect("each source has its filters and its label", () =>
    Effect.gen(function* () {
      const root = yield* tree({
        "a/1.CSV": "12",
        "a/2.txt": "",
        "a/no/3.csv": "",
        "b/4": "",
        "b/5": "",
        "b/deep/4": ""
      })
      const sources = [
        { root: `${root}/a`, label: "tables", extensions: ["csv"], folders: ({ name }) => name !== "no" },
        { root: `${root}/b`, files: ({ name }) => name === "4", maxDepth: 1 }
      ]
      const seen = []
      yield* Watch.watch(sources, (file) => Effect.sync(() => seen.push(file)), { once: true, settle: 0 })
      expect(seen.toSorted((x, y) => y.bytes - x.bytes)).toEqual([
        { path: `${root}/a/1.CSV`, relativePath: "1.CSV", label: "tables", bytes: 2 },
        { path: `${root}/b/4`, relativePath: "4", label: `${root}/b`, bytes: 0 }
      ])
    })
  )

  it.effect("a file that another program holds open is moved later, without a second delivery", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/a": "1", "in/b": "2" })
      const fs = yield* FileSystem.FileSystem
      let isOpen = true
      const held = patched((fs) => ({
        rename: (from, to) => (isOpen && from.endsWith("/a") ? refusal("Busy", "EBUSY") : fs.rename(from, to))
      }))
      const [, log] = yield* Effect.gen(function* () {
        const delivered = yield* start([{ root: `${root}/in`, after: { moveTo: `${root}/out` } }], {
          settle: 0
        })
        yield* advance(11)
        expect(yield* fs.readDirectory(`${root}/in`)).toEqual(["a"])
        isOpen = false
        yield* advance(6)
        expect([yield* delivered, yield* fs.readDirectory(`${root}/in`)]).toEqual([["a", "b"], []])
      }).pipe(held, withLog)
      expect(log).toEqual([`${root}/in/a: in use by another program, so cannot move it to ${root}/out yet`])
    })
  )

  it.effect("what looks unfinished is named once, and delivered when it is finished", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "a.zip": "", "a.zip.part": "1", ".~tmp~/b": "" })
      const fs = yield* FileSystem.FileSystem
      const [, log] = yield* Effect.gen(function* () {
        const delivered = yield* start([{ root }])
        yield* Effect.andThen(advance(6), write(root, { "a.zip.part": "12" }))
        yield* advance(8)
        expect(yield* delivered).toEqual([])
        yield* Effect.andThen(fs.rename(`${root}/a.zip.part`, `${root}/a.zip`), advance(8))
        expect(yield* delivered).toEqual(["a.zip"])
      }).pipe(withLog)
      expect(log.map((line) => line.replaceAll(`${root}/`, ""))).toEqual([
        "passed over what looks unfinished: .~tmp~/, a.zip, a.zip.part (taken with --all, or all: true)"
      ])
    })
  )

  it.effect("a slow handler holds the passes back, and a file that changes in the queue comes once", () =>
    Effect.gen(function* () {
      const root = yield* tree(Object.fromEntries(Array.from({ length: 50 }, (_, n) => [100 + n, ""])))
      const go = yield* Deferred.make()
      const seen = []
      const handler = (file) => Effect.map(Deferred.await(go), () => seen.push(file.relativePath))
      const [, looks] = yield* spying("lstat")(
        Effect.forkScoped(Watch.watch([{ root }], handler, { settle: 0, capacity: 2 }))
      )
      yield* advance(60)
      const looked = new Set(looks.filter((path) => /\d$/.test(path)))
      yield* write(root, { 101: "changed" })
      yield* Deferred.succeed(go, undefined)
      yield* advance(60)
      expect([looked.size, seen.length, new Set(seen).size, seen.at(-1)]).toEqual([4, 50, 50, "101"])
    })
  )

  it.effect.each([
    ["a source", "", ["no such file or directory; trying again"], []],
    ["a folder", "/sub", [], ["PermissionDenied"]]
  ])(
    "%s that is unreadable for a while is reported once, and its files are not delivered again",
    ([, folder, notices, errors]) =>
      Effect.gen(function* () {
        const root = yield* tree({ "sub/a": "" })
        let away = false
        const flaky = patched((fs) => ({
          readDirectoryEntries: (path) =>
            away && path === root + folder
              ? refusal(folder ? "PermissionDenied" : "NotFound")
              : fs.readDirectoryEntries(path)
        }))
        const [[, skipped], log] = yield* Effect.gen(function* () {
          const delivered = yield* start([{ root }], { settle: 0, onError: Skipped.tell })
          expect(yield* delivered).toEqual(["sub/a"])
          away = true
          yield* Effect.andThen(write(root, { "sub/b": "" }), advance(30))
          away = false
          yield* advance(30)
          expect(yield* delivered).toEqual(["sub/b"])
        }).pipe(flaky, Skipped.run, withLog)
        expect([log, skipped.map(({ _tag }) => _tag)]).toEqual([
          notices.map((notice) => `${root}: ${notice}`),
          errors
        ])
      })
  )

  it.effect("a bad root fails at the start, and so by default does a locked folder", () =>
    Effect.gen(function* () {
      const root = yield* tree({ file: "", "locked/": "" })
      for (const [name, _tag] of [
        ["gone", "NotFound"],
        ["file", "NotADirectory"],
        [".", "PermissionDenied"]
      ]) {
        expect(
          yield* Effect.flip(Watch.watch([{ root: `${root}/${name}` }], () => Effect.void))
        ).toMatchObject({ _tag })
      }
    }).pipe(locked("/locked"))
  )

  it.effect("interruption waits for the current delivery, whose own timeout still works", () =>
    Effect.gen(function* () {
      const root = yield* tree({ a: "", b: "" })
      const seen = []
      const handler = (file) =>
        Effect.map(Effect.timeoutOption(Effect.never, "9 seconds"), () => seen.push(file.relativePath))
      const fiber = yield* Effect.forkChild(Watch.watch([{ root }], handler, { settle: 0 }))
      yield* advance(1)
      const stopping = yield* Effect.forkChild(Fiber.interrupt(fiber))
      yield* advance(30)
      yield* Fiber.join(stopping)
      expect(seen).toEqual(["a"])
    })
  )
})

/** Every file below `root`, with its text. */
const contents = (root) =>
  Object.fromEntries(
    readdirSync(root, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => [
        `${entry.parentPath}/${entry.name}`.slice(root.length + 1),
        readFileSync(`${entry.parentPath}/${entry.name}`, "utf8")
      ])
  )

/** Hides `/proc`, which is slow to search on the stock layer. */
const withoutProc = patched((fs) => ({
  readDirectory: (path) => (path === "/proc" ? Effect.succeed([]) : fs.readDirectory(path))
}))

/** Watches `root/in` for one pass, with `after` as its action, and returns what was logged. */
const watchOnce = (root, after, handler = () => Effect.void) =>
  Effect.map(
    withLog(withoutProc(Watch.watch([{ root: `${root}/in`, after }], handler, { once: true, settle: 0 }))),
    ([, log]) => log
  )

/** Puts a new file, with a new inode, in the place of `path`. */
const replace = (path, text) =>
  Effect.sync(() => (writeFileSync(`${path}.new`, text), renameSync(`${path}.new`, path)))

const isOut = (path) => path.includes("/out/")

layer(NodeFileSystem.layer)("after-actions", (it) => {
  describe.each([
    ["on one file system", () => ({})],
    [
      "across file systems",
      (fs) => ({
        link: (from, to) => (isOut(from) === isOut(to) ? fs.link(from, to) : refusal("Unknown", "EXDEV"))
      })
    ],
    ["where there are no hard links", () => ({ link: () => refusal("PermissionDenied", "EPERM") })]
  ])("a move %s", (_, patch) => {
    /** Declares a test on a tree of `files`, on this kind of disk. `body` gets the root, and a move to `root/out`. */
    const moves = (name, files, body) =>
      it.effect(name, () =>
        patched(patch)(
          Effect.flatMap(tree(files), (root) => Effect.gen(() => body(root, { moveTo: `${root}/out` })))
        )
      )

    moves("keeps the relative path, the mode and the time", { "in/sub/a": "1" }, function* (root, after) {
      yield* FileSystem.FileSystem.use((fs) =>
        Effect.andThen(fs.chmod(`${root}/in/sub/a`, 0o640), fs.utimes(`${root}/in/sub/a`, 5, 5))
      )
      yield* watchOnce(root, after)
      expect(contents(root)).toEqual({ "out/sub/a": "1" })
      expect(statSync(`${root}/out/sub/a`)).toMatchObject({ mode: 0o100640, mtimeMs: 5000 })
      expect(readdirSync(`${root}/in/sub`)).toEqual([])
    })

    moves(
      "never overwrites",
      {
        "in/a.csv": "new",
        "in/b": "same",
        "in/c": "c",
        "out/a.csv": "old",
        "out/a.1.csv/": "",
        "out/b": "same",
        "out/c": link("../in/c")
      },
      function* (root, after) {
        expect((yield* watchOnce(root, after)).length).toBe(2)
        expect(contents(root)).toEqual({
          "out/a.csv": "old",
          "out/a.2.csv": "new",
          "out/b": "same",
          "out/c.1": "c"
        })
      }
    )

    moves("does not follow a failed handler", { "in/a": "1", "in/b": "2" }, function* (root, after) {
      expect(yield* Effect.flip(watchOnce(root, after, () => Effect.fail("no")))).toBe("no")
      expect(contents(root)).toEqual({ "in/a": "1", "in/b": "2" })
    })

    moves("leaves a file that changed during its handler", { "in/a": "1" }, function* (root, after) {
      yield* watchOnce(root, after, ({ path }) => replace(path, "2"))
      expect(contents(root)).toEqual({ "in/a": "2" })
    })

    moves("leaves a file that is written to at the last moment", { "in/a": "1" }, function* (root, after) {
      const late = patched((fs) => ({
        rename: (from, to) =>
          Effect.andThen(
            from.endsWith("/in/a") ? fs.writeFileString(from, "12") : Effect.void,
            fs.rename(from, to)
          )
      }))
      yield* late(watchOnce(root, after))
      expect(Object.values(contents(`${root}/in`))).toEqual(["12"])
      expect(contents(`${root}/out`)).toEqual({})
      yield* watchOnce(root, after)
      expect(contents(root)).toEqual({ "out/a": "12" })
    })

    moves(
      "refuses a target that leads back to the source",
      { "in/sub/a": "1", "out/sub": link("../in/sub") },
      function* (root, after) {
        expect((yield* Effect.flip(watchOnce(root, after))).message).toContain("leads back to the source")
        expect((yield* Effect.flip(watchOnce(root, { moveTo: `${root}/in/.` }))).message).toContain(
          "a folder that is watched"
        )
        expect(contents(`${root}/in`)).toEqual({ "sub/a": "1" })
      }
    )

    moves(
      "gives a new folder the mode of the source's folder",
      { "in/own/team/a": "1", "in/old/b": "2" },
      function* (root, after) {
        mkdirSync(`${root}/out/old`, { recursive: true, mode: 0o750 })
        chmodSync(`${root}/in/own`, 0o700)
        chmodSync(`${root}/in/own/team`, 0o777)
        yield* watchOnce(root, after)
        expect(
          ["own", "own/team", "old"].map((name) => statSync(`${root}/out/${name}`).mode & 0o777)
        ).toEqual([0o700, 0o777, 0o750])
      }
    )

    moves(
      "moves a file that takes several reads",
      { "in/a": "0123456".repeat(400_000) },
      function* (root, after) {
        yield* watchOnce(root, after)
        expect(contents(root)["out/a"] === "0123456".repeat(400_000)).toBe(true)
      }
    )

    moves(
      "serves failedTo too, and the run goes on",
      { "in/sub/a": "bad", "in/z": "ok", "failed/sub/a": "old" },
      function* (root, after) {
        const handler = ({ bytes }) => (bytes === 3 ? Effect.fail("no") : Effect.void)
        const [, log] = yield* withLog(
          Watch.watch([{ root: `${root}/in`, after, failedTo: `${root}/failed` }], handler, {
            once: true,
            settle: 0
          })
        )
        expect(contents(root)).toEqual({ "failed/sub/a": "old", "failed/sub/a.1": "bad", "out/z": "ok" })
        expect(log[0]).toBe(`${root}/in/sub/a: its handler failed`)
      }
    )
  })

  it.effect("a full target stops the run, and leaves the file and no part of a copy", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/a": "whole" })
      const full = patched((fs) => ({
        link: () => refusal("Unknown", "EXDEV"),
        open: (path, options) =>
          Effect.map(fs.open(path, options), (file) => ({
            read: (buffer) => file.read(buffer),
            writeAll: () => refusal("Unknown", "ENOSPC: no space left on device, write")
          }))
      }))
      const error = yield* Effect.flip(full(watchOnce(root, { moveTo: `${root}/out` })))
      expect(error.message).toBe(`${root}/in/a: cannot move it to ${root}/out: no space left on device`)
      expect(contents(root)).toEqual({ "in/a": "whole" })
    })
  )

  it.effect("a file that is opened for writing during a handler stays, and so does the next one", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/a": "", "in/b": "" })
      const fs = yield* FileSystem.FileSystem
      const seen = []
      const handler = Effect.fnUntraced(function* ({ relativePath }) {
        seen.push(relativePath)
        for (const name of ["a", "b"]) yield* fs.open(`${root}/in/${name}`, { flag: "a" })
        yield* TestClock.adjust("1 second")
      })
      const watch = Watch.watch([{ root: `${root}/in`, after: "delete" }], handler, { once: true, settle: 0 })
      const [, log] = yield* withLog(watch)
      expect([seen, log.length, readdirSync(`${root}/in`)]).toEqual([["a"], 2, ["a", "b"]])
    })
  )

  it.effect("a target within the source is not watched", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/a": "1", "in/done/old": "0", alias: link("in/done") })
      yield* watchOnce(root, { moveTo: `${root}/alias` })
      expect(contents(`${root}/in`)).toEqual({ "done/a": "1", "done/old": "0" })
    })
  )

  it.effect("delete leaves a file that takes the name at the last moment", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/a": "1", "in/b": "1" })
      const late = patched((fs) => ({
        rename: (from, to) =>
          Effect.andThen(from.endsWith("/in/a") ? replace(from, "2") : Effect.void, fs.rename(from, to))
      }))
      yield* late(watchOnce(root, "delete"))
      expect(contents(root)).toEqual({ "in/a": "2" })
    })
  )

  it.effect("a link with the claim folder's name is not followed", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/a": "1", "in/.treetell-claimed": link("../other"), "other/b": "2" })
      yield* write(root, { "in/.treetell-claimed-0-0123456789abcdef": link("../other") })
      yield* watchOnce(root, "delete")
      expect([readdirSync(`${root}/in`).length, contents(`${root}/other`)]).toEqual([2, { b: "2" }])
    })
  )

  it.effect("a file that a killed run had claimed comes back, beside a newer one of its name", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/.treetell-claimed/a": "older", "in/a": "newer" })
      yield* Watch.watch([{ root: `${root}/in`, exclude: [".*"] }], () => Effect.void, {
        once: true,
        settle: 0
      })
      expect(contents(root)).toEqual({ "in/a": "newer", "in/a.1": "older" })
    })
  )
})
