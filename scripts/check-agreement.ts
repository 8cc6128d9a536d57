/** Compares the library with Haskell on seeded random input: `countEntries` on trees, and `Writer` with mtl's. */
import * as NodeRuntime from "@effect/platform-node/NodeRuntime"
import * as NodeServices from "@effect/platform-node/NodeServices"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { identity } from "effect/Function"
import * as Random from "effect/Random"
import * as Result from "effect/Result"
import { join } from "node:path"
import { CountEntries, Writer } from "../src/index.ts"
import { Failed, lessons, runghc } from "./haskell/runghc.ts"

const TREES = 40
const PROGRAMS = 2000

const agree = (what: string, haskell: string | undefined, ours: string) =>
  haskell === ours
    ? Effect.void
    : Effect.fail(new Failed({ message: `${what}\n  Haskell: ${haskell}\n  ours:    ${ours}` }))

const writeRandomTree = Effect.fnUntraced(function* (
  folder: string,
  depth: number
): Effect.fn.Return<void, Error, FileSystem> {
  const fs = yield* FileSystem
  const names = yield* Random.shuffle(["a", "a.b", "a b", "B", ".h", "[*]", "é", "\uFF5E", "😀"])
  for (const name of names.slice(0, yield* Random.nextIntBetween(0, 7 - depth))) {
    const path = `${folder}/${name}`
    const kind = yield* Random.choice(["folder", "folder", "file", "..", "gone"] as const)
    if (kind === "folder") yield* Effect.andThen(fs.makeDirectory(path), writeRandomTree(path, depth + 1))
    else yield* kind === "file" ? fs.writeFileString(path, "") : fs.symlink(kind, path)
  }
})

const checkTrees = Effect.gen(function* () {
  const fs = yield* FileSystem
  const roots = yield* Effect.replicateEffect(
    Effect.tap(fs.makeTempDirectoryScoped(), (root) => writeRandomTree(root, 0)),
    TREES
  )
  const args = [
    `-i${lessons}`,
    `-i${lessons}/count-entries`,
    join(import.meta.dirname, "haskell/Count.hs"),
    "0123",
    ...roots
  ]
  const theirs = (yield* runghc(args)).trimEnd().split("\n")
  const { countEntries0, countEntries1, countEntries2, countEntries3 } = CountEntries
  let line = 0
  for (const variant of [countEntries0, countEntries1, countEntries2, countEntries3]) {
    for (const root of roots) {
      for (const { entries, path } of yield* variant(root))
        yield* agree("countEntries", theirs[line++], `${entries}\t${path}`)
    }
  }
  yield* agree("the number of lines", String(theirs.length), String(line))
  yield* Console.log(`ok countEntries 0 to 3 on ${TREES} trees of ${line / 4} directories in all`)
})

class Log extends Writer.Service<Log, number>()("check/Log") {}

type Run = Effect.Effect<number, number, Log>

/**
 * One program, both as `Mtl.hs` reads it and as an effect. `guard` wraps each branch whose failure is caught, and so
 * decides the order of the transformers. `onCensoredFailure` runs when an effect fails under `censor`.
 */
interface Program {
  readonly haskell: string
  readonly run: (guard: (branch: Run) => Run, onCensoredFailure: Effect.Effect<void>) => Run
}

const REWRITES = [
  ["Reverse", (log: ReadonlyArray<number>) => log.toReversed()],
  ["Evens", (log: ReadonlyArray<number>) => log.filter((n) => n % 2 === 0)],
  ["Double", (log: ReadonlyArray<number>) => log.map((n) => n * 2)],
  ["Mark", (log: ReadonlyArray<number>) => [0, ...log]]
] as const

const randomProgram = Effect.fnUntraced(function* (depth: number): Effect.fn.Return<Program> {
  const n = yield* Random.nextIntBetween(1, 9)
  if (depth === 0) {
    return n <= 2
      ? { haskell: `(Throw ${n})`, run: () => Effect.fail(n) }
      : { haskell: `(Tell ${n})`, run: () => Effect.as(Log.tell(n), n) }
  }
  const a = yield* randomProgram(depth - 1)
  const b = yield* randomProgram(yield* Random.nextIntBetween(0, depth - 1))
  const [name, f] = yield* Random.choice(REWRITES)
  const then: Program = {
    haskell: `(Then ${a.haskell} ${b.haskell})`,
    run: (...hooks) => Effect.zipWith(a.run(...hooks), b.run(...hooks), (x, y) => x + y)
  }
  const choices: readonly [Program, ...Array<Program>] = [
    then,
    then,
    {
      haskell: `(Catch ${a.haskell} ${b.haskell})`,
      run: (guard, onFailure) =>
        Effect.catch(guard(a.run(guard, onFailure)), (e) => Effect.map(b.run(guard, onFailure), (x) => x + e))
    },
    {
      haskell: `(Listen ${a.haskell})`,
      run: (...hooks) =>
        Effect.map(Log.listen(a.run(...hooks)), ([x, heard]) =>
          heard.reduce((sum, n, i) => sum + n * (i + 1), x)
        )
    },
    {
      haskell: `(Censor ${name} ${a.haskell})`,
      run: (guard, onFailure) =>
        Log.censor(
          Effect.onError(a.run(guard, onFailure), () => onFailure),
          f
        )
    },
    {
      haskell: `(Pass ${name} ${a.haskell})`,
      run: (...hooks) => Log.pass(Effect.map(a.run(...hooks), (x) => [x, f] as const))
    }
  ]
  return yield* Random.choice(choices)
})

const checkWriter = Effect.gen(function* () {
  const fs = yield* FileSystem
  const programs = yield* Effect.replicateEffect(
    Effect.flatMap(Random.nextIntBetween(1, 6), randomProgram),
    PROGRAMS
  )
  const file = yield* fs.makeTempFileScoped()
  yield* fs.writeFileString(file, programs.map(({ haskell }) => haskell).join("\n"))
  const theirs = (yield* runghc([join(import.meta.dirname, "haskell/Mtl.hs"), file])).split("\n")
  let leaks = 0
  for (const [index, { haskell, run }] of programs.entries()) {
    const [writerOverExcept, exceptOverWriter, censoringFailures] = theirs.slice(index * 3)
    const dropping = yield* Effect.match(Log.run(run(Log.transactional, Effect.void)), {
      onFailure: (e) => `Left ${e}`,
      onSuccess: ([x, log]) => `Right (${x},[${log.join()}])`
    })
    yield* agree(`WriterT over Except: ${haskell}`, writerOverExcept, dropping)

    let censoredFailure = false
    const [result, log] = yield* Log.run(
      Effect.result(
        run(
          identity,
          Effect.sync(() => void (censoredFailure = true))
        )
      )
    )
    const keeping = `(${Result.isSuccess(result) ? `Right ${result.success}` : `Left ${result.failure}`},[${log.join()}])`
    yield* agree(
      `ExceptT over Writer: ${haskell}`,
      censoredFailure ? censoringFailures : exceptOverWriter,
      keeping
    )
    if (keeping !== exceptOverWriter) leaks++
  }
  yield* Console.log(
    `ok Writer on ${PROGRAMS} programs in both orders; mtl's censor leaked on failure in ${leaks}`
  )
})

NodeRuntime.runMain(
  Effect.andThen(checkTrees, checkWriter).pipe(
    Effect.scoped,
    Random.withSeed(1),
    Effect.provide(NodeServices.layer)
  )
)
