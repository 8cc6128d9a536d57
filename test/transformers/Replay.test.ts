/** `Replay`: samples, concurrent fibers, failures and mismatches. `inTime` runs an effect on a simulated clock. */
import { describe, expect, it } from "@effect/vitest"
import { Deferred, Duration, Effect, Exit, Fiber, Option, Queue, Schedule, Schema } from "effect"
import { TestClock } from "effect/testing"
import * as Replay from "../../src/transformers/Replay.ts"
import { inTime } from "./support.ts"

const counter = () => {
  let count = 0
  return Effect.sync(() => ++count)
}
const sampleInt = (effect, name = "n") => Replay.sample(effect, name, Schema.Int)
const sampleOne = (name) => sampleInt(Effect.succeed(1), name)
/** A program that runs the first of `runs` the first time, the second the next time, and so on. */
const differentEachRun = (...runs) => Effect.suspend(() => runs.shift())
/** Returns the results of the recording and of the replay. */
const recordAndReplay = (program) =>
  Effect.flatMap(Replay.record(program), ([first, again]) => Effect.map(again, (second) => [first, second]))
/** Records the first of `runs`, and replays the second against that recording. */
const replayAs = (...runs) => Effect.flatMap(Replay.record(differentEachRun(...runs)), ([, again]) => again)

describe("replay", () => {
  it.effect("repeats the samples and reruns the rest", () =>
    Effect.gen(function* () {
      const next = counter()
      const program = Effect.all([sampleInt(next), next, next.pipe(Replay.sample("n", Schema.Int))])
      expect(yield* recordAndReplay(program)).toEqual([
        [1, 2, 3],
        [1, 4, 3]
      ])
    })
  )

  it.effect("can be run again, and concurrently", () =>
    Effect.gen(function* () {
      const step = Effect.tap(sampleInt(counter()), Effect.yieldNow)
      const [, again] = yield* Replay.record(Effect.replicateEffect(step, 2))
      const runs = yield* Effect.replicateEffect(again, 3, { concurrency: 2 })
      expect(runs.flat()).toEqual([1, 2, 1, 2, 1, 2])
    })
  )

  it.effect("each run of record makes its own recording", () =>
    Effect.gen(function* () {
      const recordings = yield* Effect.replicateEffect(Replay.record(sampleInt(counter())), 2)
      expect(yield* Effect.forEach(recordings, ([, again]) => again)).toEqual([1, 2])
    })
  )

  it.effect("undefined is a sample like any other", () =>
    Effect.gen(function* () {
      const next = counter()
      yield* recordAndReplay(Replay.sample(Effect.asVoid(next), "nothing", Schema.Void))
      expect(yield* next).toBe(2)
    })
  )

  it.effect("concurrent samples keep their places, whichever ends first", () =>
    Effect.gen(function* () {
      const slowly = (n) => sampleInt(Effect.delay(Effect.succeed(n), 10 - n))
      const fiber = yield* Effect.forkChild(
        recordAndReplay(Effect.forEach([1, 2, 3], slowly, { concurrency: 3 }))
      )
      yield* TestClock.adjust(10)
      expect((yield* Fiber.join(fiber)).flat()).toEqual([1, 2, 3, 1, 2, 3])
    })
  )

  it.effect("samples of different names may change order", () =>
    Effect.gen(function* () {
      const next = counter()
      const [a, b] = [sampleInt(next, "a"), sampleInt(next, "b")]
      expect(yield* replayAs(Effect.all([a, b]), Effect.all([b, a]))).toEqual([2, 1])
    })
  )

  it.effect("a sample within a sample is part of it", () =>
    Effect.map(recordAndReplay(sampleInt(sampleInt(counter(), "inner"))), (results) =>
      expect(results).toEqual([1, 1])
    )
  )

  it.effect("a nested record keeps its samples to itself", () =>
    Effect.map(recordAndReplay(recordAndReplay(sampleInt(counter()))), (results) =>
      expect(results.flat()).toEqual([1, 1, 2, 2])
    )
  )

  it("runs synchronously, however long the program or a sample", () => {
    const long = Effect.replicateEffect(Effect.yieldNow, 3)
    const program = Effect.replicateEffect(sampleInt(Effect.andThen(long, counter())), 300)
    const [first, second] = Effect.runSync(recordAndReplay(Effect.tap(program, long)))
    expect(second).toEqual(first)
  })

  it.effect("a fiber may outlive its record", () =>
    Effect.gen(function* () {
      const [fiber] = yield* Replay.record(Effect.forkChild(Effect.delay(sampleOne("a"), 5)))
      expect(yield* inTime(Fiber.join(fiber))).toBe(1)
    })
  )

  it.effect("holds many samples", () =>
    Effect.gen(function* () {
      const [first, second] = yield* recordAndReplay(Effect.replicateEffect(sampleInt(counter()), 20_000))
      expect([second.length, second.at(-1)]).toEqual([20_000, first.at(-1)])
    })
  )
})

