/**
 * Type-checks and runs the examples in the library's doc comments.
 *
 * An example is the line `**Example**` and a fenced `ts` block, in the doc comment of an export or a member:
 *
 *     **Example**
 *
 *     ```ts
 *     import { Effect } from "effect"
 *     import { Writer } from "treetell"
 *
 *     class Steps extends Writer.Service<Steps, string>()("app/Steps") {}
 *
 *     const log = await Effect.runPromise(Steps.exec(Steps.tell("started")))
 *     console.log(log) // => ["started"]
 *     ```
 *
 * - The block is a whole module. It imports from "effect", "treetell" or their subpaths, and may use `await`.
 * - Each `// => text` comment stands for one printed line. Together, in order, they must be all that the example
 *   prints with `console.log` or `Console.log`. When a statement prints several lines, or the comment does not fit
 *   beside it, put the comments on lines of their own below it.
 * - A value prints as in Node, but on one line and to any depth. The kind of quotation mark does not matter, nor
 *   does the amount of white space, so `["a"]` matches `[ 'a' ]`.
 * - All examples run in this process, in an empty temporary folder. Each must end what it starts.
 *
 * A file's opening comment is not searched, because an editor does not show it. To run the examples of one module:
 * `npm test -- test/package/examples.test.ts -t Walk.ts`. Add `|compile` to the pattern to check the types too.
 */
import { afterAll, beforeAll, expect, it, vi } from "@effect/vitest"
import { spawnSync } from "node:child_process"
import { globSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { formatWithOptions } from "node:util"
import { repository } from "./project.ts"

const read = (path) => readFileSync(join(repository, path), "utf8")

/** The examples of one source file, each named for the line that it starts on. */
const examplesOf = (path) => {
  const source = read(path)
  const headerEnd = source.startsWith("/**") ? source.indexOf("*/") : 0
  return Array.from(source.matchAll(/^ *\* ```ts\n(.*?)^ *\* ```$/gms))
    .filter(({ index }) => index > headerEnd)
    .map(({ 1: block, index }) => [
      `${path}:${source.slice(0, index).split("\n").length}`,
      block.replace(/^ *\* ?/gm, "")
    ])
}

const examples = globSync("src/{transformers,disk,walk,text,programs,node}/**/*.ts", { cwd: repository })
  .sort()
  .flatMap(examplesOf)

/** Points each import of the package at its source, so that the examples need no build. */
const importingSources = (code) => {
  const { exports } = JSON.parse(read("package.json"))
  return code.replace(/from "treetell(.*?)"/g, (unchanged, subpath) => {
    const source = exports[`.${subpath}`]?.replace(/^\.\/dist(.*)\.js$/, "src$1.ts")
    return source ? `from ${JSON.stringify(join(repository, source))}` : unchanged
  })
}

const normalize = (line) =>
  line
    .replaceAll("'", '"')
    .replace(/\s+/g, " ")
    .replace(/(?<=[[{]) | (?=[\]}])/g, "")
    .trim()

let folder
const fileOf = (name) => join(folder, `${name.replace(/\W/g, "-")}.ts`)

beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), "treetell-examples-"))
  symlinkSync(join(repository, "node_modules"), join(folder, "node_modules"))
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }')
  for (const [name, code] of examples) writeFileSync(fileOf(name), importingSources(code))
  mkdirSync(join(folder, "empty"))
  process.chdir(join(folder, "empty"))
})

afterAll(() => {
  process.chdir(repository)
  rmSync(folder, { recursive: true })
})

it("the examples compile", () => {
  const config = {
    extends: join(repository, "tsconfig.json"),
    compilerOptions: { rewriteRelativeImportExtensions: false, allowImportingTsExtensions: true },
    include: ["*.ts"]
  }
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config))
  const tsc = join(repository, "node_modules/typescript/bin/tsc")
  const { status, stdout } = spawnSync(process.execPath, [tsc], { cwd: folder, encoding: "utf8" })
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" })
})

it.for(examples)("%s prints what it says", async ([name, code], { onTestFinished }) => {
  const printed = []
  const log = vi.spyOn(console, "log").mockImplementation((...values) => {
    const text = formatWithOptions({ depth: null, breakLength: Infinity, compact: true }, ...values)
    printed.push(...text.split("\n"))
  })
  onTestFinished(() => log.mockRestore())
  await import(fileOf(name))

  const expected = Array.from(code.matchAll(/\/\/ =>(.*)/g), ([, line]) => line)
  expect(expected, "An example shows its result in a `// =>` comment").not.toEqual([])
  expect(printed.map(normalize)).toEqual(expected.map(normalize))
})
