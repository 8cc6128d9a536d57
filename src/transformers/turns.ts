/**
 * Runs a program for `Replay`, so that its fibers take turns in the same order in the recording and in each replay.
 *
 * Timing affects a program only through the order in which its paused fibers continue. Each such pause is called a
 * wait. When a wait is over, the fiber does not continue at once, but joins a queue (turnQueue.ts). The queue resumes
 * one fiber at a time, which is that fiber's turn. The turn lasts until that fiber, and any that it wakes, have ended
 * or paused again.
 *
 * A wait has a key, by which a replay recognises it: the fiber's name (see forkPaths.ts) and the kind of wait. For
 * example, `/0/sleep` is a sleep in the first fiber that the program forks.
 *
 * A sampled effect is one that the program wraps in `Replay.sample`. A replay does not run it, but returns the next
 * recorded outcome of the same name, called a sample. With one fiber, that is always the right sample. With several, it
 * is right only if they take their turns in the recorded order, and so ask for the samples in the recorded order.
 *
 * This file reports each wait to the queue, in one of two ways:
 *
 * - Sleeps, sampled effects and nested recordings are wrapped in `runThenAwaitTurn`.
 * - A `Supervisor` notices any other wait, such as one for a promise. turnScheduler.ts then holds the fiber back.
 */
import { Clock } from "effect/Clock"
import * as Context from "effect/Context"
import * as Deferred from "effect/Deferred"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import { identity } from "effect/Function"
import { PreventSchedulerYield, Scheduler } from "effect/Scheduler"
import { combine, Supervisor } from "effect/Supervisor"
import { endChild, type FiberState, startChild } from "./forkPaths.ts"
import type { RecordedOrder } from "./turnOrder.ts"
import { makeTurnQueue, type TurnQueue } from "./turnQueue.ts"
import { makeTurnScheduler } from "./turnScheduler.ts"

type AnyFiber = Fiber.Fiber<unknown, unknown>
type Wrapper = <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>

