/**
 * Filters written in another tool's syntax, such as `--exclude 'run{1..3}'`. The command either honours such a pattern,
 * or refuses it with advice before anything is deleted.
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, layer } from "@effect/vitest"
import { Effect } from "effect"
import { readdirSync } from "node:fs"
import { ok, shell } from "../support/cli.ts"
import { tree } from "../support/trees.ts"

const treeWithFiles = (...paths) => tree(Object.fromEntries(paths.map((path) => [path, "x\n"])))

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name, parentPath }) => `${parentPath}/${name}`.slice(folder.length + 1))
    .sort()

const WATCH = "treetell watch in --once --settle 0s --exec true --delete"

const projects = (...names) =>
  names.flatMap((name) => [`${name}/node_modules/x/package.json`, `${name}/package.json`])

layer(NodeFileSystem.layer, { excludeTestServices: true })("patterns of other tools", (it) => {
  it.effect("watch spares what a negated include, a range, an extglob or a list names", () =>
    Effect.gen(function* () {
      const spared = ["a.csv", "master.csv", "old/deep/c.csv", "run2/b.csv", "x.csv"]
      const root = yield* treeWithFiles(...[...spared, "run4/b.csv", "z.csv"].map((name) => `in/${name}`))
      const result = yield* shell(
        root,
        `${WATCH} --include '*.csv' --include '!master.csv' --include ':(exclude)old' \
          --exclude 'run{1..3}' --exclude '@(x|y).csv' --exclude 'a.csv,b.txt'`
      )
      expect(result).toEqual(ok("in/run4/b.csv\nin/z.csv\n"))
      expect(filesIn(`${root}/in`)).toEqual(spared)
    })
  )

  it.effect.each([
    ["--exclude '!*.csv'", "exclude the files to skip, or include those to select"],
    ["--exclude '^master'", "write a glob, such as *.csv"],
    ["--include '*' --include '!(master).csv'", "is a negation"],
    ["--include '@(a|b).txt'", 'write "{a,b}.txt"'],
    ["--ext 'txt,!csv'", "give plain extensions"]
  ])("watch %s deletes nothing, and says what to write", ([flags, advice]) =>
    Effect.gen(function* () {
      const root = yield* treeWithFiles("in/a.txt", "in/master.csv")
      expect(yield* shell(root, `${WATCH} ${flags}`)).toEqual({
        code: 2,
        stdout: "",
        stderr: expect.stringContaining(advice)
      })
      expect(filesIn(`${root}/in`)).toEqual(["a.txt", "master.csv"])
    })
  )

  it.effect("watch deletes no more for an include than it did as a plain glob", () =>
    Effect.gen(function* () {
      const root = yield* treeWithFiles("in/a.csv", "in/b.csv")
      yield* shell(
        root,
        `${WATCH} --include '!a.csv'; ${WATCH} --include '@(a|b).csv' --include '{a..b}.csv'`
      )
      expect(filesIn(`${root}/in`)).toEqual(["a.csv", "b.csv"])
    })
  )

  it.effect("watch matches a file that really has such a name", () =>
    Effect.gen(function* () {
      const root = yield* treeWithFiles("in/!a", "in/!keep/@(b|c)", "in/@(b|c)", "in/b", "in/r{1..3}/!a")
      const flags = "--include '!a' --include '@(b|c)' --exclude '!keep' --exclude 'r{1..3}'"
      expect(yield* shell(root, `${WATCH} ${flags}`)).toEqual(ok("in/!a\nin/@(b|c)\n"))
      expect(filesIn(`${root}/in`)).toEqual(["!keep/@(b|c)", "b", "r{1..3}/!a"])
    })
  )

  it.effect("clean spares what a range, an extglob or a list names", () =>
    Effect.gen(function* () {
      const root = yield* treeWithFiles(...projects("a", "d", "v09", "v11"))
      const flags = "--exclude 'v{08..10}' --exclude '@(a|b)/node_modules' --exclude 'c|d'"
      const { code, stdout } = yield* shell(root, `treetell clean --yes ${flags}`)
      expect([code, stdout]).toEqual([0, expect.stringMatching(/^.*\t\.\/v11\/node_modules\n$/)])
      expect(filesIn(root)).toEqual([...projects("a", "d", "v09"), "v11/package.json"])
    })
  )

  it.effect("clean deletes nothing if it cannot honour an exclude, and says what to write", () =>
    Effect.gen(function* () {
      const root = yield* treeWithFiles(...projects("a", "b"))
      const { stderr } = yield* shell(root, "treetell clean --yes --exclude '!(a)'")
      expect(stderr).toContain('the exclude "!(a)" matches no name here, and is a negation')
      expect(filesIn(root)).toEqual(projects("a", "b"))
    })
  )

  it.effect.each([
    ["count --exclude 'run{1..2}'", 0, "2\t.\n", ""],
    ["sizes --include '*.csv' --include '!b*'", 0, "2\t./a.csv\n", ""],
    ["find x --include '@(a|b).csv'", 2, "", 'write "{a,b}.csv"'],
    ["first-line --include '!a.csv'", 2, "", 'exclude "a.csv" instead'],
    ["long-lines --ext 'csv|txt'", 2, "", "give plain extensions"]
  ])("%s", ([args, code, stdout, advice]) =>
    Effect.gen(function* () {
      const root = yield* treeWithFiles("a.csv", "b.csv", "run1/c.txt")
      expect(yield* shell(root, `treetell ${args}`)).toEqual({
        code,
        stdout,
        stderr: expect.stringContaining(advice)
      })
    })
  )
})
