/**
 * A `Scheduler` that lets `Replay` decide when a paused fiber continues. Normally a fiber that awaits a promise
 * continues as soon as the promise settles. Under this scheduler it joins a queue (turnQueue.ts) instead, and continues
 * when the queue gives it a turn. The turn lasts until that fiber, and any that it wakes, have paused again. A `Wait`
 * is the queue's record of one pause.
 *
 * Effect has no hook for that, so the scheduler uses two calls that Effect makes when a fiber wakes:
 *
 * 1. Before the fiber runs anything, it calls `shouldYield`. The scheduler answers true.
 * 2. The fiber therefore yields: it calls `scheduleTask` with a task that will resume it. The scheduler puts that task
 *    in the queue.
 *
 * This relies on an Effect internal. Effect does not promise that these calls come in this order, with nothing between
 * them. If that changed, a replay whose promises settled in a different order would fail with `Mismatch`.
 */
import * as Fiber from "effect/Fiber"
import { constVoid } from "effect/Function"
import { MixedScheduler, type Scheduler } from "effect/Scheduler"
import type { FiberState } from "./forkPaths.ts"
import type { Wait } from "./turnOrder.ts"
import type { TurnQueue } from "./turnQueue.ts"

/**
 * `base` is the scheduler that the program would use without `Replay`. `stateOf` returns `undefined` for a fiber that
 * is not part of the program. turns.ts sets a fiber's `currentWait` when the fiber pauses.
 */
export const makeTurnScheduler = (
  base: Scheduler,
  queue: TurnQueue,
  stateOf: (fiber: Fiber.Fiber<unknown, unknown> | undefined) => FiberState | undefined
): Scheduler => {
  const baseDispatcher = base.makeDispatcher()

  // Runs the program's ordinary tasks, such as resuming after `Effect.yieldNow`. Effect's `MixedScheduler` collects
  // tasks into batches, and calls this function to schedule each batch. A batch resumes fibers too, so it also needs a
  // turn. It joins the queue at the moment when it would normally have run.
  const batchDispatcher = new MixedScheduler(base.executionMode, (runBatch) => {
    const wait = queue.startWait("tasks")
    baseDispatcher.scheduleTask(() => queue.enqueue(wait, runBatch), 0)
    // A batch is never cancelled, so the cancel function does nothing.
    return constVoid
  }).makeDispatcher()

  /** The wait of the fiber that has just woken. It is passed from step 1 to step 2. */
  let wokenWait: Wait | undefined

  const shouldYield: Scheduler["shouldYield"] = (fiber) => {
    const state = stateOf(fiber)
    // During a turn, the fiber was either resumed by the queue or woken by the fiber whose turn it is. It needs no
    // further turn, so remove its wait from the queue, and let it run.
    if (state?.currentWait && queue.isInTurn()) {
      queue.cancel(state.currentWait)
      state.currentWait = undefined
    }
    wokenWait = state?.currentWait
    return wokenWait !== undefined || base.shouldYield(fiber)
  }

  const scheduleTask = (task: () => void, priority: number) => {
    // The program schedules a task from one of its fibers, or from a callback that runs during a turn.
    const isProgramTask = stateOf(Fiber.getCurrent()) !== undefined || queue.isInTurn()
    // Step 2.
    if (wokenWait) queue.enqueue(wokenWait, task)
    else if (isProgramTask) batchDispatcher.scheduleTask(task, priority)
    // A task from outside the program needs no turn.
    else baseDispatcher.scheduleTask(task, priority)
    wokenWait = undefined
  }

  const makeDispatcher = () => ({ scheduleTask, flush: () => baseDispatcher.flush() })
  return { executionMode: base.executionMode, shouldYield, makeDispatcher }
}
