/**
 * Buffers for the entries that Writer's `censor`, `pass`, `transactional` and `forEach` hold back. To flush a buffer
 * is to append its entries to the outer log, which is the log that encloses the operation.
 */
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import * as Latch from "effect/Latch"
import { PreventSchedulerYield } from "effect/Scheduler"
import * as Semaphore from "effect/Semaphore"

export type Append<W> = (entries: ReadonlyArray<W>) => Effect.Effect<void>
type Rewrite<W> = (entries: ReadonlyArray<W>) => ReadonlyArray<W>

/**
 * For each entry, the context of the fiber that called `tell`. Another fiber may flush the entry, and a logger must
 * still see the span and annotations of the fiber that called `tell`.
 */
type Contexts = Array<Context.Context<never> | undefined>

interface EntryBuffer<W> {
  readonly entries: Array<W>
  readonly contexts: Contexts
}

const ContextsKey = Symbol()

/** A log receives only an array of entries, so a flushed array carries its contexts in a hidden property. */
interface FlushedEntries extends ReadonlyArray<unknown> {
  readonly [ContextsKey]?: Contexts
}

/** Returns the contexts of flushed entries, or `undefined` for any other array, such as one that a rewrite made. */
export const contextsOf = (entries: FlushedEntries): Contexts | undefined => entries[ContextsKey]

/**
 * Buffers that are numbered from 0. They are flushed in that order, each only once. `forEach` uses one buffer for each
 * item, and the other operations use only buffer 0.
 */
export interface Buffers<W> {
  /**
   * Adds entries to the buffer `index`. If that buffer is already flushed, the entries go to the outer log instead,
   * after any flush that is in progress.
   */
  readonly appendTo: (index: number) => Append<W>
  /**
   * Flushes the remaining buffers up to and including `lastIndex`, in a single append. `rewrite` is applied to their
   * entries. Until the next flush, it is also applied to any entries that arrive late for a flushed buffer.
   */
  readonly flushThrough: (lastIndex: number, rewrite?: Rewrite<W>) => Effect.Effect<void>
  /** Waits for any append to the outer log that is in progress. */
  readonly awaitAppends: Effect.Effect<void>
}

/**
 * Creates buffers in front of the log `outer`. The first `flushedCount` of them count as already flushed, so their
 * entries go straight to `outer`.
 */
export const makeBuffers = <W>(outer: { readonly append: Append<W> }, flushedCount = 0): Buffers<W> => {
  const buffers = new Map<number, EntryBuffer<W>>()
  let activeRewrite: Rewrite<W> | undefined
  // Lets only one append to the outer log run at a time.
  const lock = Semaphore.makeUnsafe(1)
  // `idle` is closed during a flush, so that newer entries wait for the flushed ones. `lock` alone is not enough: a
  // flush acquires it only after emptying the buffers, and in that gap another fiber's entries could overtake.
  const idle = Latch.makeUnsafe(true)

  const whenIdle = (next: () => Effect.Effect<void>): Effect.Effect<void> =>
    idle.isOpen() ? next() : Effect.flatMap(idle.await, () => whenIdle(next))

  const appendToOuter = (entries: ReadonlyArray<W>) => {
    const rewrittenEntries = activeRewrite ? activeRewrite(entries) : entries
    const pendingAppend = rewrittenEntries.length === 0 ? Effect.void : outer.append(rewrittenEntries)
    // A log that only collects, like that of `run`, stores the entries during the call to `append` and returns
    // `Effect.void`. Nothing is then left to run, so no lock is needed.
    return pendingAppend === Effect.void ? pendingAppend : lock.withPermit(pendingAppend)
  }

  /** Removes the buffers up to and including `lastIndex`, and returns their entries with the contexts attached. */
  const takeThrough = (lastIndex: number) => {
    const merged: EntryBuffer<W> = { entries: [], contexts: [] }
    for (; flushedCount <= lastIndex; flushedCount++) {
      const buffer = buffers.get(flushedCount)
      if (buffer) addEntries(merged, buffer.entries, buffer.contexts)
      buffers.delete(flushedCount)
    }
    return Object.defineProperty(merged.entries, ContextsKey, { value: merged.contexts })
  }

  return {
    appendTo: (index) => (entries) => {
      if (index < flushedCount) return whenIdle(() => appendToOuter(entries))
      const buffer = buffers.get(index) ?? { entries: [], contexts: [] }
      addEntries(buffer, entries, contextsOf(entries))
      buffers.set(index, buffer)
      return Effect.void
    },

    flushThrough: (lastIndex, rewrite) =>
      Effect.suspend(() => {
        // Only the flush that closed `idle` may reopen it, and not one that is interrupted while it waits.
        let hasClosedIdle = false
        const flush = () => {
          if (lastIndex < flushedCount) return Effect.void
          activeRewrite = rewrite
          const pendingAppend = appendToOuter(takeThrough(lastIndex))
          if (pendingAppend !== Effect.void) hasClosedIdle = idle.closeUnsafe()
          return pendingAppend
        }
        const reopenIdle = Effect.sync(() => hasClosedIdle && idle.openUnsafe())
        const flushWhenIdle = Effect.suspend(() => whenIdle(flush))
        return Effect.ensuring(flushWhenIdle, reopenIdle)
      }),

    awaitAppends: lock.withPermit(Effect.void)
  }
}

/** Adds entries to a buffer. An entry that has no context in `contexts` gets that of the current fiber. */
const addEntries = <W>(buffer: EntryBuffer<W>, entries: ReadonlyArray<W>, contexts: Contexts | undefined) =>
  entries.forEach((entry, index) => {
    buffer.entries.push(entry)
    buffer.contexts.push(contexts?.[index] ?? Fiber.getCurrent()?.context)
  })

/**
 * Runs `effect` and then `flush`, like `Effect.onExit`. The difference is that the flush can be interrupted. If the
 * fiber was already interrupted, the function `flush` is still called, but the effect that it returns does not run.
 */
export const thenFlush = <A, E, R>(
  effect: Effect.Effect<A, E, R>,
  flush: (exit: Exit.Exit<A, E>) => Effect.Effect<void>
): Effect.Effect<A, E, R> =>
  Effect.uninterruptibleMask((restore) => Effect.onExit(restore(effect), (exit) => restore(flush(exit))))

/**
 * Runs a flush until it first has to wait, and interrupts it there. The scheduler is prevented from pausing a long
 * flush, because such a pause would count as waiting.
 */
export const withoutWaiting = (flush: Effect.Effect<void>): Effect.Effect<void> =>
  Effect.provideService(Effect.raceFirst(flush, Effect.void), PreventSchedulerYield, true)
