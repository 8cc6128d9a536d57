/**
 * Replays of programs that depend on their fiber, their scheduler, a cache or the clock. `inTime` runs an effect on a
 * simulated clock.
 */
import { describe, expect, it } from "@effect/vitest"
import { Cache, Duration, Effect, Fiber, Queue, Schedule, Scheduler, Schema, TxReentrantLock } from "effect"
import { TestClock } from "effect/testing"
import * as Replay from "../../src/transformers/Replay.ts"
import { inTime } from "./support.ts"

let rolls = 0
const next = Effect.sync(() => ++rolls)
const roll = Replay.sample(next, "die", Schema.Int)
/** Later rolls tend to end sooner, so fibers overtake each other. */
const slowRoll = Replay.sample(
  Effect.tap(next, (n) => Effect.sleep(9 - (n % 4) * 2)),
  "die",
  Schema.Int
)
const forFiveItems = (f, concurrency = 3) => Effect.forEach([0, 1, 2, 3, 4], f, { concurrency })

const expectSameReplay = Effect.fnUntraced(function* (program) {
  const [first, again] = yield* Replay.record(program)
  expect(yield* again).toEqual(first)
})

/** Three workers that wait, take an item and roll for it. The waits decide who gets which item. */
const pool = Effect.fnUntraced(function* (wait) {
  const items = yield* Queue.unbounded()
  yield* Queue.offerAll(items, ["a", "b", "c", "d", "e", "f"])
  const job = Effect.andThen(wait, Effect.all([Queue.take(items), roll]))
  return yield* Effect.replicateEffect(Effect.replicateEffect(job, 2), 3, { concurrency: 3 })
})

/** Lengths of time that differ from one run of `pool` to the next. */
const unevenMillis = () => {
  let calls = 0
  return () => [9, 5, 1, 3, 7][calls++ % 5]
}

it.effect("a reentrant lock that the caller holds lets the program in, also in a nested record", () =>
  Effect.gen(function* () {
    const lock = yield* TxReentrantLock.make()
    const locked = (effect) => TxReentrantLock.withWriteLock(lock, effect)
    yield* inTime(locked(expectSameReplay(locked(expectSameReplay(locked(roll))))))
  })
)

it.live("a fiber that a promise wakes waits for its turn", () => {
  const millis = unevenMillis()
  return expectSameReplay(pool(Effect.promise(() => new Promise((resolve) => setTimeout(resolve, millis())))))
})

it.live("a fiber whose queue a callback fills waits for its turn", () => {
  const millis = [1, 30, 30, 1]
  const event = Effect.flatMap(Queue.unbounded(), (queue) => {
    setTimeout(() => Queue.offerUnsafe(queue, "event"), millis.shift())
    return Queue.take(queue)
  })
  return expectSameReplay(Effect.replicateEffect(Effect.andThen(event, roll), 2, { concurrency: 2 }))
})

it.effect("a program may move the test clock itself", () =>
  expectSameReplay(
    Effect.gen(function* () {
      const fiber = yield* Effect.forkChild(Effect.delay(roll, 5))
      yield* TestClock.adjust(5)
      expect(fiber.pollUnsafe()).toBeDefined()
    })
  )
)

describe("under PreventSchedulerYield", () => {
  const prevent = Effect.provideService(Scheduler.PreventSchedulerYield, true)
  const sleeps = () => {
    const millis = unevenMillis()
    return Effect.suspend(() => Effect.sleep(millis()))
  }

  it.effect.each([
    ["around record", () => prevent(expectSameReplay(forFiveItems(() => slowRoll)))],
    ["inside the program", () => expectSameReplay(prevent(forFiveItems(() => slowRoll)))],
    ["with sleeps that end in another order", () => expectSameReplay(prevent(pool(sleeps())))]
  ])("each fiber gets its own samples: %s", ([, test]) => inTime(test()))

  it.effect("a long program does not yield", () =>
    Effect.gen(function* () {
      const other = yield* Effect.forkChild(Effect.void)
      const program = Effect.map(Effect.replicateEffect(next, 10_000), () => other.pollUnsafe())
      expect((yield* prevent(Replay.record(program)))[0]).toBeUndefined()
    })
  )

  it.live("promises that cannot be held back give a Mismatch, and not another fiber's sample", () =>
    Effect.gen(function* () {
      const millis = [1, 30, 30, 1]
      const wait = Effect.promise(() => new Promise((resolve) => setTimeout(resolve, millis.shift())))
      const program = prevent(Effect.replicateEffect(Effect.andThen(wait, roll), 2, { concurrency: 2 }))
      const [, again] = yield* Replay.record(program)
      expect(yield* Effect.flip(again)).toMatchObject({ _tag: "Mismatch", ambiguous: true })
    })
  )
})

