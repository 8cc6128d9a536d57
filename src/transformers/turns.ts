/**
 * Runs a program's fibers in turns, so that a replay can interleave them as the recording did.
 *
 * Timing affects a program only through the order in which its waits end. So a fiber whose wait has ended does
 * not go on at once, but joins a queue. A turn resumes one fiber from the queue, and lasts until that fiber and
 * those that it wakes have stopped again. A recording takes turns as they come, and a replay follows its order.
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
  /** Its place among the forks: `/` is the first fiber, and `/2/0/` is the first fork of its third fork. */
  readonly place: string
  readonly parent?: FiberState
  forks: number
  hasSampled?: boolean
  /** Its wait for a promise, a `Deferred` or the like, until it has gone on. */
  blockedIn?: Wait | undefined
  /** Its next sleep of this length ends at once. */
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

/** Makes a recording or a replay inside another one count as a single wait there. */
export const asOneWait: Wrapper = (effect) => EnclosingRun.use((wait) => wait(effect))

/** Prepares one run of a program by `caller`. A replay passes the plan to follow. */
export const makeTurns = (caller: AnyFiber, plan?: Plan): Turns => {
  const host = caller.getRef(Scheduler)
  const hostSupervisor = caller.getRef(Supervisor)
  const preventYield = caller.getRef(PreventSchedulerYield)
  // `runSync` flushes no dispatcher but the caller's.
  const dispatcher = caller.currentDispatcher
  const plainScheduler: Scheduler = {
    executionMode: host.executionMode,
    shouldYield: (fiber) => !preventYield && host.shouldYield(fiber),
    makeDispatcher: () => dispatcher
  }
  const outsideTurns = Context.add(Context.make(Scheduler, plainScheduler), Supervisor, hostSupervisor)
  const isOutsideTurns = (fiber: AnyFiber) => fiber.getRef(Scheduler) === plainScheduler

  const live = new Map<AnyFiber | undefined, FiberState>()
  const root: FiberState = { place: "/", forks: 0 }
  let rootFiber: AnyFiber | undefined
  const abortProgram = () => rootFiber?.interruptUnsafe()
  const queue = makeTurnQueue(dispatcher, () => live.size > 1, abortProgram, plan)

  /** Runs an effect outside the turns, and then queues the fiber, even if it was interrupted. */
  const wait = <A, E, R>(kind: string, body: (state: FiberState | undefined) => Effect.Effect<A, E, R>) =>
    Effect.uninterruptibleMask((restore) =>
      Effect.withFiber((fiber) => {
        const state = live.get(fiber)
        const effect = restore(body(state))
        if (!state || isOutsideTurns(fiber)) return effect
        const started = queue.startWait(state.place + kind)
        const turn = Effect.callback<void>((resume) => queue.enqueue(started, () => resume(Effect.void)))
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
  const tasks = new MixedScheduler(host.executionMode, (runBatch) => {
    const started = queue.startWait("tasks")
    dispatcher.scheduleTask(() => queue.enqueue(started, runBatch), 0)
    return constVoid
  }).makeDispatcher()

  // Undocumented: a fiber that wakes calls `shouldYield` before it does anything, and if it has to yield, the next
  // task is its resumption. Nothing else can hold back a fiber that a promise has woken. Where `shouldYield` is not
  // called, such a fiber runs ahead of its turn, and the supervisor still reports the order in which fibers woke.
  let heldBack: Wait | undefined
  const scheduler: Scheduler = {
    executionMode: host.executionMode,
    shouldYield: (fiber) => {
      const state = live.get(fiber)
      if (state?.blockedIn && queue.isInTurn()) {
        queue.cancel(state.blockedIn)
        state.blockedIn = undefined
      }
      heldBack = state?.blockedIn
      return heldBack !== undefined || plainScheduler.shouldYield(fiber)
    },
    makeDispatcher: () => ({
      scheduleTask: (task, priority) => {
        if (heldBack) queue.enqueue(heldBack, task)
        else if (queue.isInTurn() || live.has(Fiber.getCurrent())) tasks.scheduleTask(task, priority)
        // A task from outside comes at any time, so the fibers that it wakes are queued instead.
        else dispatcher.scheduleTask(task, priority)
        heldBack = undefined
      },
      flush: () => dispatcher.flush()
    })
  }

  const supervisor: Supervisor = {
    onStart: (fiber, forker) => {
      // `Effect.race` does not name the fiber that forks.
      const forking = live.get(forker ?? Fiber.getCurrent())
      if (live.size === 1) queue.startPhase()
      if (live.size === 1 && forking) forking.forks = 0
      const parent = forking ?? root
      live.set(fiber, rootFiber ? { place: `${parent.place}${parent.forks++}/`, parent, forks: 0 } : root)
      rootFiber ??= fiber
    },
    onBlock: (fiber, blockedOn) => {
      const state = isOutsideTurns(fiber) ? undefined : live.get(fiber)
      if (state) state.blockedIn = queue.startWait(state.place + (blockedOn ? "signal" : "callback"))
    },
    onUnblock: (fiber) => {
      const ended = isOutsideTurns(fiber) ? undefined : live.get(fiber)?.blockedIn
      if (ended && queue.isInTurn()) queue.cancel(ended)
      else if (ended) queue.enqueue(ended, constVoid)
    },
    onEnd: (fiber) => {
      const { forks, hasSampled, parent, place } = live.get(fiber) ?? root
      // The latest fork gives its place back if it had no samples, since a warm cache would leave that fork out.
      if (parent && !hasSampled && forks === 0 && place === `${parent.place}${parent.forks - 1}/`)
        parent.forks--
      live.delete(fiber)
      queue.schedule()
    }
  }

  const run = <A, E, R>(program: Effect.Effect<A, E, R>) => {
    const done = Deferred.makeUnsafe<Exit.Exit<A, E>>()
    // The program needs a fiber of its own, so that it can be aborted without interrupting the caller.
    // Undocumented: that fiber borrows the caller's `id`, by which a reentrant lock knows its holder.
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
      // `plainScheduler` keeps the caller's setting, so the program still never yields of its own accord.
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
    // A fiber that was given another supervisor has no known place.
    wait("sample", (state = { place: `unknown ${Fiber.getCurrent()?.id}`, forks: 0 }) => {
      state.hasSampled = true
      queue.countSample()
      return body(state)
    })

  return { run, sample, abort: queue.abort, recorded: queue.recorded }
}