describe("fibers", () => {
  const get = (url, millis = 5) =>
    Replay.sample(Effect.delay(Effect.succeed(url), millis), "http", Schema.String)
  const unbounded = { concurrency: "unbounded" }
  const forEachUser = (f) => Effect.forEach(["alice", "bob"], f, unbounded)
  /** Waits on a promise, which the test clock cannot see. Each run takes the next of `millis`. */
  const realDelays = (...millis) =>
    Effect.promise(() => new Promise((resolve) => setTimeout(resolve, millis.shift())))
  /** Two workers that each take two items from one queue. */
  const pool = (work) =>
    Effect.gen(function* () {
      const queue = yield* Queue.unbounded()
      yield* Queue.offerAll(queue, ["a", "b", "c", "d"])
      const job = Effect.flatMap(Queue.take(queue), (item) => Effect.map(work(item), (got) => item + got))
      return yield* Effect.replicateEffect(Effect.replicateEffect(job, 2), 2, unbounded)
    })

  it.effect.each([
    [
      "each fiber gets its own",
      forEachUser((user) => Effect.all([get(`${user}/profile`), get(`${user}/balance`)])),
      [
        ["alice/profile", "alice/balance"],
        ["bob/profile", "bob/balance"]
      ]
    ],
    ["a timeout", Effect.timeoutOption(get("x"), 1), Option.none()],
    ["no timeout", Effect.timeoutOption(get("x"), 9), Option.some("x")],
    ["a race with one that never ends", Effect.race(get("slow", Infinity), get("fast")), "fast"],
    ["a race of two steps with one", Effect.race(Effect.andThen(get("a", 1), get("b", 9)), get("c")), "c"],
    ["a race that a sleep wins", Effect.race(get("x"), Effect.as(Effect.sleep(2), "slept")), "slept"],
    ["a fork left waiting", Effect.andThen(Effect.forkChild(get("x", 99)), get("y")), "y"],
    ["a sample in a finalizer", Effect.timeoutOption(Effect.ensuring(get("x"), get("y")), 1), Option.none()],
    [
      "a nested record",
      forEachUser((user) => Effect.map(recordAndReplay(forEachUser(() => get(user))), String)),
      ["alice,alice,alice,alice", "bob,bob,bob,bob"]
    ],
    [
      "a pool of workers",
      pool((item) => get(item, item === "a" ? 7 : 5)),
      [
        ["aa", "dd"],
        ["bb", "cc"]
      ]
    ]
  ])("%s", ([, program, result]) =>
    Effect.map(inTime(recordAndReplay(program)), (results) => expect(results).toEqual([result, result]))
  )

  it.live("promises that settle in another order are taken in the recorded one", () =>
    Effect.gen(function* () {
      const waits = { a: realDelays(1, 30), b: realDelays(30, 1), c: realDelays(1, 1), d: realDelays(1, 1) }
      const [first, second] = yield* recordAndReplay(pool((item) => Effect.tap(get(item, 1), waits[item])))
      expect(second).toEqual(first)
    })
  )

  it.effect("a fiber that spins does not hold up the others", () =>
    Effect.gen(function* () {
      const spin = Effect.forever(Effect.void, { disableYield: true })
      expect(yield* recordAndReplay(Effect.race(spin, sampleInt(Effect.as(Effect.yieldNow, 1))))).toEqual([
        1, 1
      ])
    })
  )

  it.effect("an interruption does not wait for a turn, and finalizers get their samples", () =>
    Effect.gen(function* () {
      const seen = []
      const last = Effect.map(sampleInt(counter(), "last"), (n) => seen.push(n))
      const program = Effect.ensuring(Effect.all([get("x", 9), Effect.sleep(5)], unbounded), last)
      const [, again] = yield* inTime(Replay.record(program))
      yield* Fiber.interrupt(yield* Effect.forkChild(again, { startImmediately: true }))
      expect(seen).toEqual([1, 1])
    })
  )

  describe("when an effect that is not sampled waits differently in the replay", () => {
    const sleepsOnlyFirstTime = () => differentEachRun(Effect.sleep(1), Effect.void)
    const ambiguous = { _tag: "Mismatch", reason: "NotRecorded", ambiguous: true }
    const twice = Effect.all([get("x"), get("y")])

    it.effect.each([
      ["one fiber", (wait) => Effect.andThen(wait, twice)],
      ["one fiber under a timeout", (wait) => Effect.timeout(Effect.andThen(wait, twice), 99)],
      ["one fiber, after others", (wait) => Effect.andThen(Effect.timeout(wait, 99), twice)],
      [
        "before the forks",
        (wait) =>
          Effect.andThen(
            wait,
            forEachUser((user) => get(user))
          )
      ],
      [
        "after the joins",
        (wait) =>
          Effect.tap(
            forEachUser((user) => get(user)),
            Effect.timeout(wait, 99)
          )
      ],
      [
        "fibers with a name each",
        (wait) =>
          forEachUser((user) =>
            Effect.andThen(user === "bob" ? wait : Effect.void, sampleInt(counter(), user))
          )
      ]
    ])("replays: %s", ([, program]) =>
      Effect.map(inTime(recordAndReplay(program(sleepsOnlyFirstTime()))), ([first, second]) =>
        expect(second).toEqual(first)
      )
    )

    it.effect.each([
      [
        "fibers that share a name",
        (wait) => forEachUser((user) => Effect.andThen(user === "bob" ? get("") : wait, get(user)))
      ],
      [
        "a difference after the last sample",
        (wait) => forEachUser((user) => Effect.tap(get(user), user === "bob" ? Effect.void : wait))
      ],
      ["a sample that timed out", (wait) => Effect.timeoutOption(Effect.andThen(wait, get("x")), 3)]
    ])("is a mismatch: %s", ([, program]) =>
      Effect.gen(function* () {
        const error = yield* inTime(Effect.flip(recordAndReplay(program(sleepsOnlyFirstTime()))))
        expect(error).toMatchObject(ambiguous)
        expect(error.message).toContain("another order")
      })
    )

    it.effect("a sample that timed out is a mismatch without its timeout", () =>
      Effect.map(inTime(Effect.flip(replayAs(Effect.timeoutOption(get("x"), 1), get("x")))), (error) =>
        expect(error).toMatchObject(ambiguous)
      )
    )

    it.live("a lock outside the program, taken in another order, is no deadlock", () =>
      Effect.gen(function* () {
        // Alice wakes first when recorded. In the replay she cannot, until Bob has had his turn.
        const bobRan = yield* Deferred.make()
        const alice = differentEachRun(Effect.yieldNow, Deferred.await(bobRan))
        const bob = Effect.andThen(
          Effect.yieldNow,
          differentEachRun(Effect.void, Deferred.succeed(bobRan, true))
        )
        const program = forEachUser((user) => Effect.andThen(user === "bob" ? bob : alice, get(user, 1)))
        expect(yield* Effect.flip(recordAndReplay(program))).toMatchObject(ambiguous)
      })
    )
  })
})