describe("with a cache that is warm in the replay", () => {
  it.effect.each([
    ["before each roll", (load) => forFiveItems(() => Effect.andThen(load, roll))],
    [
      "before rolls that overlap",
      (load) => forFiveItems(() => Effect.andThen(load, Effect.all([slowRoll, slowRoll])))
    ],
    ["before a timeout", (load) => forFiveItems(() => Effect.andThen(load, Effect.timeout(slowRoll, 99)))],
    [
      "before the forks",
      (load) =>
        Effect.andThen(
          load,
          forFiveItems(() => slowRoll)
        )
    ],
    ["in a pool", pool],
    [
      "after a first roll",
      (load) =>
        Effect.timeout(
          Effect.andThen(
            roll,
            forFiveItems(() => Effect.andThen(load, roll))
          ),
          99
        )
    ],
    [
      "in fibers that are joined later",
      (load) =>
        Effect.flatMap(
          forFiveItems(() => Effect.forkChild(Effect.andThen(load, roll)), 1),
          Fiber.joinAll
        )
    ]
  ])("each fiber gets its own samples: %s", ([, program]) =>
    Effect.flatMap(Effect.cached(Effect.sleep(5)), (load) => inTime(expectSameReplay(program(load))))
  )

  it.effect("a cached value that needs no wait does not shift the later fibers", () =>
    Effect.flatMap(Effect.cached(next), (load) =>
      expectSameReplay(
        Effect.andThen(
          load,
          forFiveItems(() => roll)
        )
      )
    )
  )

  it.effect.each([
    ["end in order", (key) => 1 + key, "Success"],
    ["overtake each other", (key) => 9 - key, "Failure"]
  ])("a Cache whose lookups %s", ([, millis, outcome]) =>
    Effect.gen(function* () {
      const cache = yield* Cache.make({ capacity: 9, lookup: (key) => Effect.sleep(millis(key)) })
      const result = yield* inTime(
        Effect.result(expectSameReplay(forFiveItems((key) => Effect.andThen(Cache.get(cache, key), roll), 5)))
      )
      expect(result._tag).toBe(outcome)
    })
  )
})

describe("after a failed sample, a replay sleeps", () => {
  const get = () => {
    let calls = 0
    return Replay.sample(
      Effect.suspend(() => (calls++ ? next : Effect.fail("404"))),
      "get",
      Schema.Int
    )
  }
  const twice = { schedule: Schedule.spaced(100), times: 1 }

  it.effect.each([
    ["for a plain sleep", (get) => Effect.all([Effect.ignore(get), Effect.sleep(100), get]), 100],
    ["for the delay of a repeat", (get) => Effect.repeat(Effect.ignore(get), twice), 100],
    [
      "for a sleep within an attempt",
      (get) =>
        Effect.retry(
          Effect.tapError(get, () => Effect.sleep(7)),
          twice
        ),
      7
    ],
    ["not for the delay of a retry", (get) => Effect.retry(get, twice), 0],
    [
      "nor when the error was wrapped",
      (get) =>
        Effect.retry(
          Effect.mapError(get, (e) => new Error(e)),
          twice
        ),
      0
    ]
  ])("%s", ([, program, millis]) =>
    Effect.gen(function* () {
      const [, again] = yield* inTime(Replay.record(program(get())))
      const [duration] = yield* inTime(Effect.timed(again))
      expect(Duration.toMillis(duration)).toBe(millis)
    })
  )
})
