/**
 * Runs each lesson's Haskell twin from an empty folder, and fails if it does not print `output.txt`.
 *
 *     npm run check:haskell [-- [--record] [NAME...]]
 *
 * `--record` rewrites `output.txt` with what the twin printed.
 */
import * as NodeRuntime from "@effect/platform-node/NodeRuntime"
import * as NodeServices from "@effect/platform-node/NodeServices"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import { availableParallelism } from "node:os"
import { join } from "node:path"
import { names } from "../src/lessons/index.ts"
import { Failed, lessons, runghc } from "./haskell/runghc.ts"

const args = process.argv.slice(2)
const record = args.includes("--record")
const chosen = args.filter((arg) => arg !== "--record")

const firstDifference = (expected: string, actual: string) => {
  const [left, right] = [expected.split("\n"), actual.split("\n")]
  const found = left.findIndex((line, index) => line !== right[index])
  const at = found < 0 ? left.length : found
  const quote = (line: string | undefined) => JSON.stringify(line) ?? "nothing"
  return `line ${at + 1} differs\n  output.txt: ${quote(left[at])}\n  Program.hs: ${quote(right[at])}`
}

const check = Effect.fnUntraced(function* (name: string) {
  if (!names.includes(name)) return yield* new Failed({ message: "there is no such lesson" })
  const fs = yield* FileSystem.FileSystem
  const file = join(lessons, name, "output.txt")
  const actual = yield* runghc([`-i${lessons}`, join(lessons, name, "Program.hs")])
  if (record) return yield* fs.writeFileString(file, actual)
  const expected = yield* fs.readFileString(file)
  if (actual !== expected) return yield* new Failed({ message: firstDifference(expected, actual) })
})

const fail = (message: string) =>
  Effect.suspend(() => {
    process.exitCode = 1
    return Console.error(message)
  })

const main = Effect.gen(function* () {
  if (yield* Effect.isFailure(runghc(["--version"]))) return yield* fail("runghc does not run: install ghc")
  yield* Effect.forEach(
    chosen.length > 0 ? chosen : names,
    (name) =>
      Effect.matchEffect(check(name), {
        onSuccess: () => Console.log(`${record ? "recorded" : "ok"} ${name}`),
        onFailure: (error) => fail(`FAILED ${name}: ${error.message}`)
      }),
    { concurrency: availableParallelism() }
  )
})

NodeRuntime.runMain(Effect.provide(main, NodeServices.layer))
