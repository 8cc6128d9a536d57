/** Holds entries back and passes them on later, for Writer's `censor`, `pass`, `transactional` and `forEach`. */
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import * as Latch from "effect/Latch"
import { PreventSchedulerYield } from "effect/Scheduler"
import * as Semaphore from "effect/Semaphore"

type Append<W> = (entries: ReadonlyArray<W>) => Effect.Effect<void>
type Rewrite<W> = (entries: ReadonlyArray<W>) => ReadonlyArray<W>
type EntryContext = Context.Context<never> | undefined

interface Held<W> {
  readonly entries: Array<W>
  readonly contexts: Array<EntryContext>
}

const Contexts = Symbol()

interface Batch extends ReadonlyArray<unknown> {
  readonly [Contexts]?: ReadonlyArray<EntryContext>
}

/**
 * For each entry of a batch that was held, returns the context of the fiber that told it. Returns `undefined` for
 * any other array, such as a new one that a rewrite made.
 */
export const contextsOf = (entries: Batch): ReadonlyArray<EntryContext> | undefined => entries[Contexts]

/** Numbered buffers. A slot holds its entries until it is released, and then flushes them to the outer log. */
export interface Slots<W> {
  /**
   * Adds entries to a slot. If the slot is already released, the entries go to the outer log instead, after any
   * flush that is in progress.
   */
  readonly appendAt: (slot: number) => Append<W>
  /** Releases the slots before `end` that are still held, and flushes their entries as one batch. */
  readonly release: (end: number, rewrite?: Rewrite<W>) => Effect.Effect<void>
  /** Waits for any append to the outer log that is in progress. */
  readonly caughtUp: Effect.Effect<void>
}

/**
 * Creates slots that hold entries back from the log `outer`. The slots numbered below `releasedCount` start out
 * released, so their entries go straight to `outer`.
 */
export const holdEntries = <W>(outer: { readonly append: Append<W> }, releasedCount = 0): Slots<W> => {
  const slots = new Map<number, Held<W>>()
  let rewrite: Rewrite<W> | undefined
  // `idle` is closed during a flush, so that newer entries wait for the flushed batch. `lock` alone is not enough: a
  // flush acquires it only after emptying the slots, and in that gap another fiber's entries could overtake the batch.
  const idle = Latch.makeUnsafe(true)
  // Lets only one append to the outer log run at a time.
  const lock = Semaphore.makeUnsafe(1)

  const whenIdle = (next: () => Effect.Effect<void>): Effect.Effect<void> =>
    idle.isOpen() ? next() : Effect.flatMap(idle.await, () => whenIdle(next))

  const passOn = (entries: ReadonlyArray<W>) => {
    const rewrittenEntries = rewrite ? rewrite(entries) : entries
    const pendingAppend = rewrittenEntries.length === 0 ? Effect.void : outer.append(rewrittenEntries)
    // A log that only collects, like that of `run`, stores the entries during the call to `append` and returns
    // `Effect.void`. Nothing is then left to run, so no lock is needed.
    return pendingAppend === Effect.void ? pendingAppend : lock.withPermit(pendingAppend)
  }

  const take = (end: number) => {
    const batch: Held<W> = { entries: [], contexts: [] }
    for (; releasedCount < end; releasedCount++) {
      const held = slots.get(releasedCount)
      if (held) add(batch, held.entries, held.contexts)
      slots.delete(releasedCount)
    }
    return Object.defineProperty(batch.entries, Contexts, { value: batch.contexts })
  }

  return {
    appendAt: (slot) => (entries) => {
      if (slot < releasedCount) return whenIdle(() => passOn(entries))
      const held = slots.get(slot) ?? { entries: [], contexts: [] }
      add(held, entries, contextsOf(entries))
      slots.set(slot, held)
      return Effect.void
    },

    release: (end, f) =>
      Effect.suspend(() => {
        let flushing = false
        const flush = () => {
          if (end <= releasedCount) return Effect.void
          rewrite = f
          const pendingAppend = passOn(take(end))
          flushing = pendingAppend !== Effect.void && idle.closeUnsafe()
          return pendingAppend
        }
        return Effect.ensuring(
          Effect.suspend(() => whenIdle(flush)),
          Effect.sync(() => flushing && idle.openUnsafe())
        )
      }),

    caughtUp: lock.withPermit(Effect.void)
  }
}

const add = <W>(
  held: Held<W>,
  entries: ReadonlyArray<W>,
  knownContexts: ReadonlyArray<EntryContext> | undefined
) =>
  entries.forEach((entry, index) => {
    held.entries.push(entry)
    held.contexts.push(knownContexts?.[index] ?? Fiber.getCurrent()?.context)
  })

/**
 * Runs `effect` and then `flush`, like `Effect.onExit`. The difference is that the flush can be interrupted, and
 * does not run at all if the fiber was already interrupted.
 */
export const thenFlush = <A, E, R>(
  effect: Effect.Effect<A, E, R>,
  flush: (exit: Exit.Exit<A, E>) => Effect.Effect<void>
): Effect.Effect<A, E, R> =>
  Effect.uninterruptibleMask((restore) => Effect.onExit(restore(effect), (exit) => restore(flush(exit))))

/** Runs a flush until it first has to wait, and interrupts it there. */
export const withoutWaiting = (flush: Effect.Effect<void>): Effect.Effect<void> =>
  Effect.provideService(Effect.raceFirst(flush, Effect.void), PreventSchedulerYield, true)
