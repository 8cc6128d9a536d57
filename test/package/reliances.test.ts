/**
 * What the library assumes of the parts of Effect that may change in a minor release. When an upgrade breaks one of
 * these tests, it names the cause. docs/platforms.md lists the same parts, with the larger tests that cover them.
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { describe, expect, it } from "@effect/vitest"
import * as Bytes from "effect/Bytes"
import * as ByteSize from "effect/ByteSize"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import { FileSystem } from "effect/FileSystem"
import * as Glob from "effect/Glob"
import * as IgnoreFile from "effect/IgnoreFile"
import * as PathFilter from "effect/PathFilter"
import { Scheduler } from "effect/Scheduler"
import * as TxReentrantLock from "effect/TxReentrantLock"
import { globSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { link, tree } from "../support/trees.ts"
import { repository } from "./project.ts"

const read = (path) => readFileSync(join(repository, path), "utf8")

it("the peer ranges end before the next minor release after the tested one", () => {
  const { devDependencies, peerDependencies } = JSON.parse(read("package.json"))
  for (const [name, range] of Object.entries(peerDependencies))
    expect(range).toBe(`~${devDependencies[name]}`)
})

it("the manual names every module that the library imports and Effect does not call stable", () => {
  const sources = globSync("src/{transformers,disk,walk,text,programs,node}/**/*.ts", { cwd: repository })
  const imports = sources.flatMap((path) =>
    Array.from(
      read(path).matchAll(/^import .*"(effect|@effect\/[\w-]+)\/([\w/]+)"$/gm),
      ([, from, name]) => ({
        name: name.split("/").at(-1),
        file: `node_modules/${from}/src/${name}.ts`
      })
    )
  )
  const notStable = [...new Map(imports.map(({ file, name }) => [file, name]))]
    .filter(([file]) => /@stability (\w+)/.exec(read(file))?.[1] !== "stable")
    .map(([, name]) => name)
  expect(notStable).toContain("Glob")
  expect(notStable.filter((name) => !read("docs/platforms.md").includes(`\`${name}\``))).toEqual([])
})

describe("Glob", () => {
  const matches = (glob, path) => Glob.match(Glob.make(glob, { dot: true }), path)

  it.each([
    ["*.ts", ".hidden.ts", true],
    ["*.ts", "src/a.ts", false],
    ["*.ts", "A.TS", false],
    ["src/**/a", "src/a", true],
    ["src/**/a", "src/.x/y/a", true],
    ["{a,b}[0-9]?", "b1x", true]
  ])("%s against %s is %s", (glob, path, expected) => expect(matches(glob, path)).toBe(expected))

  it("escape leaves a plain name alone, and makes any other match only itself", () => {
    expect(Glob.escape("a-b.ts")).toBe("a-b.ts")
    expect(["[a]*", "ab"].map((path) => matches(Glob.escape("[a]*"), path))).toEqual([true, false])
  })
})

it("IgnoreFile and PathFilter: later rules win, and keep to their scope and to folders", () => {
  const filter = PathFilter.concat(
    IgnoreFile.gitignore("*.log\nbuild/"),
    IgnoreFile.gitignore("!keep.log", { scope: "sub" })
  )
  const excludes = (path, directory = false) => PathFilter.excludes(filter, path, { directory })
  expect([excludes("keep.log"), excludes("sub/keep.log")]).toEqual([true, false])
  expect([excludes("build", true), excludes("build")]).toEqual([true, false])
})

it("Bytes compares and joins contents, and a ByteSize is a bigint", () => {
  const joined = Bytes.concat([Uint8Array.of(1), Uint8Array.of(2)])
  expect(Bytes.Equivalence(joined, Uint8Array.of(0, 1, 2).subarray(1))).toBe(true)
  expect(Bytes.Equivalence(joined, Uint8Array.of(1, 3))).toBe(false)
  expect(ByteSize.bytes(5)).toBe(5n)
})

it.effect("NodeFileSystem lists a link as a link, and keeps Node's code in a PlatformError", () =>
  Effect.gen(function* () {
    const fs = yield* FileSystem
    const root = yield* tree({ dangling: link("gone") })
    expect(yield* fs.readDirectoryEntries(root)).toMatchObject([{ name: "dangling", type: "SymbolicLink" }])
    const { reason } = yield* Effect.flip(fs.stat(`${root}/dangling`))
    expect(reason).toMatchObject({ _tag: "NotFound", cause: { code: "ENOENT" } })
  }).pipe(Effect.provide(NodeFileSystem.layer))
)

describe("the runtime, as Replay uses it", () => {
  it.effect("a Supervisor sees a fork's parent, and tells a promise from a Deferred", () =>
    Effect.gen(function* () {
      const gate = yield* Deferred.make()
      const seen = []
      const supervisor = {
        onStart: (_, parent) => seen.push(parent),
        onBlock: (_, blockedOn) => seen.push(blockedOn),
        onUnblock: () => seen.push("unblock"),
        onEnd: () => seen.push("end")
      }
      const promise = Effect.promise(
        async () => void setTimeout(() => Deferred.doneUnsafe(gate, Effect.void))
      )
      yield* Effect.withSupervisor(Effect.andThen(promise, Deferred.await(gate)), supervisor)
      expect(seen).toEqual([yield* Effect.fiber, undefined, "unblock", gate, "unblock", "end"])
    })
  )

  it("a fiber that wakes asks shouldYield first, and its resumption is the next task", async () => {
    const seen = []
    let woken = false
    const scheduleTask = (task) => {
      seen.push("task")
      setTimeout(() => (seen.push("resume"), task()))
    }
    const scheduler = {
      executionMode: "async",
      shouldYield: () => woken && !(woken = false),
      makeDispatcher: () => ({ scheduleTask })
    }
    const wait = Effect.callback((resume) => void setTimeout(() => ((woken = true), resume(Effect.void))))
    const program = Effect.map(wait, () => seen.push("ran"))
    await Effect.runPromise(Effect.provideService(program, Scheduler, scheduler))
    expect(seen).toEqual(["task", "resume", "ran"])
  })

  it.effect("a reentrant lock knows its holder by the fiber's id, which can be assigned", () =>
    Effect.gen(function* () {
      const lock = yield* TxReentrantLock.make()
      const id = yield* Effect.fiberId
      yield* TxReentrantLock.acquireWrite(lock)
      const borrower = Effect.withFiber(
        (fiber) => (Object.assign(fiber, { id }), TxReentrantLock.acquireWrite(lock))
      )
      const fiber = yield* Effect.forkChild(borrower, { startImmediately: true })
      expect(fiber.pollUnsafe()).toBeDefined()
      expect(yield* Fiber.join(fiber)).toBe(2)
    })
  )
})
