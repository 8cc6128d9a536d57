/** A simulated clock and seeded random choices, for the tests of `Writer` and `Replay`. */
import { Effect, Fiber, Random, Scheduler } from "effect"
import { TestClock } from "effect/testing"

/** Runs the effect, and moves the test clock to the next sleep's end whenever no fiber has anything to do. */
export const inTime = Effect.fnUntraced(function* (effect) {
  const clock = yield* TestClock.testClockWith(Effect.succeed)
  const scheduler = yield* Scheduler.Scheduler
  const dispatcher = scheduler.makeDispatcher()
  let pendingTasks = 0
  const scheduleTask = (task, priority) => {
    pendingTasks++
    dispatcher.scheduleTask(() => {
      pendingTasks--
      task()
    }, priority)
  }
  const countingScheduler = {
    executionMode: "async",
    shouldYield: (fiber) => scheduler.shouldYield(fiber),
    makeDispatcher: () => ({ scheduleTask })
  }
  const fiber = yield* Effect.forkChild(Effect.provideService(effect, Scheduler.Scheduler, countingScheduler))
  let realSleeps = 0
  for (;;) {
    do yield* Effect.yieldNow
    while (pendingTasks > 0)
    if (fiber.pollUnsafe()) return yield* Fiber.join(fiber)
    const [earliestSleepEnd = Infinity] = clock.stateUnsafe().sleeps[0] ?? []
    if (earliestSleepEnd < Infinity) yield* clock.setTime(earliestSleepEnd)
    // No sleep is due, so the effect may be waiting for a real timer. Allow it 10 seconds in all.
    else if (realSleeps++ < 500) yield* clock.withLive(Effect.sleep(20))
    else return yield* Effect.die("it hangs")
  }
})

/**
 * A random generator that returns the same values for the same seed. `int` includes both bounds, and `some` builds an
 * array of `min` to `max` items.
 */
export const dice = (seed) => {
  const random = Effect.runSync(Random.withSeed(Random.Random, seed))
  const int = (min, max) => min + Math.floor(random.nextDoubleUnsafe() * (max - min + 1))
  return {
    int,
    pick: (choices) => choices[int(0, choices.length - 1)],
    some: (min, max, make) => Array.from({ length: int(min, max) }, make)
  }
}

/** The seeds of the random programs. Set `TREETELL_SEEDS` to run more. */
export const seeds = Array.from({ length: Number(process.env["TREETELL_SEEDS"] ?? 100) }, (_, seed) => seed)
