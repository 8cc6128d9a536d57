/** Seeded random programs that fork, sleep, fail and are interrupted, with quick and slow sinks for their entries. */
import { expect, it } from "@effect/vitest"
import { Clock, Effect, Fiber, Scheduler, Stream } from "effect"
import * as Writer from "../../src/transformers/Writer.ts"
import { dice, inTime, seeds } from "./support.ts"

class Log extends Writer.Service()("test/Log") {}

const steps = (effects) => Effect.all(effects, { discard: true })
const ids = (entries) => entries.map(({ id }) => id)
const ascending = (numbers) => numbers.toSorted((a, b) => a - b)

/**
 * Builds a random program. `features` may include "forks" and "failure". Entries are numbered as the program is built,
 * so a sequential run tells them in ascending order. It returns:
 *
 * - `main`, the program, `joinAll`, which waits for its detached fibers, and `all`, which runs both.
 * - `entryCount`, the number of entries in the program.
 * - `told`, the entries told so far, except the droppable ones: those inside a `transactional` that may fail.
 */
const generate = (seed, ...features) => {
  const { int, pick, some } = dice(seed)
  const told = []
  const forks = []
  let entryCount = 0
  const tell = (droppable) => {
    const numbers = some(1, 3, () => entryCount++)
    return Effect.flatMap(Effect.fiberId, (fiber) => {
      const entries = numbers.map((id) => ({ id, fiber }))
      return Effect.map(Log.tellAll(entries), () => droppable || told.push(...numbers))
    })
  }
  const program = (depth, droppable) => {
    const inner = (drops = droppable) => program(depth - 1, drops)
    const sleep = () => Effect.sleep(int(1, 9))
    if (depth === 0)
      return steps([tell(droppable), pick([sleep(), Effect.yieldNow, Effect.void]), tell(droppable)])
    const kinds = {
      always: [
        () => steps(some(2, 3, () => inner())),
        () =>
          Log.forEach(
            some(2, 4, () => inner()),
            (item) => item,
            { concurrency: pick([1, 2, "unbounded"]) }
          ),
        () => Log.censor(inner(), (entries) => [...entries]),
        () => Log.pass(Effect.as(inner(), [0, (entries) => entries])),
        () => Log.listen(inner()),
        () => Log.transactional(inner(features.includes("failure")))
      ],
      forks: [
        () =>
          Effect.all(
            some(2, 3, () => inner()),
            { concurrency: 2 }
          ),
        () => Effect.map(Effect.forkDetach(inner(), { startImmediately: true }), (fiber) => forks.push(fiber))
      ],
      failure: [
        () => steps([inner(), sleep(), Effect.fail("boom")]),
        () => Effect.ignore(inner()),
        () => Effect.timeoutOption(inner(), int(1, 20))
      ]
    }
    return pick(["always", ...features].flatMap((feature) => kinds[feature]))()
  }
  const joinAll = Effect.suspend(() =>
    forks.length > 0 ? Effect.andThen(Fiber.awaitAll(forks.splice(0)), joinAll) : Effect.void
  )
  // A small budget preempts the fibers at places where they would seldom be.
  const budget = Effect.provideService(Scheduler.MaxOpsBeforeYield, pick([2048, int(5, 40)]))
  const main = budget(Effect.exit(program(int(2, 4), false)))
  return { main, all: Effect.andThen(main, joinAll), joinAll, told, entryCount }
}

const sinks = {
  run: Log.exec,
  stream: (effect) => Stream.runCollect(Stream.tap(Log.stream(effect), () => Effect.sleep(1))),
  slow: (effect) => {
    const got = []
    const sink = Log.layerCallback((entry) =>
      Effect.andThen(
        Effect.sync(() => got.push(entry)),
        Effect.sleep(1 + (entry.id % 3))
      )
    )
    return Effect.as(Effect.provide(effect, sink), got)
  }
}

/** Expects no entry twice, and each fiber's entries in ascending order. */
const expectOrder = (got, seed) => {
  expect(new Set(ids(got)).size, `seed ${seed}`).toBe(got.length)
  for (const entries of Map.groupBy(got, ({ fiber }) => fiber).values())
    expect(ids(entries), `seed ${seed}`).toEqual(ascending(ids(entries)))
}

const forSeeds = (name, test) => it.effect(name, () => Effect.forEach(seeds, Effect.fnUntraced(test)))
const sinkFor = (seed) => Object.values(sinks)[seed % 3]

forSeeds("without forks, every sink gets the log of a sequential run", function* (seed) {
  const { all, entryCount } = generate(seed)
  expect(ids(yield* inTime(sinkFor(seed)(all))), `seed ${seed}`).toEqual([...Array(entryCount).keys()])
})

forSeeds("with forks, every sink gets each entry, and each fiber's in order", function* (seed) {
  const { all, entryCount } = generate(seed, "forks")
  const got = yield* inTime(sinkFor(seed)(all))
  expectOrder(got, seed)
  expect(got.length, `seed ${seed}`).toBe(entryCount)
})

forSeeds(
  "failure and interruption keep the order, and a run loses only what is transactional",
  function* (seed) {
    const { all, told } = generate(seed, "forks", "failure")
    const got = yield* inTime(sinkFor(seed)(all))
    expectOrder(got, seed)
    if (sinkFor(seed) === sinks.run)
      expect(
        told.filter((id) => !ids(got).includes(id)),
        `seed ${seed}`
      ).toEqual([])
  }
)

forSeeds("an interruption takes no time, however slow the sink", function* (seed) {
  const { joinAll, main } = generate(seed, "forks", "failure")
  const limit = 1 + (seed % 30)
  const timed = Effect.gen(function* () {
    const start = yield* Clock.currentTimeMillis
    yield* Effect.timeoutOption(main, limit)
    expect((yield* Clock.currentTimeMillis) - start, `seed ${seed}`).toBeLessThanOrEqual(limit)
    yield* joinAll
  })
  expectOrder(yield* inTime(sinks.slow(timed)), seed)
})
