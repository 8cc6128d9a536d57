/**
 * Puts every exercise through the checker, and runs every file that a Copy button gives.
 *
 *     npm run check:exercises [-- NAME...]
 *
 * The checker has TypeScript 5.9. `check:types` compiles the same solutions with TypeScript 7.
 */
import * as NodeServices from "@effect/platform-node/NodeServices"
import * as Effect from "effect/Effect"
import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import { mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { isImportable } from "../src/course/compiler/packages.ts"
import { makeCompiler } from "../src/course/compiler/compiler.ts"
import { repository } from "../src/course/compiler/repository.ts"
import { root } from "../src/course/library.ts"
import { readLessons, readPrograms } from "../src/course/read.ts"
import { type Exercise, readSteps } from "../src/course/readSteps.ts"
import { runnable, type Standalone, standalone } from "../src/course/standalone.ts"
import { checkInNode } from "../src/course/terminal/checker.ts"

const compiler = makeCompiler(repository)

/** The solution with each of its functions replaced by one that has the right type, and prints what GHC printed. */
const printingOnly = ({ output, solution }: Exercise) => {
  const print = `console.log(${JSON.stringify(output)})`
  const fake = (name: string) =>
    `export const ${name}: typeof real${name} = () => Effect.sync(() => { ${print}; return JSON.parse("0") })`
  const names = Array.from(solution.matchAll(/^export const (\w+)/gm), ([, name = ""]) => name)
  const renamed = solution.replaceAll(new RegExp(`(?<![".\\w])(${names.join("|")})\\b`, "g"), "real$1")
  return [renamed.replaceAll("export const", "const"), print, ...names.map(fake)].join("\n")
}

const checkExercise = async (exercise: Exercise) => {
  const { modules, output, solution, start } = exercise
  const findings = async (answer: string) => {
    const verdict = await checkInNode(answer, exercise)
    return verdict.findings.map(({ detail = "", message }) => `${message}\n${detail}`).join("\n")
  }
  assert.equal(await findings(solution), "", "the solution fails")
  assert.deepEqual(compiler.problems(solution), [], "the solution has a warning")
  assert.match(await findings(start), /should|differs/, "the starter must compile, and then fail")
  assert.match(await findings(`${solution}\nconst unchecked = 0 as any`), /`any` turns/)
  assert.match(await findings(`// @ts-nocheck\n${solution}`), /@ts-nocheck/)
  assert.notEqual(await findings(`${start}\nconsole.log(${JSON.stringify(output)})`), "", "printing passes")
  if (modules.length > 0) assert.match(await findings(printingOnly(exercise)), /differs/)
}

/** It is saved inside the repository, as the page tells the reader to do, so that "treetell" is the built package. */
const checkCopy = ({ name, packages, text }: Standalone, output: string) => {
  if (packages.every(isImportable)) assert.deepEqual(compiler.problems(text), [], "the editor objects to it")
  const folder = mkdtempSync(join(root, "dist/copy-"))
  try {
    writeFileSync(join(folder, name), text)
    assert.equal(execFileSync(process.execPath, [name], { cwd: folder, encoding: "utf8" }).trimEnd(), output)
  } finally {
    rmSync(folder, { recursive: true })
  }
}

const checks = await Effect.gen(function* () {
  const steps = yield* readSteps
  const programs = [
    ...steps,
    { ...(yield* readPrograms("src/course/primer")), name: "primer" },
    ...(yield* readLessons).map((lesson) => ({ ...lesson, effect: runnable(lesson) }))
  ]
  const copies = yield* Effect.forEach(programs, ({ effect, name, output }) =>
    Effect.map(standalone(effect, name), (copy) => ({
      name,
      what: "the copy of",
      run: async () => checkCopy(copy, output)
    }))
  )
  const exercises = steps
    .flatMap((step) => step.exercises)
    .map((exercise) => ({ name: exercise.name, what: "the exercise", run: () => checkExercise(exercise) }))
  return [...exercises, ...copies]
}).pipe(Effect.provide(NodeServices.layer), Effect.runPromise)

const chosen = process.argv.slice(2)
for (const { name, run, what } of checks) {
  if (chosen.length > 0 && !chosen.includes(name)) continue
  try {
    await run()
    console.log(`ok ${what} ${name}`)
  } catch (error) {
    process.exitCode = 1
    console.error(`FAILED ${what} ${name}: ${String(error)}`)
  }
}
