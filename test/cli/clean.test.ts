/** `treetell clean`, run as a process on real folders. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, layer } from "@effect/vitest"
import { Effect, Random } from "effect"
import { existsSync, readdirSync, statSync } from "node:fs"
import {
  command,
  eventually,
  gitEnv,
  launch,
  ok,
  onTerminal,
  setUp,
  shell,
  treetell,
  unprivileged
} from "../support/cli.ts"
import { tree, write } from "../support/trees.ts"

/** The files of a Node project with 5 bytes of build output. */
const nodeProject = (folder) => ({
  [`${folder}/package.json`]: "{}",
  [`${folder}/node_modules/x/package.json`]: "12345"
})
const listing = (root) => readdirSync(root, { recursive: true }).sort()

layer(NodeFileSystem.layer, { excludeTestServices: true })("treetell clean", (it) => {
  it.effect("prints the plan and changes nothing, until --yes", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ...nodeProject("a"), "c/CMakeLists.txt": "", "c/build/mine": "" })
      const before = listing(root)
      const kept = "treetell: ./c/build: kept, as it may be your own work: the tool's files are not in it\n"
      const line = "5\tnode\t./a/node_modules\n"
      expect(yield* treetell(root, ["clean"])).toEqual(
        ok(line, `${kept}treetell: 5 B in 1 folder; nothing was deleted (--yes does that)\n`)
      )
      expect((yield* treetell(root, ["clean", "a", "a/", "--format", "json"])).stdout).toBe(
        '{"path":"a/node_modules","kind":"node","bytes":5}\n'
      )
      expect(listing(root)).toEqual(before)
      expect(yield* treetell(root, ["clean", "--yes"])).toEqual(
        ok(line, `${kept}treetell: deleted 5 B in 1 folder\n`)
      )
      expect(listing(root)).toEqual(before.filter((path) => !path.includes("node_modules")))
    })
  )

  it.effect("on a terminal, prints a table with the largest last, and then what stays", () =>
    Effect.gen(function* () {
      const root = yield* tree({
        ...nodeProject("a"),
        "a/node_modules/x/big": "x".repeat(300_000),
        "b/Cargo.toml": "",
        "b/target/CACHEDIR.TAG": "",
        "b/target/debug/deps/x": "x".repeat(4096),
        "b/target/debug/save": "mine",
        ...nodeProject("c"),
        ...nodeProject("d")
      })
      const { done } = yield* onTerminal(root, "clean", { NO_COLOR: "1" })
      expect(
        (yield* done).stdout
          .split("\r\n")
          .slice(0, -2)
          .map((line) => line.split("\x1b[K").at(-1))
      ).toEqual([
        "    10 B           2 small folders (--verbose lists them)",
        "     4 KiB  cargo  ./b/target (in part)",
        "   293 KiB  node   ./a/node_modules",
        "",
        "What stays:",
        "     4 B    ./b/target: it holds debug/save, which the tool is not known to write"
      ])
    })
  )

  it.effect("the word after --yes is a folder, whatever it is", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ...nodeProject("y"), ...nodeProject("other") })
      expect((yield* treetell(root, ["clean", "--yes", "y"])).stdout).toBe("5\tnode\ty/node_modules\n")
    })
  )

  it.effect("keeps a folder in a repository when git is missing, or pointed elsewhere", () =>
    Effect.gen(function* () {
      const root = yield* tree(nodeProject("a"))
      yield* setUp(root, "git init -q a; git -C a add .; git init -q empty")
      for (const [env, why] of [
        [{ PATH: "/nonexistent" }, "git is not installed"],
        [{ GIT_DIR: `${root}/empty/.git`, GIT_INDEX_FILE: "/nonexistent" }, "git tracks files"]
      ]) {
        expect(yield* treetell(root, ["clean", "--yes"], { env })).toEqual(
          ok("", expect.stringContaining(why))
        )
      }
    })
  )

  it.effect("names an exclude that matched nothing before it deletes, read-only folders too", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ...nodeProject("a"), ...nodeProject("keep"), "a/node_modules/x/m/f": "" })
      yield* setUp(root, "chmod -R a-w a/node_modules; ln a/node_modules/x/m/f stored")
      const args = ["clean", ".", "keep", "--yes", "--exclude", `${root}/keep`, "--exclude", "kepe"]
      expect(yield* treetell(root, args, { prefix: unprivileged })).toEqual(
        ok(
          "5\tnode\t./a/node_modules\n",
          "treetell: keep: not searched, as it or a folder above it is excluded\n" +
            "treetell: --exclude kepe matched nothing\ntreetell: deleted 5 B in 1 folder\n"
        )
      )
      expect([listing(`${root}/a`), statSync(`${root}/stored`).mode & 0o200]).toEqual([["package.json"], 0])
    })
  )

  it.effect("runs commands only with --yes --run-commands", () =>
    Effect.gen(function* () {
      const root = yield* tree({
        "p/pom.xml": "",
        "p/ccResolutions": "",
        "q/pom.xml": "",
        "q/target/mine": "",
        "tools/mvn": '#!/bin/sh\necho "$@" >ran; echo noise'
      })
      yield* setUp(root, "chmod +x tools/mvn")
      const env = { PATH: `${root}/tools` }
      yield* treetell(root, ["clean", "--yes"], { env })
      expect(existsSync(`${root}/p/ran`)).toBe(false)
      expect(yield* treetell(root, ["clean", "--yes", "--run-commands"], { env })).toEqual(
        ok(
          "",
          expect.stringMatching(
            /q: mvn clean was not run, as .\/q\/target is to stay[^]*ccbuild is not installed/
          )
        )
      )
      expect(yield* setUp(root, "cat p/ran")).toBe("clean\n")
      expect(existsSync(`${root}/q/ran`)).toBe(false)
    })
  )

  it.effect.skipIf(!process.env["CI"] && !existsSync("/usr/bin/rsync"))(
    "rsync copies everything but the plan",
    () =>
      Effect.gen(function* () {
        const names = ["a b", "[ab]", "*", "#c", ";d", "- e", "q?", "b\\s", "b\\*", "n\nl", "r\rl", "é", "z "]
        // Each of these would match a pattern that was not escaped, or not anchored.
        const decoys = ["a", "qq", "bs", "n\tl", "n\rl", "rxl", "deep/a b"].map((name) => [
          `from/${name}/node_modules/mine`,
          ""
        ])
        // Only a part of this build folder is deleted, and that part is a file.
        const inPart = {
          "from/py/a.py": "",
          "from/py/__pycache__/a[1].pyc": "",
          "from/py/__pycache__/a1": ""
        }
        const root = yield* tree(
          Object.assign(
            Object.fromEntries(decoys),
            inPart,
            ...names.map((name) => nodeProject(`from/${name}`))
          )
        )
        yield* setUp(root, "treetell clean from --format rsync >list; rsync -a --exclude-from=list from/ to/")
        yield* setUp(
          root,
          "treetell clean from/ --format rsync -0 >list; rsync -a0 --exclude-from=list from/ to0/; treetell clean --yes from"
        )
        expect(listing(`${root}/from`).filter((path) => path.endsWith("node_modules")).length).toBe(
          decoys.length
        )
        expect([listing(`${root}/to`), listing(`${root}/to0`)]).toEqual([
          listing(`${root}/from`),
          listing(`${root}/from`)
        ])
      })
  )

  // Each row: the keys typed ("\x1b[B" is Down, "\x03" is Ctrl-C), the exit code, and whether a and b keep their output.
  it.effect.each([
    ["lists the largest first, and deletes what is ticked", "\x1b[B\x1b[B \r", 0, [true, false]],
    ["deletes nothing unless ticked", "\r", 0, [true, true]],
    ["deletes nothing on Ctrl-C", "\x1b[B\x1b[B \x03", 130, [true, true]]
  ])("--interactive %s", ([, keys, code, left]) =>
    Effect.gen(function* () {
      const root = yield* tree({ ...nodeProject("a"), ...nodeProject("b"), "b/node_modules/x/more": "1" })
      const { child, done, until } = yield* onTerminal(root, "clean --interactive")
      yield* until("b/node_modules")
      child.stdin.write(keys)
      expect((yield* done).code).toBe(code)
      expect(["a", "b"].map((name) => existsSync(`${root}/${name}/node_modules`))).toEqual(left)
    })
  )

  it.effect("after kill -9 each folder is whole or gone, and the next run finishes", () =>
    Effect.gen(function* () {
      const root = yield* tree()
      const projects = Array.from({ length: 6 }, (_, n) => `p${n}`)
      for (const name of projects) yield* write(root, { ...nodeProject(name), [`${name}/src/mine`]: "" })
      yield* setUp(root, "for m in p*/node_modules/x; do (cd $m; mkdir {1..20}; touch {1..20}/{1..20}); done")
      const fullListing = listing(`${root}/p0/node_modules`)
      const undeleted = () => projects.filter((name) => existsSync(`${root}/${name}/node_modules`))
      for (let round = 0; round < 2 && undeleted().length > 0; round++) {
        const count = undeleted().length
        const { child, done } = yield* launch([...command(), "clean", "--yes"], { cwd: root })
        yield* eventually(() => undeleted().length < count)
        yield* Effect.sleep(yield* Random.nextIntBetween(0, 15))
        child.kill("SIGKILL")
        yield* done
        for (const name of undeleted()) expect(listing(`${root}/${name}/node_modules`)).toEqual(fullListing)
      }
      expect((yield* shell(root, "treetell clean --yes", { env: gitEnv })).code).toBe(0)
      for (const name of projects)
        expect(listing(`${root}/${name}`)).toEqual(["package.json", "src", "src/mine"])
    }).pipe(Random.withSeed(1))
  )
})
