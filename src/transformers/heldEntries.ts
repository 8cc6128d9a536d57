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

/** The context that each entry of a held batch was told in. A rewritten batch is a new array, and has none. */
export const contextsOf = (entries: Batch): ReadonlyArray<EntryContext> | undefined => entries[Contexts]

/** Numbered slots, each of which holds its entries until it is released. */
export interface Slots<W> {
  /** Adds entries to a slot. If it was released, they go to the outer log, after any flush that is under way. */
  readonly appendAt: (slot: number) => Append<W>
  /** Releases the slots before `end` that are still held, and flushes their entries as one batch. */
  readonly release: (end: number, rewrite?: Rewrite<W>) => Effect.Effect<void>
  /** Waits until the outer log has taken what it is being given now. */
  readonly caughtUp: Effect.Effect<void>
}

/** The slots before `released` hold nothing back from the start. */
export const holdEntries = <W>(outer: { readonly append: Append<W> }, released = 0): Slots<W> => {
  const slots = new Map<number, Held<W>>()
  let rewrite: Rewrite<W> | undefined
  // The latch closes at the moment that a flush takes its batch. Acquiring the semaphore would be a step later.
  const idle = Latch.makeUnsafe(true)
  const lock = Semaphore.makeUnsafe(1)

  const whenIdle = (next: () => Effect.Effect<void>): Effect.Effect<void> =>
    idle.isOpen() ? next() : Effect.flatMap(idle.await, () => whenIdle(next))

  const passOn = (entries: ReadonlyArray<W>) => {
    const rewritten = rewrite ? rewrite(entries) : entries
    const rest = rewritten.length === 0 ? Effect.void : outer.append(rewritten)
    // A log that only collects has already taken the entries, so it needs no lock.
    return rest === Effect.void ? rest : lock.withPermit(rest)
  }

  const take = (end: number) => {
    const all: Held<W> = { entries: [], contexts: [] }
    for (; released < end; released++) {
      const held = slots.get(released)
      if (held) add(all, held.entries, held.contexts)
      slots.delete(released)
    }
    return Object.defineProperty(all.entries, Contexts, { value: all.contexts })
  }

  return {
    appendAt: (slot) => (entries) => {
      if (slot < released) return whenIdle(() => passOn(entries))
      const held = slots.get(slot) ?? { entries: [], contexts: [] }
      add(held, entries, contextsOf(entries))
      slots.set(slot, held)
      return Effect.void
    },

    release: (end, f) =>
      Effect.suspend(() => {
        let flushing = false
        const flush = () => {
          if (end <= released) return Effect.void
          rewrite = f
          const rest = passOn(take(end))
          flushing = rest !== Effect.void && idle.closeUnsafe()
          return rest
        }
        return Effect.ensuring(
          Effect.suspend(() => whenIdle(flush)),
          Effect.sync(() => flushing && idle.openUnsafe())
        )
      }),

    caughtUp: lock.withPermit(Effect.void)
  }
}

const add = <W>(held: Held<W>, entries: ReadonlyArray<W>, known: ReadonlyArray<EntryContext> | undefined) =>
  entries.forEach((entry, index) => {
    held.entries.push(entry)
    held.contexts.push(known?.[index] ?? Fiber.getCurrent()?.context)
  })

/** Like `Effect.onExit`, but `flush` can be interrupted, and does not run if the fiber already was. */
export const thenFlush = <A, E, R>(
  effect: Effect.Effect<A, E, R>,
  flush: (exit: Exit.Exit<A, E>) => Effect.Effect<void>
): Effect.Effect<A, E, R> =>
  Effect.uninterruptibleMask((restore) => Effect.onExit(restore(effect), (exit) => restore(flush(exit))))

/** Runs a flush until it first has to wait, and interrupts it there. */
export const withoutWaiting = (flush: Effect.Effect<void>): Effect.Effect<void> =>
  Effect.provideService(Effect.raceFirst(flush, Effect.void), PreventSchedulerYield, true)
