import { describe, expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Result from "effect/Result"
import { readFileSync } from "node:fs"
import { MemoryFileSystem } from "treetell"
import { trace } from "../../src/course/browser/trace.ts"
import { add, initial, remove, toFiles, toggleLock } from "../../src/course/browser/tree.ts"
import * as skipping from "../../src/course/skipping/program.ts"
import * as lesson from "../../src/lessons/count-entries/program.ts"
import { showCounts } from "../../src/lessons/setUp.ts"

const variantsOf = (program) => [0, 1, 2, 3].map((number) => program[`countEntries${number}`])
const variants = variantsOf(lesson)
const grow = (tree, ...paths) => paths.reduce((tree, path) => Result.getOrThrow(add(tree, path)), tree)
const empty = new Map([["example", "folder"]])

const brief = (step) => {
  if (step._tag === "Tell") return `tell ${step.count}`
  if (step._tag === "Catch") return `Catch ${step.printed}`
  const what = step._tag === "Call" ? `${step.method} ${step.path}` : step._tag
  return Result.isFailure(step.outcome) ? `${what}!` : what
}

describe("a trace", () => {
  const tree = toggleLock(grow(empty, "a/b/hidden", "c"), "example/a/b")
  const untilTheLock = [
    "readDirectory example",
    "tell example,2",
    "lstat example/a",
    "readDirectory example/a",
    "tell example/a,1",
    "lstat example/a/b",
    "readDirectory example/a/b!"
  ]

  it("ends at the first error", () => {
    const steps = trace(lesson.countEntries2, tree)
    expect(steps.map(brief)).toEqual([...untilTheLock, "End!"])
  })

  it("shows the walk go on after a skip", () => {
    expect(trace(skipping.countEntries2, tree).map(brief)).toEqual([
      ...untilTheLock,
      "Catch skipped example/a/b: permission denied",
      "lstat example/c",
      "End"
    ])
  })

  it("of each skipping variant prints what GHC printed for the Haskell version", () => {
    const tree = toggleLock(grow(empty, "private/", "public/notes.txt"), "example/private")
    const lines = variantsOf(skipping)
      .flatMap((variant) => trace(variant, tree))
      .flatMap((step) => (step._tag === "End" ? showCounts(step.outcome.success) : (step.printed ?? [])))
    const recorded = readFileSync(new URL("../../src/course/skipping/output.txt", import.meta.url), "utf8")
    expect(`${lines.join("\n")}\n`).toBe(recorded)
  })

  it("has each variant's own order: a pipeline tests all entries before it descends", () => {
    const third = (variant) => trace(variant, tree).filter(({ _tag }) => _tag === "Call")[2]
    expect(variants.map((variant) => third(variant).method)).toEqual([
      "readDirectory",
      "lstat",
      "readDirectory",
      "lstat"
    ])
  })

  it("ends at once on a locked root, under either policy", () => {
    for (const program of [lesson, skipping]) {
      const steps = trace(program.countEntries3, toggleLock(initial, "example"))
      expect(steps.map(brief)).toEqual(["readDirectory example!", "End!"])
    }
  })

  it.each([0, 1, 2, 3])("of variant %i changes nothing in the run or the lesson", (number) => {
    const { tell } = lesson.Counts
    const tree = grow(initial, "a\\b/__proto__/", "é 😀/x")
    const plain = Effect.provide(variants[number]("example"), MemoryFileSystem.layer(toFiles(tree)))
    const counts = Effect.runSync(plain)
    const steps = trace(variants[number], tree)
    expect(counts).toHaveLength(7)
    expect(steps.at(-1).outcome).toEqual(Result.succeed(counts))
    expect(steps.flatMap(({ count }) => (count ? [count] : []))).toEqual(number < 2 ? [] : counts)
    expect(lesson.Counts.tell).toBe(tell)
  })
})

describe("the tree", () => {
  it.each([
    ["", "Type a name"],
    ["//", "Type a name"],
    ["A/../x", '".." cannot be a name'],
    ["./x", '"." cannot be a name'],
    ["a\0", "cannot be a name"],
    ["\ud800", "cannot be a name"],
    ["語".repeat(86), "255 bytes"],
    ["d/".repeat(7), "six levels"],
    ["A", "example/A is there already"],
    ["/A//1.txt/", "example/A/1.txt is there already"],
    ["A/1.txt/x", "example/A/1.txt is a file"]
  ])("refuses %j", (typed, why) => {
    expect(add(initial, typed)).toEqual(Result.fail(expect.stringContaining(why)))
  })

  it("removes a folder with its contents, and keeps a name that only starts the same", () => {
    expect([...remove(grow(empty, "a/b/c", "ab"), "example/a").keys()]).toEqual(["example", "example/ab"])
  })

  it("keeps a folder locked when something is added to it", () => {
    expect(grow(toggleLock(initial, "example/A"), "A/x").get("example/A")).toBe("locked")
  })
})
