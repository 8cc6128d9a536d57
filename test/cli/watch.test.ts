/** `treetell watch`, run as a process on real folders. Each test watches the folder `in`, unless it names another. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, layer } from "@effect/vitest"
import { Effect, FileSystem, Random } from "effect"
import { spawnSync } from "node:child_process"
import { existsSync, readdirSync, readFileSync, renameSync } from "node:fs"
import { command, eventually, launch, ok, run, setUp, shell, treetell } from "../support/cli.ts"
import { tree, write } from "../support/trees.ts"

const onePass = ["--once", "--settle", "0s"]
const pipeWarning =
  "treetell: each file is gone before a reader of this pipe sees its name; use --exec to work on it first\n"
const waitingNotice =
  "treetell: in/a: waiting for ./handler to finish; to end it now, press Ctrl-C or signal again\n"
const stillOpen = (path) => `treetell: ${path}: still open for writing, so left until it is closed\n`
/** Whether the process exists and is not a zombie, whose state in /proc is Z. */
const isRunning = (pid) =>
  existsSync(`/proc/${pid}`) && !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, "utf8"))
const startWatch = (cwd, ...args) =>
  launch([...command(), "watch", "in", "--interval", "20ms", ...args], { cwd })
/** A tree of `files`, with `script` as the executable `./handler`. */
const withHandler = (files, script) =>
  Effect.tap(tree({ ...files, handler: `#!/bin/sh\n${script}` }), (root) => setUp(root, "chmod +x handler"))

