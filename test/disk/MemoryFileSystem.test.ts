/** What only `MemoryFileSystem` does. `likeStock.test.ts` compares the rest of its behaviour with Node's layer. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { describe, expect, it, onTestFinished, vi } from "@effect/vitest"
import { Deferred, Effect, Fiber, FileSystem, Option, Stream } from "effect"
import { TestClock } from "effect/testing"
import { build } from "esbuild"
import { execFileSync } from "node:child_process"
import { readFileSync } from "node:fs"
import { runInNewContext } from "node:vm"
import { CountEntries, MemoryFileSystem, Skipped } from "../../src/index.ts"
import { onEveryLayer, tree } from "../support/trees.ts"

const { failing, layer, link, snapshot } = MemoryFileSystem

/** Builds a `MemoryFileSystem`, and returns its service. */
const disk = (files?, options?) => Effect.provide(FileSystem.FileSystem, layer(files, options))

/** Expects `effect` to fail, and returns the tag and code of its error, such as "Busy EBUSY". */
const failure = (effect) =>
  Effect.map(Effect.flip(effect), ({ reason }) => `${reason._tag} ${reason.cause?.code}`)

it("the example of `layer` runs where nothing of Node is available", async () => {
  const source = readFileSync("src/disk/MemoryFileSystem.ts", "utf8")
  const example = /```ts\n(.*?) \* ```/s.exec(source)[1].replace(/^ \* ?/gm, "")
  const { outputFiles } = await build({
    stdin: {
      contents: example
        .replace(
          /import \{ Effect.*/,
          'import * as Effect from "effect/Effect"; import * as FileSystem from "effect/FileSystem"'
        )
        .replace(
          '{ MemoryFileSystem } from "treetell"',
          '* as MemoryFileSystem from "./MemoryFileSystem.ts"'
        ),
      resolveDir: "src/disk"
    },
    bundle: true,
    format: "esm",
    platform: "browser",
    define: { "import.meta": "{}" },
    write: false
  })
  const printed = []
  const console = { log: (line) => printed.push(line) }
  await runInNewContext(`(async () => {${outputFiles[0].text}})()`, {
    console,
    TextDecoder,
    TextEncoder,
    setTimeout
  })
  expect(printed).toEqual(["buy milk", "/home/me/notes/old"])
  expect(Array.from(example.matchAll(/\/\/ => (.*)/g), ([, line]) => line)).toEqual(printed)
})

describe("files", () => {
  it.effect("are text, bytes, folders and links, listed newest first", () =>
    Effect.gen(function* () {
      const fs = yield* disk({
        "a/text": "é",
        "/a/bytes": Buffer.of(65),
        "./a/empty/": null,
        "a/": "",
        l: link("a")
      })
      expect(yield* fs.readDirectory("/", { recursive: true })).toEqual(
        ["l", "a"].flatMap((top) => [top, `${top}/empty`, `${top}/bytes`, `${top}/text`])
      )
      expect([yield* fs.readFileString("l/text"), yield* fs.readFileString("/a/bytes")]).toEqual(["é", "A"])
      expect([yield* fs.realPath("l/empty"), yield* fs.realPath("")]).toEqual(["/a/empty", "/"])
    })
  )

  it.effect.each([
    [{ a: "", "a/b/c": "" }, '"a/b/c": "a" is a file, not a folder'],
    [{ "a/b": "", a: "" }, '"a": another key makes it a folder'],
    [{ a: "1", "/a": "2" }, '"/a": another key makes it a file'],
    [{ a: link("b"), "a/": "" }, '"a/": "a" is a link, not a folder'],
    [{ "a/": "text" }, '"a/": a key that ends in "/" is a folder'],
    [{ a: { b: "nested" } }, '"a": it is not text, bytes, a link or failing'],
    [{ a: link("") }, '"a": its link has no target'],
    [{ a: failing("Busy", { times: -1 }) }, "The number of times cannot be -1"],
    [{ a: failing("Busy", { on: ["writeFile"] }) }, "but not on writeFile"],
    [{ "a/": failing("Busy", { content: "text" }) }, "failing without content"],
    [{ "": "" }, '"": it has no name'],
    [{ "a\0": "" }, "null byte"]
  ])("%j is refused", ([files, message]) =>
    Effect.gen(function* () {
      expect(yield* Effect.catchDefect(disk(files), (error) => Effect.succeed(error.message))).toContain(
        message
      )
    })
  )

  it.effect("each build starts afresh, and no bytes are shared", () =>
    Effect.gen(function* () {
      const given = Buffer.from("abc")
      const files = layer({ a: given })
      given.fill(0)
      const fs = yield* Effect.provide(FileSystem.FileSystem, files)
      const written = Buffer.from("def")
      yield* fs.writeFile("b", written)
      const file = yield* fs.open("a", { flag: "r+" })
      const read = [yield* fs.readFile("a"), Option.getOrThrow(yield* file.readAlloc(9))]
      for (const bytes of [written, ...read]) bytes.fill(0)
      yield* file.write(Buffer.from("!"))
      expect([yield* fs.readFileString("a"), yield* fs.readFileString("b")]).toEqual(["abc!", "def"])
      const again = yield* Effect.provide(FileSystem.FileSystem, files)
      expect([yield* again.readDirectory("."), yield* again.readFileString("a")]).toEqual([["a"], "abc"])
    })
  )
})

it.effect("relative keys and paths start at the working directory", () =>
  Effect.gen(function* () {
    const fs = yield* disk({ "src/a": "1", "../b": "2", "/c": "3" }, { cwd: "/home/me" })
    yield* fs.copy("src", "./out/new")
    yield* fs.symlink("a", "src/l")
    expect(yield* Effect.forEach([".", "", "..", "src/l"], fs.realPath)).toEqual([
      "/home/me",
      "/home/me",
      "/home",
      "/home/me/src/a"
    ])
    expect(yield* fs.glob("*/a")).toEqual(["src/a"])
    expect(yield* Effect.provideService(snapshot("/"), FileSystem.FileSystem, fs)).toEqual({
      c: "3",
      "home/b": "2",
      "home/me/out/new/a": "1",
      "home/me/src/a": "1",
      "home/me/src/l": link("a")
    })
    expect(yield* (yield* disk({}, { cwd: "empty" })).realPath(".")).toBe("/empty")
  })
)

describe("snapshot", () => {
  const files = {
    ["__proto__"]: "a name like any other",
    "a/b/text": "\uFEFFé\uFFFD\r\n",
    "a/bytes": Uint8Array.of(0x89, 0x50),
    "a/empty/": "",
    "a/nothing": "",
    "a/up": link(".."),
    dangling: link("nowhere")
  }

  onEveryLayer((it) => {
    it.effect("gives the tree in the form that `layer` takes", () =>
      Effect.gen(function* () {
        const taken = yield* snapshot(yield* tree(files))
        expect(Object.entries(taken)).toStrictEqual(Object.entries(files))
        expect(yield* Effect.provide(snapshot("."), layer(taken))).toStrictEqual(files)
        expect(yield* snapshot(yield* tree())).toEqual({})
      })
    )
  })

  it.effect("fails on what it cannot read or cannot hold", () =>
    Effect.gen(function* () {
      const root = yield* tree({ file: "" })
      execFileSync("mkfifo", [`${root}/pipe`])
      expect((yield* Effect.flip(snapshot(root))).message).toMatch(/pipe.*cannot hold a FIFO/)
      expect(yield* failure(snapshot(`${root}/file`))).toBe("BadResource ENOTDIR")
      expect(yield* failure(Effect.provide(snapshot("/"), layer({ a: failing("Busy") })))).toBe("Busy EBUSY")
    }).pipe(Effect.provide(NodeFileSystem.layer))
  )
})

describe("failing", () => {
  const files = { "d/in/f": "", "d/in/": failing("PermissionDenied"), "d/f": failing("Busy"), l: link("d/f") }

  it.effect("a path can be listed and examined with stat, and every other call fails", () =>
    Effect.gen(function* () {
      const fs = yield* disk(files)
      expect(yield* fs.readDirectory("d")).toEqual(["f", "in"])
      expect([(yield* fs.stat("d/in/")).type, (yield* fs.stat("l")).type]).toEqual(["Directory", "File"])
      for (const call of [
        fs.readDirectory("d/in"),
        fs.stat("d/in/f"),
        fs.makeDirectory("d/in/a/b", { recursive: true }),
        fs.remove("d/in"),
        Stream.runDrain(fs.watch("d/in"))
      ]) {
        expect(yield* failure(call)).toBe("PermissionDenied EACCES")
      }
      for (const call of [
        fs.readFile("l"),
        fs.open("d/f"),
        fs.writeFileString("d/f", ""),
        fs.rename("d/f", "g"),
        fs.rename("l", "d/f"),
        fs.copy("d/f", "g"),
        fs.remove("d/f", { force: true }),
        fs.access("d/f", { readable: true })
      ]) {
        expect(yield* failure(call)).toBe("Busy EBUSY")
      }
    })
  )

  const callsOnFile = {
    read: (fs) => [fs.readFile("f"), fs.open("f"), fs.copyFile("f", "g"), fs.access("f", { readable: true })],
    write: (fs) => [
      fs.writeFileString("f", "x"),
      fs.open("f", { flag: "a" }),
      fs.chmod("f", 0),
      fs.access("f", { writable: true })
    ],
    rename: (fs) => [fs.rename("f", "g")],
    remove: (fs) => [fs.remove("f"), fs.rename("other", "f")]
  }

  it.effect.each(Object.keys(callsOnFile))(
    "on %s, only such calls fail, and they change nothing",
    (operation) =>
      Effect.gen(function* () {
        for (const [kind, calls] of Object.entries(callsOnFile)) {
          for (const index of calls(yield* disk()).keys()) {
            const fs = yield* disk({
              f: failing("Busy", { content: "abc", on: [operation], times: 1 }),
              other: ""
            })
            expect(yield* Effect.isFailure(calls(fs)[index]), `${kind} ${index}`).toBe(kind === operation)
            if (kind === operation) expect(yield* fs.readFileString("f")).toBe("abc")
          }
        }
      })
  )

  it.effect("a folder can be closed to new entries, or to listing, while its files still work", () =>
    Effect.gen(function* () {
      const fs = yield* disk({
        "fixed/": failing("PermissionDenied", { on: ["write"] }),
        "fixed/f": "",
        "unlisted/": failing("PermissionDenied", { on: ["read"] }),
        "unlisted/f": ""
      })
      for (const call of [
        fs.writeFileString("fixed/new", ""),
        fs.makeDirectory("fixed/a/b", { recursive: true }),
        fs.remove("fixed", { recursive: true }),
        fs.rename("fixed/f", "g"),
        fs.rename("unlisted/f", "fixed/g"),
        fs.readDirectory("unlisted")
      ]) {
        expect(yield* failure(call)).toBe("PermissionDenied EACCES")
      }
      yield* fs.writeFileString("fixed/f", "x")
      yield* fs.copyFile("fixed/f", "unlisted/g")
      expect([yield* fs.readDirectory("fixed"), yield* fs.readFileString("unlisted/g")]).toEqual([["f"], "x"])
    })
  )

  it.effect("exactly `times` calls fail, across fibers, and again in each build of the layer", () =>
    Effect.gen(function* () {
      const files = layer({ f: failing("TimedOut", { content: Uint8Array.of(65), times: 2 }) })
      const read = FileSystem.FileSystem.use((fs) =>
        Effect.orElseSucceed(fs.readFileString("f"), () => "failed")
      )
      const reads = Effect.provide(Effect.all([read, read, read], { concurrency: 3 }), files)
      expect([yield* reads, yield* reads]).toEqual(Array(2).fill(["failed", "failed", "A"]))
    })
  )

  it.effect("the error names the system call, as Node's does", () =>
    Effect.gen(function* () {
      const fs = yield* disk(files)
      const errors = yield* Effect.forEach(
        [fs.readFile("d/f"), fs.remove("d/f"), fs.readDirectory("d/in")],
        Effect.flip
      )
      expect(errors.map(({ reason }) => [reason.syscall, reason.cause.syscall])).toEqual(
        ["open", "unlink", "scandir"].map((syscall) => [syscall, syscall])
      )
    })
  )

  it.effect("a program reports it", () =>
    Effect.gen(function* () {
      const [, skipped] = yield* Skipped.run(CountEntries.countEntries2("d", { onError: Skipped.tell }))
      expect(skipped).toMatchObject([{ _tag: "PermissionDenied", path: "d/in" }])
    }).pipe(Effect.provide(layer(files)))
  )

  it.effect("any tag can be chosen", () =>
    Effect.gen(function* () {
      const fs = yield* disk({ a: failing("TimedOut"), b: failing("Unknown"), c: failing("NotFound") })
      expect(yield* Effect.forEach(["a", "b", "c"], (path) => failure(fs.readFile(path)))).toEqual([
        "TimedOut undefined",
        "Unknown EIO",
        "NotFound ENOENT"
      ])
    })
  )
})

it.effect("times come from the Clock", () =>
  Effect.gen(function* () {
    yield* TestClock.setTime(1000)
    const fs = yield* disk({ "d/old": "", "d/changed": "" })
    yield* TestClock.setTime(2000)
    yield* fs.writeFileString("d/changed", "x")
    yield* TestClock.setTime(3000)
    yield* fs.rename("d/old", "d/moved")
    const mtime = (path) => Effect.map(fs.stat(path), (info) => info.mtime.value.getTime())
    expect(yield* Effect.forEach(["d/moved", "d/changed", "d"], mtime)).toEqual([1000, 2000, 3000])
  })
)

it.effect("an open file outlives its name, but not its scope", () =>
  Effect.gen(function* () {
    const fs = yield* disk({ a: "abc" })
    const file = yield* Effect.scoped(
      Effect.tap(fs.open("a"), (file) =>
        Effect.map(Effect.andThen(fs.remove("a"), file.read(new Uint8Array(9))), (count) =>
          expect(count).toBe(3)
        )
      )
    )
    expect(yield* failure(file.stat)).toBe("Unknown EBADF")
  })
)

it.effect("temporary files have their prefix and suffix, and are removed with the scope", () =>
  Effect.gen(function* () {
    const fs = yield* disk()
    expect(yield* Effect.scoped(fs.makeTempFileScoped({ prefix: "p-", suffix: ".txt" }))).toMatch(
      /^\/tmp\/p-\w+\/\w+\.txt$/
    )
    const kept = yield* fs.makeTempDirectory()
    expect((yield* fs.readDirectory("/tmp")).map((name) => `/tmp/${name}`)).toEqual([kept])
  })
)

it.effect("an impossible call is an error, not a hang or a defect", () =>
  Effect.gen(function* () {
    const fs = yield* disk({ "d/up": link(".."), "d/self": link("."), "d/in/": "", l: link("d/in"), f: "" })
    expect(yield* fs.readDirectory("d/in/..", { recursive: true })).toContain("self")
    expect(yield* failure(fs.copy("d", "l/copy"))).toBe("Unknown ERR_FS_CP_EINVAL")
    expect(yield* failure(fs.remove("/", { recursive: true }))).toBe("Busy EBUSY")
    expect(yield* failure(fs.truncate("f", Number.MAX_SAFE_INTEGER))).toBe("Unknown ENOSPC")
    expect(yield* failure(fs.stat("a\0"))).toBe("BadArgument undefined")
  })
)

/** Starts to watch `path`, and returns an effect that waits for the first `count` events. */
const firstEvents = Effect.fnUntraced(function* (fs, path, count, recursive = false) {
  const ready = yield* Deferred.make()
  const events = yield* fs
    .watch(path, { recursive, onReady: () => Deferred.doneUnsafe(ready, Effect.void) })
    .pipe(
      Stream.take(count),
      Stream.map((it) => `${it._tag} ${it.path}`),
      Stream.runCollect,
      Effect.forkChild
    )
  yield* Deferred.await(ready)
  return Fiber.join(events)
})

it.effect.each([
  ["d", false, ["Create new", "Update f", "Remove f", "Remove new"]],
  ["d", true, ["Create new", "Update f", "Remove f", "Create in/g", "Remove new"]],
  ["d/f", false, ["Update f", "Remove f", "Create g"]]
])("watch of %j", ([path, recursive, expected]) =>
  Effect.gen(function* () {
    const fs = yield* disk({ "d/f": "", "d/in/": "" })
    const events = yield* firstEvents(fs, path, expected.length, recursive)
    yield* fs.writeFileString("outside", "x")
    yield* fs.makeDirectory("d/new")
    yield* fs.writeFileString("d/f", "x", { flag: "a" })
    yield* fs.rename("d/f", "d/in/g")
    yield* fs.remove("d/new")
    expect(yield* events).toEqual(expected)
  })
)

it.effect.each([
  ["d", ["Remove new", "Create f"]],
  ["d/f", ["Create f"]]
])("watch of %j does not report a file as removed when another is renamed over it", ([path, expected]) =>
  Effect.gen(function* () {
    const fs = yield* disk({ "d/f": "old", "d/new": "new" })
    const events = yield* firstEvents(fs, path, expected.length)
    yield* fs.rename("d/new", "d/f")
    expect(yield* events).toEqual(expected)
  })
)

describe("a backslash", () => {
  it.effect("is part of a name", () =>
    Effect.gen(function* () {
      expect(yield* (yield* disk({ "a\\b": "" })).readDirectory("/")).toEqual(["a\\b"])
    })
  )

  it.effect("separates on Windows, where a drive is a folder", () =>
    Effect.gen(function* () {
      const platform = vi.spyOn(process, "platform", "get").mockReturnValue("win32")
      onTestFinished(() => platform.mockRestore())
      vi.resetModules()
      const Windows = yield* Effect.promise(() => import("../../src/disk/MemoryFileSystem.ts"))
      const files = Windows.layer({ "a/b\\f": "1", "C:\\d\\": "", "D:/d/f": "2", l: link("d:\\d") })
      const fs = yield* Effect.provide(FileSystem.FileSystem, files)
      yield* fs.makeDirectory("c:\\d\\x\\y", { recursive: true })
      yield* fs.copy("a\\b", "C:/d/x/y/z")
      expect([yield* fs.readFileString("C:\\d\\x\\y\\z\\f"), yield* fs.readFileString("l\\f")]).toEqual([
        "1",
        "2"
      ])
      expect(yield* Effect.forEach(["\\a\\b\\", "l\\f", "c:\\"], fs.realPath)).toEqual([
        "/a/b",
        "D:/d/f",
        "C:/"
      ])
    })
  )
})
