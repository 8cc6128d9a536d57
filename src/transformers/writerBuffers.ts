/**
 * Buffers for log entries that must not be appended yet. Writer's `censor`, for example, holds an effect's entries back
 * until the effect ends, so that it can rewrite them. To flush a buffer is to append its entries to the outer log,
 * where they would otherwise have gone. writerFlush.ts decides when to flush.
 */
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Latch from "effect/Latch"
import * as Semaphore from "effect/Semaphore"

/**
 * Adds entries to a log. Each call does one of two things:
 *
 * - It stores the entries during the call, and returns the object `Effect.void`, which callers detect with `===`. The
 *   log of Writer's `run` does this.
 * - It returns an effect that still has to run, and that may wait. The log of Writer's `stream` does this.
 *
 * A log can do either from call to call. `appendTo`, below, does both.
 */
export type Append<W> = (entries: ReadonlyArray<W>) => Effect.Effect<void>
export type Rewrite<W> = (entries: ReadonlyArray<W>) => ReadonlyArray<W>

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

/** `append` takes only an array of entries, so their contexts are attached to that array as a hidden property. */
interface FlushedEntries extends ReadonlyArray<unknown> {
  readonly [ContextsKey]?: Contexts
}

/** Returns the contexts of flushed entries, or `undefined` for any other array, such as one that a rewrite made. */
export const contextsOf = (entries: FlushedEntries): Contexts | undefined => entries[ContextsKey]

/**
 * Buffers that are numbered from 0. They are flushed in that order, each only once. Writer's `forEach` uses one buffer
 * for each item, and the other operations use only buffer 0.
 */
export interface Buffers<W> {
  /**
   * Adds entries to the buffer `index`. If that buffer is already flushed, the entries go to the outer log instead,
   * after any flush that is in progress.
   */
  readonly appendTo: (index: number) => Append<W>
  /**
   * Returns an effect that flushes the remaining buffers up to and including `lastIndex`, in a single append. `rewrite`
   * is applied to their entries. Until the next flush, `rewrite` also applies to entries that arrive late, as when a
   * forked fiber calls `tell` after `censor` has ended.
   */
  readonly flushBuffersUpTo: (lastIndex: number, rewrite?: Rewrite<W>) => Effect.Effect<void>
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
  // These two matter only if the outer log can wait, as a full queue does. `lock` runs one append at a time.
  const lock = Semaphore.makeUnsafe(1)
  // `gate` is closed while a flush is waiting for the outer log. Suppose that the flush of A is waiting, and the log
  // would store a later entry B at once. B needs no lock for that, so without the gate it would arrive before A.
  const gate = Latch.makeUnsafe(true)
  const reopenGate = Effect.sync(() => gate.openUnsafe())

  /**
   * Calls `next` once the gate is open. `wait` is the effect that waits for the gate. Afterwards the gate is checked
   * again, because another flush may have closed it.
   */
  const whenOpen = (wait: Effect.Effect<void>, next: () => Effect.Effect<void>): Effect.Effect<void> =>
    gate.isOpen() ? next() : Effect.flatMap(wait, () => whenOpen(wait, next))

  const appendToOuter = (entries: ReadonlyArray<W>) => {
    const rewrittenEntries = activeRewrite ? activeRewrite(entries) : entries
    const pendingAppend = rewrittenEntries.length === 0 ? Effect.void : outer.append(rewrittenEntries)
    // If the log has stored the entries already, nothing is left to run, so no lock is needed.
    return pendingAppend === Effect.void ? pendingAppend : lock.withPermit(pendingAppend)
  }

  /** Removes the buffers up to and including `lastIndex`, and returns their entries with the contexts attached. */
  const takeUpTo = (lastIndex: number) => {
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
      if (index < flushedCount) return whenOpen(gate.await, () => appendToOuter(entries))
      const buffer = buffers.get(index) ?? { entries: [], contexts: [] }
      addEntries(buffer, entries, contextsOf(entries))
      buffers.set(index, buffer)
      return Effect.void
    },

    // Waits for the gate, takes the entries and appends them. If the append has to wait, the gate is closed meanwhile.
    // Only the wait and the append can be interrupted, so a flush that closes the gate always reopens it.
    flushBuffersUpTo: (lastIndex, rewrite) =>
      Effect.uninterruptibleMask((restore) =>
        whenOpen(restore(gate.await), () => {
          if (lastIndex < flushedCount) return Effect.void
          activeRewrite = rewrite
          const pendingAppend = appendToOuter(takeUpTo(lastIndex))
          if (pendingAppend === Effect.void) return Effect.void
          gate.closeUnsafe()
          return Effect.ensuring(restore(pendingAppend), reopenGate)
        })
      ),

    awaitAppends: lock.withPermit(Effect.void)
  }
}

/** Adds entries to a buffer. An entry that has no context in `contexts` gets that of the current fiber. */
const addEntries = <W>(buffer: EntryBuffer<W>, entries: ReadonlyArray<W>, contexts: Contexts | undefined) =>
  entries.forEach((entry, index) => {
    buffer.entries.push(entry)
    buffer.contexts.push(contexts?.[index] ?? Fiber.getCurrent()?.context)
  })
