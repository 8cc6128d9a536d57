/**
 * Runs a program's fibers in turns, so that `Replay` can interleave them in a replay as it did in the recording.
 *
 * A sample is an effect whose outcome the recording stores. The replay returns the stored outcome instead of running
 * the effect.
 *
 * A wait is a pause of one fiber: for a sample, a sleep, a promise, a `Deferred` or the like. Timing affects a program
 * only through the order in which its waits end. So a fiber whose wait has ended does not continue at once, but joins
 * a queue (`turnQueue.ts`). A turn resumes one fiber from the queue, and lasts until that fiber and the fibers that
 * it wakes have all ended or are waiting again.
 *
 * For example, workers A and B each await a promise and then take an item from a shared list. In the recording, B's
 * promise settles first, so B gets the first turn and the first item. If A's promise settles first in the replay, A
 * stays in the queue until B has had its turn, and so each worker gets the same item as before.
 *
 * A wait has a key, by which a replay recognises it. The key is usually the fiber's position in the tree of forks (its
 * path), and the kind of wait: `/0/sleep` is a sleep in the root's first child.
 *
 * Waits reach the queue in three ways:
 *
 * - A sample, a sleep and a nested recording are wrapped in `runThenAwaitTurn`.
 * - The program's scheduled tasks, such as resuming after `Effect.yieldNow`, go through `batchDispatcher`.
 * - `supervisor` notices any other wait. When the wait ends, `turnScheduler` holds the fiber back until its turn.
 *
 * Two places go beyond what Effect documents. They are marked "Undocumented", and docs/platforms.md lists them.
 */
import { Clock } from "effect/Clock"
import * as Context from "effect/Context"
import * as Deferred from "effect/Deferred"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import { constVoid, identity } from "effect/Function"
import { MixedScheduler, PreventSchedulerYield, Scheduler } from "effect/Scheduler"
import { combine, Supervisor } from "effect/Supervisor"
import { makeTurnQueue, type RecordedOrder, type TurnQueue, type Wait } from "./turnQueue.ts"

type AnyFiber = Fiber.Fiber<unknown, unknown>
type Wrapper = <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>

/** The state that is kept for each of the program's fibers. */
export interface FiberState {
  /** The fiber's path in the tree of forks: `/` is the root, and `/2/0/` is the first child of its third child. */
  readonly forkPath: string
  readonly parent?: FiberState
  /** How many children the fiber has forked. This is the index that its next child gets in its path. */
  forks: number
  hasSampled?: boolean
  /** The fiber's wait for a promise, a `Deferred` or the like. It stays set until the fiber runs again. */
  currentWait?: Wait | undefined
  /** The fiber's next sleep of this length ends at once. A replay sets this to skip the delay before a retry. */
  sleepToSkip?: Duration.Duration | undefined
}

