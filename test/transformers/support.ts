import { Effect, Fiber, Random, Scheduler } from "effect"
import { TestClock } from "effect/testing"

/** Runs the effect, and moves the test clock to the next sleep's end whenever no fiber has anything to do. */
export const inTime = Effect.fnUntraced(function* (effect) {
  const clock = yield* TestClock.testClockWith(Effect.succeed)
  const base = yield* Scheduler.Scheduler
  const dispatcher = base.makeDispatcher()
  let pending = 0
  const scheduleTask = (task, priority) => {
    pending++
    dispatcher.scheduleTask(() => (pending--, task()), priority)
  }
  const counting = {
    executionMode: "async",
    shouldYield: (fiber) => base.shouldYield(fiber),
    makeDispatcher: () => ({ scheduleTask })
  }
  const fiber = yield* Effect.forkChild(Effect.provideService(effect, Scheduler.Scheduler, counting))
  for (let naps = 0; ;) {
    do yield* Effect.yieldNow
    while (pending > 0)
    if (fiber.pollUnsafe()) return yield* Fiber.join(fiber)
    const [[next] = [Infinity]] = clock.stateUnsafe().sleeps
    if (next < Infinity) yield* clock.setTime(next)
    else if (naps++ < 500) yield* clock.withLive(Effect.sleep(20))
    else return yield* Effect.die("it hangs")
  }
})

/** A random generator that gives the same values for the same seed. */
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