/** Runs one recording or one replay. `recorded` lists the turns so far, and `abort` interrupts the program. */
export interface TurnRunner extends Pick<TurnQueue, "recorded" | "abort"> {
  /**
   * Runs the program, and returns as soon as it ends. Call it only once. Any fibers that the program has forked keep
   * running until they finish or the caller's fiber ends.
   */
  readonly run: <A, E, R>(program: Effect.Effect<A, E, R>) => Effect.Effect<Exit.Exit<A, E>, never, R>
  /**
   * Runs the sampled effect that `body` returns, and then waits for a turn. `body` gets the state of the calling fiber.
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

/** Lets a recording or a replay run inside another, which then treats all of it as a single wait. */
export const nestable: Wrapper = (effect) => EnclosingRun.use((wrap) => wrap(effect))

/** Prepares one run of a program, which the fiber `caller` will start. A replay passes the order to follow. */
export const makeRunner = (caller: AnyFiber, order?: RecordedOrder): TurnRunner => {
  const callerScheduler = caller.getRef(Scheduler)
  const callerSupervisor = caller.getRef(Supervisor)
  const callerPreventsYield = caller.getRef(PreventSchedulerYield)
  // A dispatcher is a scheduler's queue of tasks. Use the caller's, because `Effect.runSync` runs no other's tasks.
  const dispatcher = caller.currentDispatcher

  // Behaves like the caller's scheduler.
  const baseScheduler: Scheduler = {
    executionMode: callerScheduler.executionMode,
    shouldYield: (fiber) => !callerPreventsYield && callerScheduler.shouldYield(fiber),
    makeDispatcher: () => dispatcher
  }
  // A sampled effect may pause many times, but a replay does not run it, so those pauses must not be recorded. The
  // effect therefore runs with these services, which bypass the queue.
  const bypass = Context.add(Context.make(Scheduler, baseScheduler), Supervisor, callerSupervisor)
  const isBypassing = (fiber: AnyFiber) => fiber.getRef(Scheduler) === baseScheduler

  // The key type allows `undefined` only so that `Fiber.getCurrent()` can be looked up directly.
  const liveFibers = new Map<AnyFiber | undefined, FiberState>()
  const root: FiberState = { forkPath: "/", nextChild: 0 }
  let rootFiber: AnyFiber | undefined
  const abortProgram = () => rootFiber?.interruptUnsafe()
  const isConcurrent = () => liveFibers.size > 1
  const queue = makeTurnQueue(dispatcher, isConcurrent, abortProgram, order)
  const turnScheduler = makeTurnScheduler(baseScheduler, queue, (fiber) => liveFibers.get(fiber))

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
   * A clock like `clock`, but each sleep is a wait. It also lets a replay skip the delay between the attempts of
   * `Effect.retry`: Replay.ts sets the fiber's `sleepToSkip` to that delay, and a sleep of that length then ends at
   * once.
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

  // Effect calls these four functions when a fiber starts, pauses, wakes and ends.
  const supervisor: Supervisor = {
    onStart: (fiber, forker) => {
      // `Effect.race` passes no `forker`, so fall back to the current fiber.
      const parent = liveFibers.get(forker ?? Fiber.getCurrent())
      // The new fiber is not in `liveFibers` yet, so a size of 1 means that the program is going from one fiber to two.
      // From here on, the order of the turns can affect which fiber gets which sample.
      if (liveFibers.size === 1) queue.noteConcurrencyStart()
      // forkPaths.ts numbers the children of a lone fiber from 0 again.
      const isParentAlone = parent !== undefined && liveFibers.size === 1
      // The first fiber to start is the root.
      liveFibers.set(fiber, rootFiber ? startChild(parent ?? root, isParentAlone) : root)
      rootFiber ??= fiber
    },
    onBlock: (fiber, blockedOn) => {
      const state = isBypassing(fiber) ? undefined : liveFibers.get(fiber)
      // `blockedOn` is the `Deferred`, queue or the like that the fiber waits for. For a promise it is absent.
      if (state) state.currentWait = queue.startWait(state.forkPath + (blockedOn ? "signal" : "callback"))
    },
    onUnblock: (fiber) => {
      const endedWait = isBypassing(fiber) ? undefined : liveFibers.get(fiber)?.currentWait
      if (!endedWait) return
      // A fiber that another fiber woke during a turn needs no turn of its own.
      if (queue.isInTurn()) queue.cancel(endedWait)
      // Otherwise the fiber joins the queue. Only its place is reserved here, because this callback has no way to
      // resume it. `turnScheduler` fills the place when the fiber next tries to run.
      else queue.reserve(endedWait)
    },
    onEnd: (fiber) => {
      endChild(liveFibers.get(fiber) ?? root)
      liveFibers.delete(fiber)
      // Have the queue look again. If it finds that only one fiber is left, it stops holding that fiber back.
      queue.schedule()
    }
  }

  const run = <A, E, R>(program: Effect.Effect<A, E, R>) => {
    const done = Deferred.makeUnsafe<Exit.Exit<A, E>>()
    // The program needs a fiber of its own, so that it can be aborted without interrupting the caller. This relies on
    // an Effect internal: `TxReentrantLock` recognises its holder by the fiber's `id`. So the new fiber borrows the
    // caller's `id` while the program runs, and can enter any such lock that the caller holds.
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
    const programInTurns = rootProgram.pipe(
      // The caller goes on as soon as `done` is completed. This fiber stays alive only to keep its children running.
      Effect.awaitAllChildren,
      Effect.updateService(Clock, withQueuedSleeps),
      Effect.provideService(EnclosingRun, (nested) => runThenAwaitTurn("nested", () => nested)),
      Effect.provideService(Scheduler, turnScheduler),
      // `turnScheduler` holds a fiber back by making it yield, so yields must be allowed.
      Effect.provideService(PreventSchedulerYield, false)
    )
    return Effect.forkChild(programInTurns, { startImmediately: true, uninterruptible: "inherit" }).pipe(
      // The supervisor is provided around the fork, so that it sees the program's fiber start.
      Effect.provideService(Supervisor, allSupervisors),
      // Give the first turns at once. The queue schedules all the later ones itself.
      Effect.andThen(Effect.sync(queue.runTurns)),
      Effect.andThen(Deferred.await(done)),
      Effect.onInterrupt(() => {
        queue.close()
        return rootFiber ? Fiber.interrupt(rootFiber) : Effect.void
      })
    )
  }

  const sample: TurnRunner["sample"] = (body) =>
    // If the program replaces the `Supervisor`, the fibers that it then forks are not in `liveFibers`. Such a fiber
    // gets a placeholder state.
    runThenAwaitTurn("sample", (state = { forkPath: `unknown ${Fiber.getCurrent()?.id}`, nextChild: 0 }) => {
      state.hasSampled = true
      // If a replay cannot keep the recorded order, the queue uses this count to report which samples are affected.
      queue.countSample()
      return body(state)
    })

  return { run, sample, abort: queue.abort, recorded: queue.recorded }
}