/** Runs one recording or one replay. `recorded` lists the turns so far, and `abort` interrupts the program. */
export interface TurnRunner extends Pick<TurnQueue, "recorded" | "abort"> {
  /**
   * Runs the program, and returns as soon as it ends. Call it only once. Any fibers that the program has forked keep
   * running until they finish or the caller's fiber ends.
   */
  readonly run: <A, E, R>(program: Effect.Effect<A, E, R>) => Effect.Effect<Exit.Exit<A, E>, never, R>
  /**
   * Runs the sampled effect that `body` returns, and then waits for a turn. `body` gets the fiber's state, so that it
   * can read the fiber's path and set `sleepToSkip`.
   */
  readonly sample: <A, E, R>(body: (state: FiberState) => Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>
}

/**
 * Lets one run (a recording or a replay) be nested in another. The outer run sets this reference to a wrapper, which
 * makes the whole inner run count as a single wait. If there is no outer run, the wrapper does nothing.
 */
const EnclosingRun = Context.Reference<Wrapper>("treetell/Replay/EnclosingRun", {
  defaultValue: () => identity
})

/** Wraps a recording or a replay, so that an enclosing recording or replay treats all of it as a single wait. */
export const asOneWait: Wrapper = (effect) => EnclosingRun.use((wrap) => wrap(effect))

const childPath = (parent: FiberState, index: number) => `${parent.forkPath}${index}/`

/** Prepares one run of a program, which the fiber `caller` will start. A replay passes the order to follow. */
export const makeRunner = (caller: AnyFiber, order?: RecordedOrder): TurnRunner => {
  const callerScheduler = caller.getRef(Scheduler)
  const callerSupervisor = caller.getRef(Supervisor)
  const callerPreventsYield = caller.getRef(PreventSchedulerYield)
  // Schedule every task on the caller's dispatcher, because that is the only one that `runSync` flushes.
  const dispatcher = caller.currentDispatcher

  // A sample or a nested recording counts as one wait, however often it pauses. So while it runs, the fiber bypasses
  // the queue. It gets the caller's supervisor and `bypassScheduler`, which behaves like the caller's scheduler. Having
  // that scheduler also marks the fiber as bypassing the queue.
  const bypassScheduler: Scheduler = {
    executionMode: callerScheduler.executionMode,
    shouldYield: (fiber) => !callerPreventsYield && callerScheduler.shouldYield(fiber),
    makeDispatcher: () => dispatcher
  }
  const bypass = Context.add(Context.make(Scheduler, bypassScheduler), Supervisor, callerSupervisor)
  const isBypassing = (fiber: AnyFiber) => fiber.getRef(Scheduler) === bypassScheduler

  // The key type allows `undefined` only so that `Fiber.getCurrent()` can be looked up directly.
  const liveFibers = new Map<AnyFiber | undefined, FiberState>()
  const root: FiberState = { forkPath: "/", forks: 0 }
  let rootFiber: AnyFiber | undefined
  const abortProgram = () => rootFiber?.interruptUnsafe()
  const isConcurrent = () => liveFibers.size > 1
  const queue = makeTurnQueue(dispatcher, isConcurrent, abortProgram, order)

  /**
   * Runs the effect that `body` returns, and then waits for the fiber's turn, even if the effect was interrupted.
   * Running and waiting count as one wait, and `kind` is part of its key. The fiber skips the queue if it does not
   * belong to the program, or if it is already inside `runThenAwaitTurn`, as when a sampled effect sleeps.
   */
  const runThenAwaitTurn = <A, E, R>(kind: string, body: (state?: FiberState) => Effect.Effect<A, E, R>) =>
    Effect.uninterruptibleMask((restore) =>
      Effect.withFiber((fiber) => {
        const state = liveFibers.get(fiber)
        const effect = restore(body(state))
        if (!state || isBypassing(fiber)) return effect
        const wait = queue.startWait(state.forkPath + kind)
        const awaitTurn = Effect.callback<void>((resume) => queue.enqueue(wait, () => resume(Effect.void)))
        return Effect.provideContext(Effect.ensuring(effect, awaitTurn), bypass)
      })
    )

  /**
   * A clock like `clock`, but each sleep is a wait, and a sleep whose length equals the fiber's `sleepToSkip` returns
   * at once.
   */
  const withQueuedSleeps = (clock: Clock): Clock => {
    const sleepOrSkip = (duration: Duration.Duration) => (state: FiberState | undefined) => {
      if (!state?.sleepToSkip || !Duration.equals(state.sleepToSkip, duration)) return clock.sleep(duration)
      state.sleepToSkip = undefined
      return Effect.void
    }
    const sleep: Clock["sleep"] = (duration) =>
      Duration.isPositive(duration) ? runThenAwaitTurn("sleep", sleepOrSkip(duration)) : clock.sleep(duration)
    return Object.setPrototypeOf({ sleep }, clock)
  }

  // Collects the program's scheduled tasks into batches, as Effect usually does. Each batch then waits for a turn.
  const batchDispatcher = new MixedScheduler(callerScheduler.executionMode, (runBatch) => {
    const wait = queue.startWait("tasks")
    dispatcher.scheduleTask(() => queue.enqueue(wait, runBatch), 0)
    // A batch is never cancelled, so the cancel function does nothing.
    return constVoid
  }).makeDispatcher()

  // This scheduler holds back a fiber that wakes between turns, as when a promise settles. That takes three steps:
  //
  // 1. The fiber first calls `shouldYield`, which saves the fiber's wait in `heldBackWait` and returns true.
  // 2. The fiber yields, and so at once calls `scheduleTask` with the task that will resume it.
  // 3. `scheduleTask` finds the saved wait, and puts the task in the queue to wait for its turn.
  //
  // Undocumented: Effect does not promise steps 1 and 2, but there is no other way to hold such a fiber back. If they
  // changed, a replay whose promises settled in a different order would fail with `Mismatch`.
  let heldBackWait: Wait | undefined
  const turnScheduler: Scheduler = {
    executionMode: callerScheduler.executionMode,
    shouldYield: (fiber) => {
      const state = liveFibers.get(fiber)
      // A fiber that gets to run during a turn is not held back. Its wait is over, so forget it.
      if (state?.currentWait && queue.isInTurn()) {
        queue.cancel(state.currentWait)
        state.currentWait = undefined
      }
      heldBackWait = state?.currentWait
      return heldBackWait !== undefined || bypassScheduler.shouldYield(fiber)
    },
    makeDispatcher: () => ({
      scheduleTask: (task, priority) => {
        if (heldBackWait) queue.enqueue(heldBackWait, task)
        // One of the program's own tasks waits for a turn, as part of a batch.
        else if (queue.isInTurn() || liveFibers.has(Fiber.getCurrent()))
          batchDispatcher.scheduleTask(task, priority)
        // A task from outside the program runs without a turn. If it wakes a fiber, that fiber joins the queue.
        else dispatcher.scheduleTask(task, priority)
        heldBackWait = undefined
      },
      flush: () => dispatcher.flush()
    })
  }

  // Gives each fiber its path, and reports to the queue when a fiber blocks and wakes.
  const supervisor: Supervisor = {
    onStart: (fiber, forker) => {
      // `Effect.race` passes no `forker`, so fall back to the current fiber.
      const forkerState = liveFibers.get(forker ?? Fiber.getCurrent())
      // The new fiber is not in `liveFibers` yet, so a size of 1 means that it is the second.
      if (liveFibers.size === 1) queue.noteConcurrency()
      // If the forking fiber is the only one alive, number its children from 0 again. Their paths then do not depend on
      // how many children have come and gone before, which can differ in a replay.
      if (liveFibers.size === 1 && forkerState) forkerState.forks = 0
      const parent = forkerState ?? root
      // The first fiber to start is the root. Any later one gets its parent's next index.
      const state = rootFiber ? { forkPath: childPath(parent, parent.forks++), parent, forks: 0 } : root
      liveFibers.set(fiber, state)
      rootFiber ??= fiber
    },
    onBlock: (fiber, blockedOn) => {
      const state = isBypassing(fiber) ? undefined : liveFibers.get(fiber)
      // A wait on a `Deferred`, a queue or the like has a `blockedOn`, and the kind "signal". A wait on a promise has
      // none, and the kind "callback".
      if (state) state.currentWait = queue.startWait(state.forkPath + (blockedOn ? "signal" : "callback"))
    },
    onUnblock: (fiber) => {
      const endedWait = isBypassing(fiber) ? undefined : liveFibers.get(fiber)?.currentWait
      // A fiber that another fiber woke during a turn needs no turn of its own.
      if (endedWait && queue.isInTurn()) queue.cancel(endedWait)
      // Otherwise queue a no-op, to reserve the fiber's place. `turnScheduler` then enqueues the same wait with the
      // real task, which replaces the no-op and keeps its place.
      else if (endedWait) queue.enqueue(endedWait, constVoid)
    },
    onEnd: (fiber) => {
      const { forkPath, forks, hasSampled, parent } = liveFibers.get(fiber) ?? root
      // A child that neither sampled nor forked may not exist in the replay, for example if it only filled a cache. If
      // it is its parent's latest child, give its index back, so that later siblings get the same paths in both runs.
      const leftNoTrace = !hasSampled && forks === 0
      if (parent && leftNoTrace && forkPath === childPath(parent, parent.forks - 1)) parent.forks--
      liveFibers.delete(fiber)
      // Ask the queue to check again. If only one fiber is left, the order no longer matters, and it may continue.
      queue.schedule()
    }
  }

  const run = <A, E, R>(program: Effect.Effect<A, E, R>) => {
    const done = Deferred.makeUnsafe<Exit.Exit<A, E>>()
    // The program needs a fiber of its own, so that it can be aborted without interrupting the caller.
    // Undocumented: that fiber borrows the caller's `id`, so that it can enter a reentrant lock that the caller holds.
    const rootProgram = Effect.withFiber((fiber) => {
      const { id } = fiber
      Object.assign(fiber, { id: caller.id })
      return Effect.onExit(program, (exit) => {
        Object.assign(fiber, { id })
        queue.close()
        return Deferred.succeed(done, exit)
      })
    })
    const allSupervisors = callerSupervisor ? combine(callerSupervisor, supervisor) : supervisor
    // In this pipe, the operators before `forkChild` apply to the program's fiber, and those after it to the caller's.
    // The supervisor comes after `forkChild` so that it sees the program's fiber start. That fiber inherits it.
    return rootProgram.pipe(
      Effect.awaitAllChildren,
      Effect.updateService(Clock, withQueuedSleeps),
      Effect.provideService(EnclosingRun, (nested) => runThenAwaitTurn("nested", () => nested)),
      Effect.provideService(Scheduler, turnScheduler),
      // `turnScheduler` holds a fiber back by making it yield, so yields must be allowed. The caller's own setting
      // still governs the scheduler's other yields, through `bypassScheduler.shouldYield`.
      Effect.provideService(PreventSchedulerYield, false),
      Effect.forkChild({ startImmediately: true, uninterruptible: "inherit" }),
      Effect.provideService(Supervisor, allSupervisors),
      Effect.andThen(Effect.sync(queue.runTurns)),
      Effect.andThen(Deferred.await(done)),
      Effect.onInterrupt(() => {
        queue.close()
        return rootFiber ? Fiber.interrupt(rootFiber) : Effect.void
      })
    )
  }

  const sample: TurnRunner["sample"] = (body) =>
    // A fiber that runs under another supervisor is not in `liveFibers`, so it gets a placeholder state.
    runThenAwaitTurn("sample", (state = { forkPath: `unknown ${Fiber.getCurrent()?.id}`, forks: 0 }) => {
      state.hasSampled = true
      queue.countSample()
      return body(state)
    })

  return { run, sample, abort: queue.abort, recorded: queue.recorded }
}