describe("failure", () => {
  it.effect("a failed first run fails record", () =>
    Effect.map(Effect.flip(Replay.record(sampleInt(Effect.fail("boom")))), (error) =>
      expect(error).toBe("boom")
    )
  )

  it.effect("a replay's own failure is not taken for unused samples", () =>
    Effect.map(Effect.flip(replayAs(sampleOne("a"), Effect.fail("boom"))), (error) =>
      expect(error).toBe("boom")
    )
  )

  it.effect("a retried sample replays as its success", () =>
    Effect.gen(function* () {
      const third = Effect.filterOrFail(counter(), (n) => n >= 3)
      expect(yield* recordAndReplay(Effect.eventually(sampleInt(third)))).toEqual([3, 3])
    })
  )

  it.effect("the delays of a retry are skipped, and no others", () =>
    Effect.gen(function* () {
      const third = Effect.filterOrFail(counter(), (n) => n >= 3)
      const program = Effect.tap(Effect.retry(sampleInt(third), Schedule.exponential(100)), Effect.sleep(7))
      const [, again] = yield* inTime(Replay.record(program))
      const [duration, value] = yield* inTime(Effect.timed(again))
      expect([Duration.toMillis(duration), value]).toEqual([7, 3])
    })
  )

  it.effect("a failed sample fails again, and does not take its fallback's value", () =>
    Effect.gen(function* () {
      const program = Effect.catch(sampleInt(Effect.fail("down")), (error) =>
        Effect.map(sampleOne("n"), (n) => [error, n])
      )
      expect((yield* recordAndReplay(program))[1]).toEqual(["down", 1])
    })
  )

  it.effect("a failure can be sampled as a Result", () =>
    Effect.gen(function* () {
      const schema = Schema.Result(Schema.Never, Schema.Int)
      const [first, second] = yield* recordAndReplay(
        Replay.sample(Effect.result(Effect.flip(counter())), "r", schema)
      )
      expect([first.failure, second.failure]).toEqual([1, 1])
    })
  )

  it.effect("an interrupted replay is interrupted, not mismatched", () =>
    Effect.gen(function* () {
      const fiber = yield* Effect.forkChild(replayAs(sampleOne("a"), Effect.never), {
        startImmediately: true
      })
      yield* Fiber.interrupt(fiber)
      expect(Exit.hasInterrupts(yield* Fiber.await(fiber))).toBe(true)
    })
  )
})

