import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, layer } from "@effect/vitest"
import { Effect, FileSystem, Random } from "effect"
import { existsSync, readdirSync, readFileSync, renameSync } from "node:fs"
import { command, eventually, launch, ok, setUp, shell, treetell } from "../support/cli.ts"
import { tree, write } from "../support/trees.ts"

const now = ["--once", "--settle", "0s"]
const watching = (cwd, ...args) =>
  launch([...command(), "watch", "in", "--interval", "20ms", ...args], { cwd })
const withHandler = (files, script) =>
  Effect.tap(tree({ ...files, handler: `#!/bin/sh\n${script}` }), (root) => setUp(root, "chmod +x handler"))

layer(NodeFileSystem.layer, { excludeTestServices: true })("treetell watch", (it) => {
  it.effect("delivers once, again after a change, and after the source was away", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/a.csv": "1", "in/b.txt": "", "in/no/c.csv": "" })
      const { child, done, until } = yield* watching(
        root,
        "--settle",
        "50ms",
        "--ext",
        "csv",
        "--exclude",
        "no"
      )
      yield* until("in/a.csv\n")
      yield* setUp(root, "echo 2 >>in/a.csv")
      yield* until("in/a.csv\nin/a.csv\n")
      renameSync(`${root}/in`, `${root}/away`)
      yield* until("trying again")
      yield* setUp(root, "touch away/d.csv; mv away in")
      yield* until("in/d.csv\n")
      child.kill("SIGINT")
      expect(yield* done).toEqual({
        code: 130,
        stdout: "in/a.csv\nin/a.csv\nin/d.csv\n",
        stderr: "treetell: in: no such file or directory; trying again\n"
      })
    })
  )

  it.effect("--once leaves a file that is still being written", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/done": "", "in/growing": "" })
      yield* launch(["sh", "-c", "while echo x >>in/growing; do sleep 0.01; done"], { cwd: root })
      expect(yield* treetell(root, ["watch", "in", "--once", "--delete"])).toEqual(
        ok("in/done\n", "treetell: in/growing: still changing, so left for the next run\n")
      )
      expect(readdirSync(`${root}/in`)).toEqual(["growing"])
    })
  )

  it.effect("--exec gets the path as one argument, never an option", () =>
    Effect.gen(function* () {
      const root = yield* withHandler({ "-in/a $(b) *": "" }, 'echo "$# $1"')
      expect(yield* treetell(root, ["watch", ...now, "--exec", "./handler", "--", "-in"])).toEqual(
        ok("1 ./-in/a $(b) *\n-in/a $(b) *\n")
      )
    })
  )

  it.effect.each([
    ["./handler", "in/b: ./handler ended with exit code 3", ["b", "c"]],
    ["./missing", "in/a: ./missing was not found", ["a", "b", "c"]]
  ])("a failed handler is exit 2, and its file stays: %s", ([program, message, left]) =>
    Effect.gen(function* () {
      const root = yield* withHandler({ "in/a": "", "in/b": "", "in/c": "" }, 'test "$1" = in/a || exit 3')
      expect(
        yield* treetell(root, ["watch", "in", "--settle", "0s", "--exec", program, "--delete"])
      ).toMatchObject({ code: 2, stderr: `treetell: ${message}; the file stays\n` })
      expect(readdirSync(`${root}/in`)).toEqual(left)
    })
  )

  it.effect("a file whose path could not be printed stays", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/a": "" })
      expect((yield* shell(root, "treetell watch in --once --settle 0s --delete >/dev/full")).code).toBe(2)
      expect(existsSync(`${root}/in/a`)).toBe(true)
    })
  )

  it.effect("a signal to the whole group lets the delivery in hand finish", () =>
    Effect.gen(function* () {
      const root = yield* withHandler({ "in/a": "", "in/b": "" }, "echo started; sleep 1")
      const args = ["watch", "in", "--settle", "0s", "--exec", "./handler", "--move-to", "out"]
      const { child, done, until } = yield* launch([...command(), ...args], { cwd: root, detached: true })
      yield* until("started")
      process.kill(-child.pid, "SIGINT")
      expect(yield* done).toEqual({ code: 130, stdout: "started\nin/a\n", stderr: "" })
      expect([readdirSync(`${root}/in`), readdirSync(`${root}/out`)]).toEqual([["b"], ["a"]])
    })
  )

  it.effect.each([
    ["on one file system", undefined],
    ["across file systems", "/dev/shm"]
  ])("after kill -9 %s every file is whole somewhere, and the next run finishes", ([, directory]) =>
    Effect.gen(function* () {
      const root = yield* tree()
      const out = yield* FileSystem.FileSystem.use((fs) => fs.makeTempDirectoryScoped({ directory }))
      const files = Object.fromEntries(
        Array.from({ length: 120 }, (_, n) => [`f${n}`, `${n} `.repeat(20_000)])
      )
      yield* write(`${root}/in`, files)
      const read = (path) => existsSync(path) && readFileSync(path, "utf8")
      for (let round = 0; round < 8 && readdirSync(`${root}/in`).length > 10; round++) {
        const count = readdirSync(out).length
        const { child, done } = yield* watching(root, "--settle", "0s", "--move-to", out)
        yield* eventually(() => readdirSync(out).length > count)
        yield* Effect.sleep(yield* Random.nextIntBetween(0, 10))
        child.kill("SIGKILL")
        yield* done
        for (const [name, text] of Object.entries(files))
          expect(read(`${out}/${name}`) || read(`${root}/in/${name}`)).toBe(text)
      }
      expect(yield* treetell(root, ["watch", "in", ...now, "--move-to", out])).toMatchObject({
        code: 0,
        stderr: ""
      })
      expect(readdirSync(`${root}/in`)).toEqual([])
      expect(Object.fromEntries(readdirSync(out).map((name) => [name, read(`${out}/${name}`)]))).toEqual(
        files
      )
    }).pipe(Random.withSeed(1))
  )
})
