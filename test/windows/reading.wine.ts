import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, layer } from "@effect/vitest"
import { Effect } from "effect"
import { availableParallelism } from "node:os"
import { ok } from "../support/cli.ts"
import { link } from "../support/trees.ts"
import { empty, filesIn, folder, textOf, treetell } from "./windows.ts"

const source = { "src/a.txt": "one\r\nlong café\r\n", "src/gen/deep/é.txt": "two\n" }

layer(NodeFileSystem.layer, { excludeTestServices: true })("the commands that read", (it) => {
  it.effect.each([
    ["count src\\", "2\tsrc\\\n1\tsrc\\gen\n1\tsrc\\gen\\deep\n"],
    ["count src --exclude GEN\\deep", "2\tsrc\n0\tsrc/gen\n"],
    ["find -in CAFÉ .\\src", ".\\src\\a.txt:2:long café\n"],
    ["first-line -r src", "src/a.txt\tone\nsrc/gen/deep/é.txt\ttwo\n"],
    ["long-lines -n --longer-than 3 src\\a.txt", "src\\a.txt:2:9\n"],
    ["sizes -r C:src\\gen", "4\tC:src\\gen\\deep\\é.txt\n"]
  ])("%s", ([line, output]) =>
    Effect.gen(function* () {
      expect(yield* treetell(yield* folder(source), line)).toEqual(ok(output))
    })
  )

  it.effect("count draws a tree from a root with backslashes", () =>
    Effect.gen(function* () {
      const { stdout } = yield* treetell(yield* folder(source), "count .\\src --format tree")
      expect(stdout.replace(/^.{23}/gm, "")).toBe(".\\src\n└── gen\n    └── deep\n")
    })
  )

  it.effect("find reads standard input", () =>
    Effect.gen(function* () {
      expect(yield* treetell("C:\\work", "find -n b -", { input: "a\r\nb\r\n" })).toEqual(ok("-:2:b\n"))
    })
  )

  it.effect("a tree that is large enough for worker threads gives every line, in order", () =>
    Effect.gen(function* () {
      const paths = Array.from({ length: 5000 }, (_, at) => `big/${10 + (at % 50)}/é${at}`).sort()
      const cwd = yield* folder({
        ...Object.fromEntries(paths.map((path) => [path, `${"hay\n".repeat(100)}needle\n`])),
        "spy.cjs": `process.on("worker", (worker) => {
          fs.appendFileSync("threads", "started ")
          worker.on("error", (error) => fs.appendFileSync("threads", error.message))
        }); const fs = require("fs")`
      })
      expect(yield* treetell(cwd, "find -n needle big", { flags: ["-r", "./spy.cjs"] })).toEqual(
        ok(paths.map((path) => `${path}:101:needle\n`).join(""))
      )
      if (availableParallelism() > 1) expect(textOf(`${cwd}\\threads`)).toMatch(/^(started )+$/)
    })
  )

  // Wine makes no junctions, but lists a Unix link to a folder with the attribute that a junction has.
  it.effect("a junction is a link", () =>
    Effect.gen(function* () {
      const cwd = yield* folder({ ...source, "top/junction": link("../src") })
      expect(yield* treetell(cwd, "count top")).toEqual(ok("1\ttop\n"))
    })
  )

  it.effect.each([
    ["the rules above the root", { "repo/.git/": "", "repo/.gitignore": "/sub/ignored" }],
    [
      "the user's rules, with no HOME",
      { "repo/.git/": "", "me/.gitconfig": "[core]\r\nexcludesFile=~/i", "me/i": "ig*" }
    ],
    ["a worktree's rules", { "repo/sub/.git": "gitdir: @/main\n", "main/info/exclude": "ignored" }]
  ])("--gitignore applies %s", ([, files]) =>
    Effect.gen(function* () {
      const cwd = yield* folder((top) => ({
        ...empty("repo/sub/ignored repo/sub/kept"),
        ...JSON.parse(JSON.stringify(files).replace("@", top.replaceAll("\\", "/")))
      }))
      const env = { USERPROFILE: `${cwd}\\me`, HOMEPATH: `${cwd.slice(2)}\\me` }
      expect(yield* treetell(cwd, "sizes --gitignore repo/sub", { env })).toEqual(ok("0\trepo/sub/kept\n"))
    })
  )

  it.effect("the command caches its compiled code", () =>
    Effect.gen(function* () {
      const cwd = yield* folder()
      yield* treetell(cwd, "count", { env: { LOCALAPPDATA: cwd, USERPROFILE: cwd } })
      expect(filesIn(cwd)).toEqual([expect.stringContaining("treetell")])
    })
  )
})