describe("mismatch", () => {
  it.effect.each([
    ["another name", sampleOne("b"), "b", "NotRecorded"],
    ["one more", Effect.andThen(sampleOne("a"), sampleOne("a")), "a", "NotRecorded"],
    ["another type", Replay.sample(Effect.succeed(""), "a", Schema.String), "a", "WrongType"],
    ["one fewer", Effect.void, "a", "Unused"],
    ["under a retry", Effect.eventually(sampleOne("b")), "b", "NotRecorded"],
    [
      "under a catch of everything",
      Effect.andThen(Effect.exit(sampleOne("b")), sampleOne("a")),
      "b",
      "NotRecorded"
    ],
    ["in a child fiber", Effect.all([sampleOne("b"), Effect.never], { concurrency: 2 }), "b", "NotRecorded"]
  ])("%s", ([, second, sample, reason]) =>
    Effect.gen(function* () {
      const error = yield* Effect.flip(replayAs(sampleOne("a"), second))
      expect(error).toMatchObject({ _tag: "Mismatch", sample, reason })
      expect(error.message).toContain(JSON.stringify(sample))
    })
  )

  it.effect("stops the whole program, also one that waits for the fiber that strayed", () =>
    Effect.gen(function* () {
      const second = Effect.andThen(Effect.forkChild(sampleOne("b")), Effect.never)
      expect(yield* Effect.flip(replayAs(sampleOne("a"), second))).toMatchObject({ reason: "NotRecorded" })
    })
  )

  it.effect("runs neither the sample nor what follows, but does clean up", () =>
    Effect.gen(function* () {
      const ran = []
      const step = (name) => Effect.sync(() => ran.push(name))
      const second = sampleInt(step("sample")).pipe(
        Effect.andThen(step("next")),
        Effect.ensuring(step("cleanup"))
      )
      yield* Effect.flip(replayAs(Effect.void, second))
      expect(ran).toEqual(["cleanup"])
    })
  )
})
