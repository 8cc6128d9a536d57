import * as NodeServices from "@effect/platform-node/NodeServices"
import { describe, expect, it, onTestFinished } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as TestConsole from "effect/testing/TestConsole"
import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { text } from "node:stream/consumers"
import { root } from "../../src/course/library.ts"
import { parseHeader } from "../../src/course/read.ts"
import { runner } from "../../src/course/terminal/runner.ts"
import { groups, names } from "../../src/lessons/index.ts"

const source = (...path) => readFileSync(join(root, "src/lessons", ...path), "utf8")
const code = (name) => source(name, "program.ts").replace(/^.*?\*\/\s*/s, "")
const squeeze = (string) => string.replaceAll(/\s/g, "")

const temporary = () => {
  const folder = mkdtempSync(join(tmpdir(), "treetell-test-"))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  return folder
}

/** What the runner prints, or its complaint. */
const lesson = (argv, columns = 80) =>
  runner(argv, columns).pipe(
    Effect.andThen(TestConsole.logLines),
    Effect.match({ onSuccess: (lines) => lines.join("\n"), onFailure: ({ message }) => message }),
    Effect.provide([TestConsole.layer, NodeServices.layer]),
    Effect.runPromise
  )

describe("the list", () => {
  it.each([[[]], [["--help"]]])("is numbered, grouped, and starts with count-dir (%j)", async (argv) => {
    const parts = (await lesson(argv)).split("\n\n").map((part) => part.split("\n"))
    const rows = parts
      .slice(0, -1)
      .flatMap((lines) => lines.slice(1).map((line) => line.trim().split(/ {2,}/)))
    expect(parts.slice(0, -1).map(([title]) => title)).toEqual(groups.map(({ title }) => title))
    expect(rows).toEqual(names.map((name, at) => [`${at + 1}`, name, expect.stringMatching(/^.{10,74}$/)]))
    expect(rows[0][1]).toBe("count-dir")
    expect(parts.at(-1).join()).toContain("npm -s run lesson -- NAME")
  })
})

describe.each(names)("%s", (name) => {
  const { library, originals, explanation, usage } = parseHeader(source(name, "program.ts"))

  it("--show stacks both programs whole, between the explanation and the credits", async () => {
    const shown = await lesson([name, "--show"])
    for (const part of [source(name, "Program.hs"), code(name), source(name, "output.txt")])
      expect(shown).toContain(part.trim())
    for (const part of [...explanation, ...originals, ...library])
      expect(squeeze(shown)).toContain(squeeze(part))
    expect(shown).not.toMatch(/@(usage|original|library)/)
  })

  it("--show loses nothing side by side", async () => {
    const rows = (await lesson([name, "--show"], 400)).split("\n").filter((line) => line.includes(" │"))
    const column = (side) => squeeze(rows.map((row) => row.split("│")[side]).join(""))
    expect(column(0)).toContain(squeeze(source(name, "Program.hs")))
    const effect = code(name).split("\n\n")
    expect(effect.filter((block) => !column(1).includes(squeeze(block)))).toEqual([])
  })

  it("--help says how to call it, within the terminal's width", async () => {
    const [about, forms] = (await lesson([name, "--help"], 60)).split("Usage:")
    expect(about.split("\n").filter((line) => line.length > 60)).toEqual([])
    expect(squeeze(about)).toContain(squeeze(explanation[0]))
    for (const args of [usage, "--show"]) expect(forms).toContain(`lesson -- ${name} ${args}`.trim())
  })
})

describe("--show", () => {
  it("puts declarations of one name on one line exactly when every line fits", async () => {
    const wide = await lesson(["--show", "timed"], 400)
    const width = Math.max(...wide.split("\n").map((line) => line.length))
    expect(wide).toMatch(/^timed ::.*│ (export )?const timed/m)
    expect(await lesson(["timed", "--show"], width)).toBe(wide)
    expect(await lesson(["timed", "--show"], width - 1)).not.toContain("│")
  })

  it("has each broken program with its compiler's message", async () => {
    const broken = names.filter((name) => readdirSync(join(root, "src/lessons", name)).includes("broken.ts"))
    expect(broken).not.toEqual([])
    for (const name of broken) {
      const shown = await lesson([name, "--show"])
      for (const file of ["Broken.hs", "Broken.hs.txt", "broken.ts", "broken.ts.txt"])
        expect(shown).toContain(source(name, file).trim())
    }
  })
})

describe("arguments", () => {
  it("a lesson's number does as well as its name", async () => {
    expect(await lesson(["1"])).toBe(source("count-dir", "output.txt").trimEnd())
  })

  it.each([
    ["nonesuch", 'lesson: there is no lesson "nonesuch"'],
    ["0 --show", 'lesson: there is no lesson "0"'],
    ["timed 5", "timed: takes no arguments"],
    ["shared-counter 0", "shared-counter: expected PORT FILE"],
    ["todo view DIR/gone", "todo: DIR/gone: no such file or directory"],
    ["typed-read DIR/shape", "typed-read: DIR/shape: line 2 is not a list of edges"],
    ["deferred-downloads DIR/shape", "text before the root element at line 1"],
    ["gtp-session 70000", 'gtp-session: "70000" is not a port']
  ])("%s is one line that names the cause", async (line, message) => {
    const folder = temporary()
    writeFileSync(join(folder, "shape"), "3\n[0,1]\n")
    const said = await lesson(line.split(" ").map((word) => word.replace("DIR", folder)))
    expect(said.split("\n")).toEqual([expect.stringContaining(message.replace("DIR", folder))])
  })
})

describe("the process", () => {
  /** Starts the runner as npm does: in the package's folder, with the user's in `INIT_CWD`. */
  const start = (args) => {
    const sandbox = temporary()
    const [here, temp] = [join(sandbox, "here"), join(sandbox, "temp")]
    for (const folder of [here, temp]) mkdirSync(folder)
    writeFileSync(join(here, "list"), "a\n")
    const env = { ...process.env, INIT_CWD: here, TMPDIR: temp, COLUMNS: "" }
    const child = spawn(process.execPath, ["src/course/lesson.ts", ...args], { cwd: root, env })
    const closed = once(child, "close").then(([code]) => code)
    onTestFinished(() => void child.kill("SIGKILL"))
    return { child, closed, here, temp }
  }

  it("takes paths from where the user stands, and leaves later flags to the lesson", async () => {
    const { closed, here } = start(["todo", "add", "list", "b", "--show"])
    expect([await closed, readFileSync(join(here, "list"), "utf8")]).toEqual([0, "a\nb --show\n"])
  })

  it("stacks the programs into a pipe", async () => {
    expect(await text(start(["timed", "--show"]).child.stdout)).toBe(`${await lesson(["timed", "--show"])}\n`)
  })

  it("complains on stderr with exit 2, and ends on Ctrl-C", async () => {
    const first = start(["gtp-session", "0", "internet"])
    const [, port] = /127\.0\.0\.1:(\d+)/.exec(await once(first.child.stdout, "data"))
    const second = start(["gtp-session", port, "internet"])
    expect(await text(second.child.stderr)).toMatch(/^gtp-session: .*EADDRINUSE.*\n$/)
    first.child.kill("SIGINT")
    expect([await first.closed, await second.closed]).toEqual([130, 2])
  })

  it("ends quietly on a closed pipe, and still cleans up", async () => {
    const { child, closed, temp } = start(["todo"])
    child.stdout.destroy()
    expect([await text(child.stderr), await closed, readdirSync(temp)]).toEqual(["", 0, []])
  })
})
