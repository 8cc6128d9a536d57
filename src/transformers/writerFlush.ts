/**
 * The two Writer operations that hold log entries back in buffers (writerBuffers.ts), and later flush them: append them
 * to the outer log, where they would otherwise have gone. Once a buffer has been flushed, its later entries go straight
 * to that log.
 *
 * The outer log may make a flush wait, as a full queue does, and that must not delay an interruption. So both
 * operations flush in the same way:
 *
 * - If the effect succeeds or fails, `thenFlush` runs the flush, which can be interrupted.
 * - After an interruption, `flushUntilBlocked` appends what the log accepts at once, and drops the rest.
 */
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import { PreventSchedulerYield } from "effect/Scheduler"
import type { Concurrency } from "effect/Types"
import { type Append, makeBuffers, type Rewrite } from "./writerBuffers.ts"

/** An effect that is still to be given its log. */
type NeedsLog<W, A, E, R> = (append: Append<W>) => Effect.Effect<A, E, R>

/**
 * Runs `effect`, and then the flush that `makeFlush` returns. `makeFlush` is called on every exit. But the second
 * `restore` makes the flush itself interruptible, so in a fiber that has been interrupted, the flush never starts.
 */
const thenFlush = <A, E, R>(
  effect: Effect.Effect<A, E, R>,
  makeFlush: (exit: Exit.Exit<A, E>) => Effect.Effect<void>
) =>
  Effect.uninterruptibleMask((restore) => Effect.onExit(restore(effect), (exit) => restore(makeFlush(exit))))

/**
 * Runs a flush until it first has to wait, and interrupts it there. `Effect.void` wins the race as soon as the flush
 * suspends. Automatic yields are turned off, so that a long flush does not lose just by yielding.
 */
const flushUntilBlocked = (flush: Effect.Effect<void>) =>
  Effect.provideService(Effect.raceFirst(flush, Effect.void), PreventSchedulerYield, true)

/**
 * Implements `censor`, `pass` and `transactional`. It buffers an effect's entries, and flushes them when the effect
 * ends. `chooseRewrite` returns a function to rewrite them first, or `undefined` to keep them unchanged.
 */
export const flushOnExit = <W, A, E, R>(
  outer: { readonly append: Append<W> },
  effect: NeedsLog<W, A, E, R>,
  chooseRewrite: (exit: Exit.Exit<A, E>) => Rewrite<W> | undefined
): Effect.Effect<A, E, R> => {
  // The buffers are numbered, and a single effect needs only buffer 0.
  const buffers = makeBuffers(outer)
  // The flush is saved, because after an interruption `flushUntilBlocked` has to run it. Running a flush twice repeats
  // nothing, because the first run empties the buffer.
  let flush = Effect.void
  return thenFlush(effect(buffers.appendTo(0)), (exit) => {
    flush = buffers.flushBuffersUpTo(0, chooseRewrite(exit))
    return flush
  }).pipe(Effect.onInterrupt(() => flushUntilBlocked(flush)))
}

/**
 * Implements `forEach`: runs effects concurrently, but logs their entries in the order of `effects`. Each effect has
 * its own buffer, which is flushed once all the earlier effects have finished.
 */
export const flushInOrder = <W, A, E, R>(
  outer: { readonly append: Append<W> },
  effects: ReadonlyArray<NeedsLog<W, A, E, R>>,
  concurrency: Concurrency | undefined
): Effect.Effect<Array<A>, E, R> => {
  // The first effect has no earlier one to wait for, so its buffer counts as flushed from the start.
  const buffers = makeBuffers(outer, /* flushedCount */ 1)
  const flushAll = buffers.flushBuffersUpTo(effects.length - 1)
  // The effects that have finished while an earlier one is still running.
  const finishedEarly = new Set<number>()
  let firstUnfinished = 0
  return Effect.scopedWith((scope) => {
    const finish = (index: number) => {
      finishedEarly.add(index)
      while (finishedEarly.delete(firstUnfinished)) firstUnfinished++
      // Include the first unfinished effect, so that its entries go straight to the log from now on. The flush has its
      // own fiber, because it must finish even if another effect fails and interrupts this one.
      const forkFlush = Effect.forkIn(buffers.flushBuffersUpTo(firstUnfinished), scope, {
        startImmediately: true
      })
      // Wait until the log is idle before `forEach` starts the next effect. Otherwise, with a slow log, the buffers
      // would fill faster than they empty.
      return Effect.andThen(Effect.flatMap(forkFlush, Fiber.join), buffers.awaitAppends)
    }
    const runOne = (effect: NeedsLog<W, A, E, R>, index: number) =>
      Effect.tap(effect(buffers.appendTo(index)), () => finish(index))
    return thenFlush(Effect.forEach(effects, runOne, { concurrency }), () => flushAll)
  }).pipe(Effect.onInterrupt(() => flushUntilBlocked(flushAll)))
}
