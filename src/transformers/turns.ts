/**
 * Runs a program's fibers in turns, so that a replay can interleave them as the recording did.
 *
 * Timing affects a program only through the order in which its waits end. So a fiber whose wait has ended does
 * not continue at once, but joins a queue. A turn resumes one fiber from the queue, and lasts until that fiber and
 * the fibers that it wakes have all ended or are waiting again. A recording resumes fibers in the order in which
 * they joined the queue, and a replay resumes them in the recorded order.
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
import { makeTurnQueue, type Plan, type TurnQueue, type Wait } from "./turnQueue.ts"

type AnyFiber = Fiber.Fiber<unknown, unknown>
type Wrapper = <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>

/** What is known of one fiber of the program. */
export interface FiberState {
  /** The fiber's path in the tree of forks: `/` is the root, and `/2/0/` is the first child of its third child. */
  readonly place: string
  readonly parent?: FiberState
  forks: number
  hasSampled?: boolean
  /** The fiber's wait for a promise, a `Deferred` or the like. It stays set until the fiber runs again. */
  blockedIn?: Wait | undefined
  /** The fiber's next sleep of this length ends at once. A replay sets this to skip the delay before a retry. */
  sleepToSkip?: Duration.Duration | undefined
}

export interface Turns extends Pick<TurnQueue, "recorded" | "abort"> {
  /** Runs the program, once. Fibers that it leaves running live as long as the caller's own children would. */
  readonly run: <A, E, R>(program: Effect.Effect<A, E, R>) => Effect.Effect<Exit.Exit<A, E>, never, R>
  /** Runs the sampled effect that `body` returns, and then waits for a turn. */
  readonly sample: <A, E, R>(body: (state: FiberState) => Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>
}

const EnclosingRun = Context.Reference<Wrapper>("treetell/Replay/EnclosingRun", {
  defaultValue: () => identity
})

/** Wraps a recording or a replay, so that an enclosing recording or replay treats all of it as a single wait. */
export const asOneWait: Wrapper = (effect) => EnclosingRun.use((wait) => wait(effect))

/** Prepares one run of a program, which the fiber `caller` will start. A replay passes the plan to follow. */
export const makeTurns = (caller: AnyFiber, plan?: Plan): Turns => {
  const hostScheduler = caller.getRef(Scheduler)
  const hostSupervisor = caller.getRef(Supervisor)
  const preventYield = caller.getRef(PreventSchedulerYield)
  // Schedule every task on the caller's dispatcher, because that is the only one that `runSync` flushes.
  const dispatcher = caller.currentDispatcher
  const plainScheduler: Scheduler = {
    executionMode: hostScheduler.executionMode,
    shouldYield: (fiber) => !preventYield && hostScheduler.shouldYield(fiber),
    makeDispatcher: () => dispatcher
  }
  const outsideTurns = Context.add(Context.make(Scheduler, plainScheduler), Supervisor, hostSupervisor)
  const isOutsideTurns = (fiber: AnyFiber) => fiber.getRef(Scheduler) === plainScheduler

  const liveFibers = new Map<AnyFiber | undefined, FiberState>()
  const root: FiberState = { place: "/", forks: 0 }
  let rootFiber: AnyFiber | undefined
  const abortProgram = () => rootFiber?.interruptUnsafe()
  const queue = makeTurnQueue(dispatcher, () => liveFibers.size > 1, abortProgram, plan)

  /** Runs an effect without taking turns, and then makes the fiber wait for a turn, even after an interruption. */
  const wait = <A, E, R>(kind: string, body: (state: FiberState | undefined) => Effect.Effect<A, E, R>) =>
    Effect.uninterruptibleMask((restore) =>
      Effect.withFiber((fiber) => {
        const state = liveFibers.get(fiber)
        const effect = restore(body(state))
        if (!state || isOutsideTurns(fiber)) return effect
        const startedWait = queue.startWait(state.place + kind)
        const turn = Effect.callback<void>((resume) => queue.enqueue(startedWait, () => resume(Effect.void)))
        return Effect.provideContext(Effect.ensuring(effect, turn), outsideTurns)
      })
    )

  const withQueuedSleeps = (clock: Clock): Clock => {
    const sleepOrSkip = (duration: Duration.Duration) => (state: FiberState | undefined) => {
      if (!state?.sleepToSkip || !Duration.equals(state.sleepToSkip, duration)) return clock.sleep(duration)
      state.sleepToSkip = undefined
      return Effect.void
    }
    const sleep: Clock["sleep"] = (duration) =>
      Duration.isPositive(duration) ? wait("sleep", sleepOrSkip(duration)) : clock.sleep(duration)
    return Object.setPrototypeOf({ sleep }, clock)
  }

  // Effect's own dispatcher batches the yields and other tasks of the program. Each batch takes one turn.
  const tasks = new MixedScheduler(hostScheduler.executionMode, (runBatch) => {
    const startedWait = queue.startWait("tasks")
    dispatcher.scheduleTask(() => queue.enqueue(startedWait, runBatch), 0)
    return constVoid
  }).makeDispatcher()

  // This scheduler holds back a fiber that a promise has woken, by making it yield and queueing its resumption.
  // Undocumented: a fiber that wakes calls `shouldYield` before it does anything, and if it has to yield, the next
  // task to be scheduled is the one that resumes it. There is no other way to hold such a fiber back. If
  // `shouldYield` is not called, the fiber runs ahead of its turn, but the supervisor still reports the order in
  // which fibers woke.
  let heldBackWait: Wait | undefined
  const scheduler: Scheduler = {
    executionMode: hostScheduler.executionMode,
    shouldYield: (fiber) => {
      const state = liveFibers.get(fiber)
      if (state?.blockedIn && queue.isInTurn()) {
        queue.cancel(state.blockedIn)
        state.blockedIn = undefined
      }
      heldBackWait = state?.blockedIn
      return heldBackWait !== undefined || plainScheduler.shouldYield(fiber)
    },
    makeDispatcher: () => ({
      scheduleTask: (task, priority) => {
        if (heldBackWait) queue.enqueue(heldBackWait, task)
        else if (queue.isInTurn() || liveFibers.has(Fiber.getCurrent())) tasks.scheduleTask(task, priority)
        // A task from outside the program can come at any time, so it takes no turn. The fibers that it wakes do.
        else dispatcher.scheduleTask(task, priority)
        heldBackWait = undefined
      },
      flush: () => dispatcher.flush()
    })
  }

  const supervisor: Supervisor = {
    onStart: (fiber, forker) => {
      // `Effect.race` passes no `forker`, so fall back to the current fiber.
      const forkerState = liveFibers.get(forker ?? Fiber.getCurrent())
      if (liveFibers.size === 1) queue.startPhase()
      if (liveFibers.size === 1 && forkerState) forkerState.forks = 0
      const parent = forkerState ?? root
      liveFibers.set(
        fiber,
        rootFiber ? { place: `${parent.place}${parent.forks++}/`, parent, forks: 0 } : root
      )
      rootFiber ??= fiber
    },
    onBlock: (fiber, blockedOn) => {
      const state = isOutsideTurns(fiber) ? undefined : liveFibers.get(fiber)
      if (state) state.blockedIn = queue.startWait(state.place + (blockedOn ? "signal" : "callback"))
    },
    onUnblock: (fiber) => {
      const endedWait = isOutsideTurns(fiber) ? undefined : liveFibers.get(fiber)?.blockedIn
      if (endedWait && queue.isInTurn()) queue.cancel(endedWait)
      else if (endedWait) queue.enqueue(endedWait, constVoid)
    },
    onEnd: (fiber) => {
      const { forks, hasSampled, parent, place } = liveFibers.get(fiber) ?? root
      // If this is the parent's latest child, and it neither sampled nor forked, let the next child reuse its place.
      // A replay with a warm cache may never fork this child, and later children must still get the same places.
      if (parent && !hasSampled && forks === 0 && place === `${parent.place}${parent.forks - 1}/`)
        parent.forks--
      liveFibers.delete(fiber)
      queue.schedule()
    }
  }

  const run = <A, E, R>(program: Effect.Effect<A, E, R>) => {
    const done = Deferred.makeUnsafe<Exit.Exit<A, E>>()
    // The program needs a fiber of its own, so that it can be aborted without interrupting the caller.
    // Undocumented: that fiber borrows the caller's `id`, so that it can enter a reentrant lock that the caller holds.
    const inPlaceOfCaller = Effect.withFiber((fiber) => {
      const { id } = fiber
      Object.assign(fiber, { id: caller.id })
      return Effect.onExit(program, (exit) => {
        Object.assign(fiber, { id })
        queue.close()
        return Deferred.succeed(done, exit)
      })
    })
    return inPlaceOfCaller.pipe(
      Effect.awaitAllChildren,
      Effect.updateService(Clock, withQueuedSleeps),
      Effect.provideService(EnclosingRun, (nested) => wait("nested", () => nested)),
      Effect.provideService(Scheduler, scheduler),
      // Allow yields, so that `scheduler` can hold fibers back. If the caller prevents yields, `plainScheduler` still
      // honours that, so the program yields for no other reason.
      Effect.provideService(PreventSchedulerYield, false),
      Effect.forkChild({ startImmediately: true, uninterruptible: "inherit" }),
      Effect.provideService(Supervisor, hostSupervisor ? combine(hostSupervisor, supervisor) : supervisor),
      Effect.andThen(Effect.sync(queue.runTurns)),
      Effect.andThen(Deferred.await(done)),
      Effect.onInterrupt(() => {
        queue.close()
        return rootFiber ? Fiber.interrupt(rootFiber) : Effect.void
      })
    )
  }

  const sample: Turns["sample"] = (body) =>
    // A fiber that runs under another supervisor is not in `liveFibers`, so it gets a placeholder state.
    wait("sample", (state = { place: `unknown ${Fiber.getCurrent()?.id}`, forks: 0 }) => {
      state.hasSampled = true
      queue.countSample()
      return body(state)
    })

  return { run, sample, abort: queue.abort, recorded: queue.recorded }
}
