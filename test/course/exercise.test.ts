import * as NodeServices from "@effect/platform-node/NodeServices"
import { describe, expect, it, onTestFinished } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Schedule from "effect/Schedule"
import * as TestConsole from "effect/testing/TestConsole"
import { spawnSync } from "node:child_process"
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { root } from "../../src/course/library.ts"
import { exercises } from "../../src/course/terminal/exercises.ts"

const source = (name, file) => readFileSync(join(root, "src/exercises", name, file), "utf8")

const temporary = () => {
  const folder = mkdtempSync(join(tmpdir(), "treetell-test-"))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  return folder
}

const output = Effect.map(TestConsole.logLines, (lines) => lines.join("\n"))
const withConsole = (effect) =>
  Effect.runPromise(Effect.provide(effect, [TestConsole.layer, NodeServices.layer]))

/** Whether it passed, and what it printed. A refusal is only its message. */
const exercise = (argv, folder = temporary()) =>
  Effect.zip(exercises(argv, { folder, atTerminal: false }), output).pipe(
    Effect.catch(({ message }) => Effect.succeed(message)),
    withConsole
  )

const checkText = (name, text) => {
  const file = join(temporary(), "answer.ts")
  writeFileSync(file, text)
  return exercise([name, file])
}

describe("stored answers", () => {
  it("are listed from the layout of their first release", async () => {
    const folder = temporary()
    mkdirSync(join(folder, ".solved"))
    const files = {
      "tell.ts": "a",
      ".solved/tell": "a",
      "ask.ts": "changed",
      ".solved/ask": "a",
      "local.ts": ""
    }
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
    const [, list] = await exercise([], folder)
    for (const row of [
      / {2}solved +tell /,
      / {2}started +ask /,
      / {2}started +local /,
      /not started +bracket /
    ])
      expect(list).toMatch(row)
    expect(list).toContain("1 of 19 solved")
  })

  it("begin as the starter, and are never written over", async () => {
    const [folder, name] = [join(temporary(), "new"), "translate-stack"]
    const file = join(folder, `${name}.ts`)
    const both = await Promise.all([exercise([name], folder), exercise([name], folder)])
    expect(both.map(([, text]) => text.includes("Write your answer in")).toSorted()).toEqual([false, true])
    expect(readFileSync(file, "utf8")).toBe(source(name, "start.ts"))

    // As Notepad saves it.
    const answer = Buffer.from(`\uFEFF${source(name, "solution.ts").replaceAll("\n", "\r\n")}`, "utf16le")
    writeFileSync(file, answer)
    expect(await exercise([name], folder)).toEqual([true, expect.stringContaining("Solved. Next")])
    expect(readFileSync(file)).toEqual(answer)
    expect((await exercise([], folder))[1]).toMatch(/ {2}solved +translate-stack/)
  })

  it("are checked on each save at a terminal, also when the editor replaces the file", () => {
    const [folder, name] = [temporary(), "translate-stack"]
    const until = (text) =>
      Effect.repeat(output, { until: (all) => all.includes(text), schedule: Schedule.spaced("20 millis") })
    return withConsole(
      Effect.gen(function* () {
        const fiber = yield* Effect.forkChild(exercises([name], { folder, atTerminal: true }))
        yield* until("checked again")
        writeFileSync(join(folder, "swap"), source(name, "solution.ts"))
        renameSync(join(folder, "swap"), join(folder, `${name}.ts`))
        yield* until("Solved")
        yield* Effect.sleep("500 millis")
        yield* Fiber.interrupt(fiber)
        expect((yield* output).match(/Not yet|Solved/g)).toEqual(["Not yet", "Solved"])
      })
    )
  })
})

describe("the checker", () => {
  it("says how the types differ, and on which tree the behaviour does", async () => {
    const [passed, text] = await checkText("binary-file", source("binary-file", "start.ts"))
    expect(passed).toBe(false)
    expect(text).toContain("`preview` should be able to fail with")
    expect(text).toMatch(
      /preview\("home\/notes.txt"\).*\n.*home\/\n.*Haskell +fails with NotFound "home\/notes.txt"\n.*Yours +gives/
    )
  })

  it.each([
    ['while (true) console.log("again")', "more than 1000 lines"],
    ['throw new Error("mine")', "Error: mine"],
    ['Reflect.get(globalThis, "process").exit(0)', "without a result"]
  ])("fails a right answer that then does: %s", async (code, why) =>
    expect(await checkText("run-twice", `${source("run-twice", "solution.ts")}\n${code}`)).toEqual([
      false,
      expect.stringContaining(why)
    ])
  )
})

it.each([
  [["nothing"], 'no exercise "nothing"'],
  [["tell", "missing.ts"], "missing.ts: no such file"],
  [["tell", "a.ts", "b.ts"], '"b.ts" follows'],
  [["tell", "--hnit"], "not --hnit"]
])("refuses %j, and writes nothing", async (argv, why) => {
  const folder = temporary()
  expect(await exercise(argv, folder)).toContain(why)
  expect(readdirSync(folder)).toEqual([])
})

it.each([
  ["solution.ts", 0],
  ["start.ts", 1]
])("the command checks %s from the user's folder, and exits with %i", (file, status) => {
  const env = { ...process.env, INIT_CWD: join(root, "src/exercises/run-twice") }
  const command = spawnSync(process.execPath, [join(root, "src/course/exercise.ts"), "run-twice", file], {
    env
  })
  expect([command.status, String(command.stderr)]).toEqual([status, ""])
})