layer(NodeFileSystem.layer, { excludeTestServices: true })("treetell watch", (it) => {
  it.effect("delivers once, again after a change, and after the source was away", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/a.csv": "1", "in/b.txt": "", "in/no/c.csv": "" })
      const { child, done, until } = yield* startWatch(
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
      expect(yield* treetell(root, ["watch", "in", "--once", "--settle", "1s", "--delete"])).toEqual(
        ok("in/done\n", `${pipeWarning}treetell: in/growing: still changing, so left for the next run\n`)
      )
      expect(readdirSync(`${root}/in`)).toEqual(["growing"])
    })
  )

  it.effect("a file that is open for writing is not removed, under whatever name it was opened", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/empty": "", "in/read": "1", "in/update": "2" })
      const script = `exec 3>in/write 4<>in/update 5<in/read 6>>old 7>other
        mv old in/renamed; ln other in/linked; rm other; echo opened; read line`
      const writer = yield* launch(["sh", "-c", script], { cwd: root, input: null })
      yield* writer.until("opened")
      const open = ["in/linked", "in/renamed", "in/update", "in/write"]
      expect(yield* treetell(root, ["watch", "in", ...onePass, "--exec", "true", "--delete"])).toEqual(
        ok("in/empty\nin/read\n", open.map(stillOpen).join(""))
      )
      // A watcher that only reports is not held up.
      expect(yield* treetell(root, ["watch", "in", ...onePass])).toEqual(ok(`${open.join("\n")}\n`))
    })
  )

  it.effect("a writer that pauses gets one notice, and its file is moved whole once it is closed", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/": "" })
      const writer = yield* launch(["sh", "-c", "exec 3>in/dump; echo opened; cat >&3"], {
        cwd: root,
        input: null
      })
      yield* writer.until("opened")
      const { child, done, until } = yield* startWatch(root, "--settle", "0s", "--move-to", "out")
      for (const name of ["one", "two"]) {
        writer.child.stdin.write(name)
        yield* setUp(root, `touch ${name}; mv ${name} in`)
        yield* until(`in/${name}\n`)
      }
      writer.child.stdin.end()
      yield* until("in/dump\n")
      child.kill("SIGINT")
      expect(yield* done).toEqual({
        code: 130,
        stdout: "in/one\nin/two\nin/dump\n",
        stderr: pipeWarning + stillOpen("in/dump")
      })
      expect(readFileSync(`${root}/out/dump`, "utf8")).toBe("onetwo")
    })
  )

  it.effect("system files do not reach the handler, and are named once", () =>
    Effect.gen(function* () {
      const root = yield* tree({
        "in/._a.csv": "",
        "in/a.csv": "",
        "in/#recycle/b.csv": "",
        "in/.DS_Store": ""
      })
      const args = ["--ext", "csv", "--exec", "echo", "--delete"]
      expect(yield* treetell(root, ["watch", "in", ...onePass, ...args])).toEqual(
        ok(
          "in/a.csv\nin/a.csv\n",
          "treetell: passed over system files: in/#recycle/, in/._a.csv (taken with --all, or all: true)\n"
        )
      )
      expect(readdirSync(`${root}/in`, { recursive: true })).toHaveLength(4)
    })
  )

  it.effect("two watchers that race through one inbox move each file once", () =>
    Effect.gen(function* () {
      const names = Array.from({ length: 400 }, (_, n) => String(1000 + n))
      const root = yield* tree(Object.fromEntries(names.map((name) => [`in/${name}`, name])))
      const watch = treetell(root, ["watch", "in", ...onePass, "--move-to", "out"])
      expect(yield* Effect.all([watch, watch], { concurrency: 2 })).toMatchObject([{ code: 0 }, { code: 0 }])
      const moved = readdirSync(`${root}/out`).map((name) => readFileSync(`${root}/out/${name}`, "utf8"))
      expect([readdirSync(`${root}/in`), moved]).toEqual([[], names])
    })
  )

  it.effect("--exec gets the path as one argument, never an option", () =>
    Effect.gen(function* () {
      const root = yield* withHandler({ "-in/a $(b) *": "" }, 'echo "$# $1"')
      expect(yield* treetell(root, ["watch", ...onePass, "--exec", "./handler", "--", "-in"])).toEqual(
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

  it.effect("--failed-to takes what fails or times out, and the run goes on", () =>
    Effect.gen(function* () {
      const files = {
        "in/a.sh": "exit 3",
        "in/b.sh": "trap 'exit 0' TERM; sleep 60 & wait",
        "in/c.sh": "",
        "in/d": ""
      }
      const root = yield* tree(files)
      const args = [
        "--exec",
        "sh",
        "--timeout",
        "1s",
        "--move-to",
        "out",
        "--failed-to",
        "in/failed",
        "--include",
        "*.sh"
      ]
      expect(yield* treetell(root, ["watch", "in", ...onePass, ...args])).toEqual({
        code: 2,
        stdout: "in/c.sh\n",
        stderr:
          "treetell: in/a.sh: sh ended with exit code 3; the file goes to in/failed\n" +
          "treetell: in/b.sh: sh took longer than 1s; the file goes to in/failed\n"
      })
      expect(["in", "in/failed", "out"].map((name) => readdirSync(`${root}/${name}`))).toEqual([
        ["d", "failed"],
        ["a.sh", "b.sh"],
        ["c.sh"]
      ])
    })
  )

  it.effect.each([
    ["--exec ./missing --failed-to failed", "./missing was not found; the file stays"],
    ["--exec true --failed-to failed >/dev/full", "cannot write the output"],
    ["--exec false --failed-to failed --fail-fast", "ended with exit code 1; the file stays"],
    ["--failed-to failed", "--failed-to needs --exec"]
  ])("%s ends the run, and sends no file away", ([args, message]) =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/a": "", "in/b": "" })
      const { code, stderr } = yield* shell(root, `treetell watch in --once --settle 0s ${args}`)
      expect([code, stderr, readdirSync(`${root}/in`)]).toEqual([
        2,
        expect.stringContaining(message),
        ["a", "b"]
      ])
    })
  )

  it.effect("a handler that succeeds keeps its background jobs", () =>
    Effect.gen(function* () {
      const job = "for i in $(seq 3000); do test -e go && break; sleep 0.02; done; cat <&3 >saved"
      const root = yield* withHandler({ "in/a": "text" }, `exec 3<"$1"; (${job}) >/dev/null 2>&1 &`)
      expect(yield* treetell(root, ["watch", "in", ...onePass, "--exec", "./handler", "--delete"])).toEqual(
        ok("in/a\n")
      )
      yield* write(root, { go: "" })
      yield* eventually(() => existsSync(`${root}/saved`) && readFileSync(`${root}/saved`, "utf8") === "text")
    })
  )

  it.effect.each([
    ["SIGTERM", "SIGTERM", "trap 'exit 0' TERM"],
    ["SIGHUP", "SIGINT", "trap '' TERM"]
  ])("%s and then %s end the handler and the run, and the file stays", ([first, second, trap]) =>
    Effect.gen(function* () {
      const root = yield* withHandler(
        { "in/a": "" },
        `${trap}; sleep 200 & echo $$ $! >pids; echo started; wait`
      )
      const args = ["--settle", "0s", "--exec", "./handler", "--delete", "--failed-to", "failed"]
      const { child, done, until } = yield* startWatch(root, ...args)
      yield* until("started")
      child.kill(first)
      yield* until(waitingNotice)
      yield* Effect.sync(() => child.kill(second)).pipe(
        Effect.andThen(Effect.sleep(300)),
        Effect.forever,
        Effect.forkScoped
      )
      expect(yield* done).toEqual({ code: 130, stdout: "started\n", stderr: waitingNotice })
      expect(readFileSync(`${root}/pids`, "utf8").trim().split(" ").filter(isRunning)).toEqual([])
      expect(readdirSync(`${root}/in`)).toEqual(["a"])
    })
  )

  it.effect.skipIf(!process.env["CI"] && spawnSync("rsync", ["--version"]).error)(
    "a slow rsync, with or without --delay-updates, delivers each file once and whole",
    () =>
      Effect.gen(function* () {
        const ways = {
          plain: [],
          delayed: ["--delay-updates"],
          partial: ["--delay-updates", "--partial-dir=.rsync-partial"]
        }
        const files = { ".env": "1".repeat(40_000), "a.csv": "2".repeat(40_000), "sub/b": "3".repeat(40_000) }
        const root = yield* tree({ "in/": "" })
        yield* write(`${root}/from`, files)
        const { child, done, until } = yield* startWatch(root, "--settle", "0s", "--move-to", "out")
        yield* until(pipeWarning)
        const sent = yield* Effect.forEach(
          Object.entries(ways),
          ([way, flags]) =>
            run(["rsync", "-a", "--bwlimit=100", ...flags, "from/", `in/${way}`], { cwd: root }),
          { concurrency: "unbounded" }
        )
        expect(sent).toEqual([ok(""), ok(""), ok("")])
        const paths = Object.keys(ways).flatMap((way) => Object.keys(files).map((name) => `${way}/${name}`))
        for (const path of paths) yield* until(`in/${path}\n`)
        child.kill("SIGINT")
        const { stderr, stdout } = yield* done
        expect(stdout.trim().split("\n").toSorted()).toEqual(paths.map((path) => `in/${path}`).toSorted())
        expect(stderr).toContain("passed over")
        for (const way of Object.keys(ways)) yield* setUp(root, `diff -r from out/${way}`)
      })
  )

  it.effect("a file whose path could not be printed stays", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "in/a": "" })
      expect((yield* shell(root, "treetell watch in --once --settle 0s --delete >/dev/full")).code).toBe(2)
      expect(existsSync(`${root}/in/a`)).toBe(true)
    })
  )

  it.effect("a signal to the whole group lets the current delivery finish", () =>
    Effect.gen(function* () {
      const root = yield* withHandler(
        { "in/a": "", "in/b": "" },
        "echo started; until test -e go; do sleep 0.01; done"
      )
      const args = ["watch", "in", "--settle", "0s", "--exec", "./handler", "--move-to", "out"]
      const { child, done, until } = yield* launch([...command(), ...args], { cwd: root, detached: true })
      yield* until("started")
      process.kill(-child.pid, "SIGINT")
      yield* until(waitingNotice)
      yield* write(root, { go: "" })
      expect(yield* done).toEqual({ code: 130, stdout: "started\nin/a\n", stderr: waitingNotice })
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
        Array.from({ length: 50 }, (_, n) => [`f${n}`, `${n} `.repeat(20_000)])
      )
      yield* write(`${root}/in`, files)
      const read = (path) => existsSync(path) && readFileSync(path, "utf8")
      for (let round = 0; round < 3 && readdirSync(`${root}/in`).length > 10; round++) {
        const count = readdirSync(out).length
        const { child, done } = yield* startWatch(root, "--settle", "0s", "--move-to", out)
        yield* eventually(() => readdirSync(out).length > count)
        yield* Effect.sleep(yield* Random.nextIntBetween(0, 10))
        child.kill("SIGKILL")
        yield* done
        const claims = readdirSync(`${root}/in`).filter((name) => name.startsWith(".treetell-claimed"))
        const places = [out, `${root}/in`, ...claims.map((name) => `${root}/in/${name}`)]
        for (const [name, text] of Object.entries(files))
          expect(places.some((place) => read(`${place}/${name}`) === text)).toBe(true)
      }
      expect(yield* treetell(root, ["watch", "in", ...onePass, "--move-to", out])).toMatchObject({
        code: 0,
        stderr: pipeWarning
      })
      expect(readdirSync(`${root}/in`)).toEqual([])
      expect(Object.fromEntries(readdirSync(out).map((name) => [name, read(`${out}/${name}`)]))).toEqual(
        files
      )
    }).pipe(Random.withSeed(1))
  )
})
