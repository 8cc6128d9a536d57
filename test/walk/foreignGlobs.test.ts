import { describe, expect, it } from "@effect/vitest"
import { Effect, Stream } from "effect"
import { execFileSync } from "node:child_process"
import { MemoryFileSystem, Walk } from "../../src/index.ts"
import { foreignSyntaxOf } from "../../src/walk/foreignGlobs.ts"
import { withLog } from "../support/trees.ts"

/** The files that a walk with `options` finds among `names`, or the reason why it is refused. */
const found = (names, options) =>
  Stream.runCollect(Walk.files("in", options)).pipe(
    Effect.match({
      onSuccess: (files) => files.map(({ relativePath }) => relativePath),
      onFailure: ({ reason }) => reason
    }),
    Effect.provide(
      MemoryFileSystem.layer({ "in/": "", ...Object.fromEntries(names.map((name) => [`in/${name}`, ""])) })
    )
  )

describe("an exclude", () => {
  it.effect("leaves out what bash expands a range or an extglob to", () =>
    Effect.gen(function* () {
      const names = "r r0 r01 r03 r1 r10 r2 r3 r9 ra ra,b rab rb rc re rf".split(" ")
      const patterns =
        `r{1..3} r{3..1} r{01..10} r{0..10..3} r{2..2} r{a..e} r{e..a..2} r{{1..2},f} r{0..1}{0..3}
        r@(a|b) r@(a) r?(a|1) *@(b|0) r@(a,b|c) r@(a?(b)|[0-2]) r@({1..2}|a*)`.split(/\s+/)
      for (const pattern of patterns) {
        const script = `set -f; for name; do for glob in ${pattern}; do [[ $name == $glob ]] && continue 2; done; echo $name; done`
        const left = execFileSync("bash", ["-O", "extglob", "-c", script, "bash", ...names], {
          encoding: "utf8"
        })
        expect(yield* found(names, { exclude: [pattern] }), pattern).toEqual(left.trim().split("\n"))
      }
    })
  )

  it.effect.each([
    "*.(csv|txt)",
    "*.{csv|txt}",
    "*.{csv, txt}",
    "*.csv,*.txt",
    "*.csv; *.txt",
    "*.csv|*.txt",
    "*.csv *.txt",
    "a.csv\r\nb.txt\r\n",
    "*.{csv},d/**.txt",
    "'*.{csv,txt}'",
    ":!*.{csv,txt}",
    "- *.{csv,txt}",
    String.raw`.*\.(csv|txt)`
  ])("%j is honoured", (pattern) =>
    Effect.gen(function* () {
      expect(yield* found(["a.csv", "c.md", "d/e/b.txt"], { exclude: [pattern] })).toEqual(["c.md"])
    })
  )

  it.effect.each([
    ["!a", "is a negation"],
    ["b,!a", "is a negation"],
    ["*.!(csv)", "is a negation"],
    ["run+([0-9])", "repeats a group"],
    ["*(a|b).csv", "repeats a group"],
    ["run{1..100000}", "[0-9] for each digit"],
    ["run{-1..1}", "[0-9] for each digit"],
    ["run<1-3>", "[0-9] for each digit"],
    ["{1..200}-{1..200}", "too many alternatives"],
    ["^a", "regular expression"],
    [String.raw`\.csv$`, "regular expression"],
    [String.raw`run\d`, "regular expression"],
    ["run[0-9]+", "regular expression"],
    ["[0-9]{4}", "regular expression"],
    [".*old.*", "regular expression"],
    ["*.{csv,txt", "not closed"],
    ["re:a", "prefix"],
    [":(glob)a", "prefix"],
    ["$HOME/a", "variable"],
    ["${HOME}/a", "variable"],
    [String.raw`old\data`, "write / between folders"]
  ])("%j is refused, unless something has that name", ([pattern, advice]) =>
    Effect.gen(function* () {
      expect(yield* found(["a"], { exclude: [pattern] })).toContain(advice)
      expect(yield* found(["a", pattern], { exclude: [pattern] })).toEqual(["a"])
    })
  )
})

it.each(
  String.raw`*(1).pdf *(copy)* {*} {{*}} *,v *,* C++(old) ~$* $RECYCLE.BIN .*.swp *\.csv \!a **/!a a\,b a[,|]b \{1..3}
    @[(]a[|]b) [!a]* [...slug] {a,b} {a,{b,c}} {../a,b} a..b @eaDir #recycle src/**/*.ts`.split(/\s+/)
)("%s is a plain glob", (pattern) => expect(foreignSyntaxOf(pattern)).toBeUndefined())

describe("an include", () => {
  const names = ["!b.csv", "a.csv", "b.csv", "d/e/c.csv"]

  it.effect.each([
    ["!b.csv", ["!b.csv", "a.csv", "d/e/c.csv"]],
    ["!d/", ["!b.csv", "a.csv", "b.csv"]],
    ["!**/e/**", ["!b.csv", "a.csv", "b.csv"]],
    [":^{a..c}.csv", ["!b.csv"]]
  ])("%j takes files away from the other includes, in either order", ([negation, left]) =>
    Effect.gen(function* () {
      expect(yield* found(names, { include: ["*.csv", negation] })).toEqual(left)
      expect(yield* found(names, { include: [negation, "*.csv"] })).toEqual(left)
    })
  )

  it.effect.each([
    [{ include: ["!a.csv"] }, 'exclude "a.csv" instead'],
    [{ include: ["*.csv", "!^a"] }, "regular expression"],
    [{ include: ["*.csv", "!(a).csv"] }, "is a negation"],
    [{ include: ["{a..c}.csv"] }, 'write "{a,b,c}.csv"'],
    [{ include: ["*.csv,*.txt"] }, 'write "*.csv" and "*.txt"'],
    [{ extensions: ["csv", "!bak.csv"] }, "give plain extensions"],
    [{ extensions: ["*.csv"] }, "give plain extensions"],
    [{ extensions: ["{csv", "txt}"] }, "give plain extensions"]
  ])("%j is refused", ([options, advice]) =>
    Effect.gen(function* () {
      expect(yield* found(names, options)).toContain(advice)
    })
  )

  it.effect("matches a file that really has such a name", () =>
    Effect.gen(function* () {
      expect(yield* found(names, { include: ["!b.csv"] })).toEqual(["!b.csv"])
      expect(yield* found(["a", "a,b"], { include: ["a,b"] })).toEqual(["a,b"])
      expect(yield* found(["a", "a.!ut"], { extensions: ["!ut"] })).toEqual(["a.!ut"])
    })
  )

  it.effect("is refused even in an empty root, if it may have been meant to limit another", () =>
    Effect.gen(function* () {
      expect(yield* found([], { include: ["*.csv", "!(a).csv"] })).toContain("is a negation")
      expect(yield* found([], { extensions: ["csv", "!bak.csv"] })).toContain("give plain extensions")
    })
  )

  it.effect("gets only a warning while there is no file that it could have meant", () =>
    Effect.gen(function* () {
      expect(yield* withLog(found([], { include: ["!a"] }))).toEqual([
        [],
        [expect.stringContaining("negation")]
      ])
    })
  )
})
