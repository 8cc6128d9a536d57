/**
 * Checks the course against the compilers. Each Haskell program must print its `output.txt`, also as the file that
 * the Copy button gives. `Broken.hs` and `broken.ts` must be refused with the messages in their `.txt` files.
 *
 *     npm run check:haskell [-- [--record] [NAME...]]
 *
 * NAME is a lesson, `primer`, `skipping`, `path/STEP` or `exercises/NAME`. `--record` rewrites the text files.
 */
import * as NodeRuntime from "@effect/platform-node/NodeRuntime"
import * as NodeServices from "@effect/platform-node/NodeServices"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import { identity } from "effect/Function"
import { availableParallelism } from "node:os"
import { basename, join } from "node:path"
import { root } from "../src/course/library.ts"
import { steps } from "../src/course/path/index.ts"
import { readSource } from "../src/course/read.ts"
import { standalone } from "../src/course/standalone.ts"
import * as Exercises from "../src/exercises/index.ts"
import { trees } from "../src/exercises/trees.ts"
import { names } from "../src/lessons/index.ts"
import { blamedLines, ghcRefusal, recordedGhc, tscRefusal } from "./haskell/broken.ts"
import { Failed, lessons, run, runghc } from "./haskell/runghc.ts"

const args = process.argv.slice(2)
const record = args.includes("--record")
const chosen = args.filter((arg) => arg !== "--record")

const inCourse = ["primer", "skipping", ...[...steps, "six-orders"].map((step) => `path/${step}`)]

/** The folder of each program, from the root of the repository. */
const folders = new Map([
  ...names.map((name) => [name, `src/lessons/${name}`] as const),
  ...inCourse.map((name) => [name, `src/course/${name}`] as const),
  ...Exercises.names.map((name) => [`exercises/${name}`, `src/exercises/${name}`] as const)
])

const searchPath = ["src/lessons", "src/course/path", "src/exercises"].map(
  (folder) => `-i${join(root, folder)}`
)

/** The exercises' trees, as Haskell's `read` takes them. */
const treesArgument = (() => {
  const quote = (text: string) => `"${text.replaceAll(/[^\w ./]/g, (byte) => `\\${byte.charCodeAt(0)}\\&`)}"`
  const rows = trees.map(({ files, locked, name }) => {
    const pairs = Object.entries(files).map((pair) => `(${pair.map(quote).join()})`)
    return `(${quote(name)},[${pairs.join()}],[${locked.map(quote).join()}])`
  })
  return `[${rows.join()}]`
})()

const firstDifference = (expected: string, actual: string) => {
  const [left, right] = [expected.split("\n"), actual.split("\n")]
  const found = left.findIndex((line, index) => line !== right[index])
  const at = found < 0 ? left.length : found
  const quote = (line: string | undefined) => JSON.stringify(line) ?? "nothing"
  return `line ${at + 1} differs\n  recorded: ${quote(left[at])}\n  now:      ${quote(right[at])}`
}

/** Records `actual` in `file`, or compares the two. `part` picks what is compared. */
const compareWith = Effect.fnUntraced(function* (file: string, actual: string, part = identity<string>) {
  const fs = yield* FileSystem.FileSystem
  if (record) return yield* fs.writeFileString(file, actual)
  const [before, now] = [part(yield* fs.readFileString(file)), part(actual)]
  if (before !== now)
    return yield* new Failed({ message: `${basename(file)}: ${firstDifference(before, now)}` })
})

const checkBroken = Effect.fnUntraced(function* (folder: string, ghc: string) {
  const fs = yield* FileSystem.FileSystem
  const files = yield* fs.readDirectory(folder)
  if (!files.some((file) => /^broken\./i.test(file))) return
  const missing = ["Broken.hs", "broken.ts"].find((file) => !files.includes(file))
  if (missing) return yield* new Failed({ message: `${missing} is missing: a broken program comes in both` })
  if (record && ghc !== recordedGhc)
    return yield* new Failed({ message: `messages are recorded with GHC ${recordedGhc}, and this is ${ghc}` })
  const part = ghc === recordedGhc ? identity : blamedLines
  yield* compareWith(join(folder, "Broken.hs.txt"), yield* ghcRefusal(folder), part)
  yield* compareWith(join(folder, "broken.ts.txt"), yield* tscRefusal(folder))
})

/** What the Copy button gives must run with nothing beside it. */
const checkCopy = Effect.fnUntraced(function* (program: string, output: string) {
  const fs = yield* FileSystem.FileSystem
  const { name, text } = yield* standalone(yield* readSource(program), "copy")
  const file = join(yield* fs.makeTempDirectoryScoped({ prefix: "treetell-" }), name)
  yield* fs.writeFileString(file, text)
  const printed = yield* runghc([file])
  if (printed !== output)
    return yield* new Failed({ message: `its copy: ${firstDifference(output, printed)}` })
}, Effect.scoped)

const check = Effect.fnUntraced(function* (name: string, ghc: string) {
  const folder = folders.get(name)
  if (folder === undefined) return yield* new Failed({ message: "there is no such program" })
  const isExercise = name.startsWith("exercises/")
  const program = `${folder}/Program.hs`
  const output = yield* runghc([...searchPath, join(root, program), ...(isExercise ? [treesArgument] : [])])
  yield* compareWith(join(root, folder, "output.txt"), output)
  if (!isExercise) yield* checkCopy(program, output)
  yield* checkBroken(join(root, folder), ghc)
})

const fail = (message: string) =>
  Effect.suspend(() => {
    process.exitCode = 1
    return Console.error(message)
  })

const main = Effect.gen(function* () {
  const ghc = (yield* run("ghc", ["--numeric-version"], lessons)).stdout.trim()
  if (ghc !== recordedGhc)
    yield* Console.log(`GHC ${ghc} is not ${recordedGhc}: only the line numbers of its errors are compared`)
  yield* Effect.forEach(
    chosen.length > 0 ? chosen : folders.keys(),
    (name) =>
      Effect.matchEffect(check(name, ghc), {
        onSuccess: () => Console.log(`${record ? "recorded" : "ok"} ${name}`),
        onFailure: (error) => fail(`FAILED ${name}: ${error.message}`)
      }),
    { concurrency: availableParallelism() }
  )
}).pipe(Effect.catch((error) => fail(`ghc does not run, so install it: ${error.message}`)))

NodeRuntime.runMain(Effect.provide(main, NodeServices.layer))
