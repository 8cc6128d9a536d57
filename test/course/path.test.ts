import * as NodeServices from "@effect/platform-node/NodeServices"
import { describe, expect, it, onTestFinished, vi } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { splitIntoBlocks } from "../../src/course/blocks.ts"
import { diff } from "../../src/course/diff.ts"
import { root } from "../../src/course/library.ts"
import { disk, show } from "../../src/course/path/helpers.ts"
import * as Orders from "../../src/course/path/six-orders/program.ts"
import { readPrograms } from "../../src/course/read.ts"
import { readSteps } from "../../src/course/readSteps.ts"
import { names } from "../../src/exercises/index.ts"

const read = (effect) => Effect.runPromise(Effect.provide(effect, NodeServices.layer))
const steps = await read(readSteps)

const printedBy = async (file) => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {})
  onTestFinished(() => log.mockRestore())
  await import(join(root, "src/course", file))
  return log.mock.calls.map((values) => `${values.join(" ")}\n`).join("")
}
const recorded = (file) => readFileSync(join(root, "src/course", file), "utf8")

it.each([
  ...steps.map(({ name }) => [`path/${name}/program.ts`, `path/${name}/output.txt`]),
  ["path/effects/promises.ts", "path/effects/promises.txt"],
  ["primer/program.ts", "primer/output.txt"]
])("%s prints %s", async (program, output) => expect(await printedBy(program)).toBe(recorded(output)))

it.each(steps)("$name has at most 25 lines of code in each language, and an exercise", (step) => {
  for (const source of [step.haskell, step.effect]) {
    const lines = splitIntoBlocks(source).blocks.flatMap(({ code }) => code.split("\n"))
    expect(lines.length).toBeLessThanOrEqual(25)
  }
  expect(step.exercises).not.toEqual([])
})

it.each([
  ["counter", "src/lessons/count-entries", ["Count", "Counts", "loop", "countEntries2"]],
  ["order", "src/course/path/six-orders", ["TooMany", "loop"]]
])("%s has the declarations of %s", async (name, folder, wanted) => {
  const declarations = ({ effect, haskell }) =>
    [effect, haskell].flatMap((source) =>
      splitIntoBlocks(source)
        .blocks.filter(({ names }) => wanted.includes(names[0]))
        .map(({ code }) => code.replaceAll(/^(\/\/.*\n|export )/gm, ""))
    )
  const inStep = declarations(steps.find((step) => step.name === name))
  expect(inStep).toHaveLength(wanted.length * 2)
  expect(inStep).toEqual(declarations(await read(readPrograms(folder))))
})

it("the six orders give GHC's results", async () => {
  const inOrder = recorded("path/six-orders/Program.hs").match(/\w+(?= >>= print)/g)
  const results = await Effect.runPromise(
    Effect.provide(Effect.all(inOrder.map((name) => ({ ...Orders })[name])), disk)
  )
  expect(`${results.map(show).join("\n")}\n`).toBe(recorded("path/six-orders/output.txt"))
})

describe("the exercises", () => {
  it("are all the folders", () => {
    const folders = readdirSync(join(root, "src/exercises")).filter((name) => !name.includes("."))
    expect(folders.toSorted()).toEqual(names.toSorted())
  })

  it.each(steps.flatMap(({ exercises }) => exercises))(
    "$name has an answer of at most 15 lines",
    (exercise) => {
      const [given, answer] = exercise.solution.trimEnd().split("// Your answer\n")
      const withoutImports = (code) => code.replaceAll(/^import .*\n/gm, "")
      expect(answer.split("\n").length).toBeLessThanOrEqual(15)
      expect(withoutImports(exercise.start).startsWith(withoutImports(given))).toBe(true)
    }
  )
})

it.each([
  ["abc", "abc", "a b c"],
  ["abc", "ac", "a -b c"],
  ["ac", "abc", "a +b c"],
  ["ab", "ba", "-a b +a"],
  ["a", "", "-a"],
  ["", "a", "+a"]
])("the difference from %j to %j is %s", (expected, actual, changes) => {
  const signs = { both: "", expected: "-", actual: "+" }
  expect(
    diff([...expected], [...actual])
      .map(({ line, side }) => signs[side] + line)
      .join(" ")
  ).toBe(changes)
})
