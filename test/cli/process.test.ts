/** How the command behaves as a process: usage, pipes, signals and terminals. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, layer } from "@effect/vitest"
import { Effect } from "effect"
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs"
import packageJson from "../../package.json" with { type: "json" }
import { command, launch, ok, onTerminal, run, setUp, shell, treetell } from "../support/cli.ts"
import { tree } from "../support/trees.ts"

/** A tree for which `count` prints more than a pipe holds. */
const wideTree = Object.fromEntries(
  Array.from({ length: 2000 }, (_, n) => [`${String(n).padStart(200, "0")}/`, ""])
)

layer(NodeFileSystem.layer)((it) => {
  it.effect("--version", () =>
    Effect.map(treetell(".", ["--version"]), (result) =>
      expect(result).toEqual(ok(`treetell ${packageJson.version}\n`))
    )
  )

  it.effect("the start-up cache can be turned off, and its folder may be unusable", () =>
    Effect.gen(function* () {
      const script = `export XDG_CACHE_HOME=$PWD/cache
      NODE_DISABLE_COMPILE_CACHE=1 treetell count a; test ! -e cache
      XDG_CACHE_HOME=/dev/null treetell count a`
      expect(yield* setUp(yield* tree({ "a/": "" }), script)).toBe("0\ta\n".repeat(2))
    })
  )

  it.effect("a damaged start-up cache is replaced, and changes no result", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "a/": "" })
      const env = { XDG_CACHE_HOME: `${root}/cache` }
      const count = treetell(root, ["count", "a"], { env })
      // The first runs write the cache at the same time.
      expect(yield* Effect.all([count, count], { concurrency: 2 })).toEqual([ok("0\ta\n"), ok("0\ta\n")])
      const [name, ...leftovers] = readdirSync(`${root}/cache/treetell`)
      expect(leftovers).toEqual([])
      const file = `${root}/cache/treetell/${name}`
      const good = readFileSync(file)
      // A cache file is replaced by a rename, so a new inode means that it was replaced.
      const inodeAfterRun = Effect.map(count, (result) => {
        expect(result).toEqual(ok("0\ta\n"))
        return statSync(file).ino
      })
      expect(statSync(file).ino, "an intact cache is kept").toBe(yield* inodeAfterRun)

      const middle = good.length >> 1
      for (const [damage, bytes] of Object.entries({
        zeroed: Buffer.from(good).fill(0, 8192, 12288),
        "one bit flipped": good.with(middle, good[middle] ^ 1),
        truncated: good.subarray(0, middle),
        empty: "",
        "another file's content": readFileSync(command()[1])
      })) {
        writeFileSync(file, bytes)
        expect(statSync(file).ino, damage).not.toBe(yield* inodeAfterRun)
      }
      yield* setUp(root, `rm ${file}; mkfifo ${file}`)
      expect(statSync(file).ino, "a named pipe").not.toBe(yield* inodeAfterRun)
    })
  )

  it.effect("find works without WebAssembly", () =>
    Effect.gen(function* () {
      const [node, bin] = command()
      const result = yield* run([node, "--jitless", bin, "find", "two"], {
        cwd: yield* tree({ a: "one", b: "two" })
      })
      expect(result).toMatchObject({ code: 0, stdout: "./b\n" })
    })
  )

  it.effect("the help matches its snapshot", () =>
    Effect.gen(function* () {
      const help = yield* setUp(
        ".",
        `for c in "" count find first-line long-lines sizes clean watch; do echo "$ treetell $c --help"; treetell $c --help; echo; done`
      )
      yield* Effect.promise(() => expect(help).toMatchFileSnapshot("__snapshots__/help.txt"))
    })
  )

  it.effect("bash accepts the completions", () =>
    Effect.map(setUp(".", "source <(treetell --completions bash); complete -p treetell"), (out) =>
      expect(out).toContain("treetell")
    )
  )

  it.effect.each([
    ["cont", "Did you mean this? count"],
    ["count --nope", "--nope"],
    ["count --variant 4", "--variant"],
    ["count --max-depth -1", "a whole number"],
    ["count --format xml", "--format"],
    ["find", "TEXT"],
    ["find -v x", "-v"],
    ["find x --encoding klingon", "an encoding label"],
    ["find x --ext *.py", "such as py,xml"],
    ["find -n a\nb", "line break"],
    ["find -E (a", "(a: not a regular expression: unterminated group"],
    ["find -E [[:alpha:]]", "no classes like"],
    ["find -E a{,3}", "use {0,N}"],
    ["find -E \\p{Nope}", "invalid property name"],
    ["find -EF a", "not both"],
    ["clean --older-than 30", "a number with a unit"],
    ["clean --older-than 1constructor", "a number with a unit"],
    ["clean --run-commands", "needs --yes"],
    ["clean --interactive", "needs a terminal"],
    ["clean --yes --format rsync", "deletes nothing"],
    ["clean a b --format rsync", "one DIR"],
    ["watch", "DIR"],
    ["watch . --interval 0s", "above zero"],
    ["watch . --delete --move-to x", "not both"],
    ["watch . ./", "delivered twice"]
  ])("bad usage prints one line and exits with 2: %s", ([args, cause]) =>
    Effect.gen(function* () {
      const result = yield* treetell(yield* tree(), args.split(" "))
      expect(result).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(/^treetell: .*\n$/) })
      expect(result.stderr).toContain(cause)
    })
  )

  it.effect("a closed pipe ends the run quietly", () =>
    Effect.gen(function* () {
      const root = yield* tree(wideTree)
      expect(yield* shell(root, "set -o pipefail; treetell count | head -1")).toEqual(ok("2000\t.\n"))
      expect(yield* shell(root, "yes | treetell find -n y - | head -1")).toEqual(ok("-:1:y\n"))
    })
  )

  it.effect("a slow reader loses nothing", () =>
    Effect.gen(function* () {
      expect(
        yield* shell(yield* tree(wideTree), "treetell count . gone 2>/dev/null | (sleep 1; wc -l)")
      ).toEqual(ok("2001\n"))
    })
  )

  it.effect("a full disk exits with 2, also in the middle of the last write", () =>
    Effect.gen(function* () {
      const root = yield* tree({ file: "x".repeat(3000) })
      const failed = (why) => ({ code: 2, stdout: "", stderr: `treetell: cannot write the output: ${why}\n` })
      expect(yield* shell(root, "treetell count >/dev/full")).toEqual(failed("no space left on device"))
      expect(yield* shell(root, "ulimit -f 1; treetell first-line file >out")).toEqual(
        failed("file too large")
      )
    })
  )

  it.effect.each([
    ["standard input", "-"],
    ["a pipe that nobody writes to", "pipe"]
  ])("Ctrl-C exits with 130 while it waits for %s", ([, path]) =>
    Effect.gen(function* () {
      const root = yield* tree({ file: "x" })
      yield* setUp(root, "mkfifo pipe")
      const { child, done, until } = yield* launch([...command(), "find", "x", "file", path], {
        cwd: root,
        input: null
      })
      yield* until("file\n")
      child.kill("SIGINT")
      expect(yield* done).toEqual({ code: 130, stdout: "file\n", stderr: "" })
    })
  )

  it.effect("Ctrl-C exits with 130 in the middle of a long read", () =>
    Effect.gen(function* () {
      const root = yield* tree({ file: "x", huge: "a".repeat(9000) })
      yield* setUp(root, "truncate -s 1T huge")
      const { child, done, until } = yield* launch([...command(), "find", "x", "file", "."], { cwd: root })
      yield* until("file\n")
      child.kill("SIGINT")
      expect((yield* done).code).toBe(130)
    })
  )

  it.effect.each(["SIGINT", "SIGTERM"])("%s ends a pattern that backtracks without end", (signal) =>
    Effect.gen(function* () {
      const root = yield* tree({ first: "aa" })
      yield* setUp(root, "mkfifo pipe")
      const { child, done, until } = yield* launch([...command(), "find", "-E", "^(a+)+$", "first", "pipe"], {
        cwd: root
      })
      yield* until("first\n")
      yield* setUp(root, `echo ${"a".repeat(80)}b >pipe; sleep 0.2`)
      child.kill(signal)
      expect((yield* done).code).toBe(signal)
    })
  )

  it.effect("FORCE_COLOR colours a pipe, but not NUL-separated output", () =>
    Effect.gen(function* () {
      const script = "export FORCE_COLOR=1 NO_COLOR= TERM=xterm; treetell find -En 'o|x*'; treetell find -0 o"
      expect(yield* shell(yield* tree({ a: "foe" }), script)).toEqual(
        ok("\x1b[35m./a\x1b[0m:\x1b[32m1\x1b[0m:f\x1b[1;31mo\x1b[0me\n./a\0")
      )
    })
  )

  it.effect.each([
    "count",
    "find o",
    "find -n o",
    "first-line",
    "long-lines --longer-than 1",
    "sizes",
    "clean"
  ])("FORCE_COLOR does not change the output of %s -0", (args) =>
    Effect.gen(function* () {
      const root = yield* tree({ a: "foe", "package.json": "{}", "node_modules/.package-lock.json": "{}" })
      const printed = (env) => shell(root, `${env} NO_COLOR= TERM=xterm treetell ${args} -0 2>/dev/null`)
      const forced = yield* printed("FORCE_COLOR=1")
      expect(forced.stdout).toContain("\0")
      expect(forced).toEqual(yield* printed("FORCE_COLOR="))
    })
  )

  it.effect("find -w colours only whole words", () =>
    Effect.gen(function* () {
      const script = "FORCE_COLOR=1 NO_COLOR= TERM=xterm treetell find -nw über - <<<'darüber über'"
      expect(yield* setUp(".", script)).toContain(":darüber \x1b[1;31müber\x1b[0m\n")
    })
  )

  it.effect("a terminal gets colour and escaped control characters", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "a\x1b[2J": "\tone \x07 two" })
      const screen = (env) =>
        Effect.map(
          Effect.flatMap(onTerminal(root, "find -n two", env), ({ done }) => done),
          ({ stdout }) => stdout
        )
      expect(yield* screen({ NO_COLOR: "1" })).toBe("./a\\x1b[2J:1:\tone \\x07 two\r\n")
      expect(yield* screen({ NO_COLOR: "" })).toBe(
        "\x1b[35m./a\\x1b[2J\x1b[0m:\x1b[32m1\x1b[0m:\tone \\x07 \x1b[1;31mtwo\x1b[0m\r\n"
      )
    })
  )

  it.effect("a terminal gets a progress line, which is cleared", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "folder/file": "" })
      yield* setUp(root, "mkfifo pipe")
      const { done, until } = yield* onTerminal(root, "find x folder pipe", { NO_COLOR: "1" })
      yield* until("1 entry so far")
      yield* setUp(root, "echo x >pipe")
      expect((yield* done).stdout.split("\r\x1b[K").at(-1)).toBe("pipe\r\n")
    })
  )
})
