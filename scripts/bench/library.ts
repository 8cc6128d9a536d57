/** Measures the library within this process. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Layer from "effect/Layer"
import * as Ref from "effect/Ref"
import * as Stream from "effect/Stream"
import { mkdirSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { monitorEventLoopDelay } from "node:perf_hooks"
import { setTimeout } from "node:timers/promises"
import { setFlagsFromString } from "node:v8"
import { runInNewContext } from "node:vm"
import { CountEntries, Find, Watch, Writer } from "../../src/index.ts"
import { TunedFileSystem, WorkerScanner } from "../../src/node/index.ts"
import { against, type Bench, check, makeTree, median } from "./measure.ts"

setFlagsFromString("--expose-gc")
const collectGarbage: () => void = runInNewContext("gc")

const seconds = async (effect: Effect.Effect<unknown>) => {
  collectGarbage()
  const start = performance.now()
  await Effect.runPromise(effect)
  return (performance.now() - start) / 1000
}

class Log extends Writer.Service<Log, number>()("bench/Log") {}

const repeat = Effect.fnUntraced(function* <R>(
  times: number,
  step: (n: number) => Effect.Effect<void, never, R>
) {
  for (let n = 0; n < times; n++) yield* step(n)
})

export const writer = async ({ runs }: Bench): Promise<void> => {
  const tells = (times: number) =>
    Effect.map(Log.exec(repeat(times, Log.tell)), (log) => check(log.length === times, "the log is short"))
  const updates = Effect.flatMap(Ref.make(0), (ref) => repeat(1e6, (n) => Ref.update(ref, (sum) => sum + n)))
  const rounds: Array<readonly [number, number, number]> = []
  for (let round = 0; round <= runs; round++)
    rounds.push([await seconds(tells(1e6)), await seconds(updates), await seconds(tells(1e7))])
  const column = (index: 0 | 1 | 2) => median(rounds.slice(1).map((round) => round[index]))
  console.log(
    `1,000,000 tells ${column(0).toFixed(3)} s, as many Ref.updates ${column(1).toFixed(3)} s: ratio ${against(column(0) / column(1), 2.5)}`
  )
  console.log(`10,000,000 tells ${column(2).toFixed(3)} s: ratio ${against(column(2) / column(0), 12)}`)
}

const tuned = Layer.merge(TunedFileSystem.layer, WorkerScanner.layer)

export const loop = async ({ largeTree, runs, scratch }: Bench): Promise<void> => {
  const tree = largeTree()
  const flat = join(scratch, "flat")
  mkdirSync(flat)
  for (let n = 0; n < 200_000; n++) writeFileSync(join(flat, String(n)), "")
  const count = (root: string) => Stream.runDrain(CountEntries.stream(root))
  const jobs: ReadonlyArray<readonly [string, Effect.Effect<void, Error>]> = [
    ["count", Effect.provide(count(tree), tuned)],
    [
      "find",
      Effect.provide(
        Stream.runDrain(Find.findInFolder(tree, "return", { onError: () => Effect.void })),
        tuned
      )
    ],
    ["count of 200,000 in one folder", Effect.provide(count(flat), tuned)],
    ["the same on the stock layer", Effect.provide(count(flat), NodeFileSystem.layer)]
  ]
  for (const [name, job] of jobs) {
    const longest = []
    for (let round = 0; round <= runs; round++) {
      const delay = monitorEventLoopDelay({ resolution: 1 })
      delay.enable()
      await setTimeout(5)
      await Effect.runPromise(job)
      await setTimeout(5)
      delay.disable()
      if (round > 0) longest.push(delay.max / 1e6)
    }
    console.log(
      `${name}: longest hold of the event loop, ms ${against(median(longest), 20, 0)}, worst run ${Math.max(...longest).toFixed(0)}`
    )
  }
  rmSync(flat, { recursive: true })
}

export const watch = async ({ scratch }: Bench): Promise<void> => {
  const [PASSES, CHURN] = [1000, 100]
  const root = makeTree(join(scratch, "watched"), 10_000 - CHURN, 2)
  const heaps: Array<number> = []
  let [passes, delivered] = [0, 0]

  // Before each pass, 100 files are replaced by 100 with new names.
  const churn = Effect.sync(() => {
    if (passes > 0 && passes % 100 === 0) {
      collectGarbage()
      heaps.push(process.memoryUsage().heapUsed / 1e6)
    }
    for (let n = 0; n < CHURN; n++) {
      rmSync(join(root, `${passes - 1}-${n}`), { force: true })
      writeFileSync(join(root, `${passes}-${n}`), "")
    }
    return passes++ === PASSES
  })

  await Effect.gen(function* () {
    const fs = yield* FileSystem
    const over = yield* Deferred.make<void>()
    const caughtUp = Effect.repeat(Effect.yieldNow, {
      until: () => passes === 0 || delivered >= 10_000 + (passes - 1) * CHURN
    })
    const eachPass = Effect.flatMap(Effect.andThen(caughtUp, churn), (last) =>
      last ? Effect.andThen(Deferred.succeed(over, undefined), Effect.never) : Effect.void
    )
    const watching = Watch.watch([{ root }], () => Effect.sync(() => delivered++), {
      interval: "1 milli",
      settle: 0
    })
    // The root is listed once at the start, and then once in each pass.
    let started = false
    const readDirectoryEntries = (path: string) =>
      Effect.andThen(
        Effect.suspend(() =>
          path !== root ? Effect.void : started ? eachPass : Effect.sync(() => (started = true))
        ),
        fs.readDirectoryEntries(path)
      )
    yield* Effect.raceFirst(
      Effect.provideService(watching, FileSystem, { ...fs, readDirectoryEntries }),
      Deferred.await(over)
    )
  }).pipe(Effect.provide(TunedFileSystem.layer), Effect.runPromise)

  check(delivered === 10_000 - CHURN + PASSES * CHURN, `${delivered} deliveries`)
  console.log(
    `${delivered} deliveries; heap MB after each 100 passes: ${heaps.map((mb) => mb.toFixed(1)).join(" ")}`
  )
  rmSync(root, { recursive: true })
}
