/**
 * A log that a program appends to and its caller collects: Haskell's `WriterT` as a service.
 *
 * Each class is a channel of its own, so any number can stand in one program. An entry stays told
 * when a later step fails, as with `ExceptT` over `Writer`; `transactional` gives the other order.
 * One fiber's entries arrive in the order it told them, unless a `censor` reorders them.
 *
 * Two traps: `Effect.tx` may run its body again, and each run's `tell` counts. And a layer that takes
 * the channel when it is built keeps that one, so what it tells bypasses each request's `run`.
 */
import * as Arr from "effect/Array"
import type * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import { dual } from "effect/Function"
import * as Latch from "effect/Latch"
import * as Layer from "effect/Layer"
import type * as LogLevel from "effect/LogLevel"
import * as Queue from "effect/Queue"
import type * as Reducer from "effect/Reducer"
import * as References from "effect/References"
import * as Result from "effect/Result"
import * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { ParentSpan } from "effect/Tracer"
import type { Concurrency } from "effect/Types"
import { hold, tellersOf, thenFlush, withoutWaiting } from "./hold.ts"

/** The service behind a channel: where its entries go. */
export interface Log<in W> {
  readonly append: (entries: ReadonlyArray<W>) => Effect.Effect<void>
}

/** The static members of a channel `Self` whose entries are `W`. */
export interface Writer<Self, W> {
  /** Appends one entry, in constant time. */
  readonly tell: (entry: W) => Effect.Effect<void, never, Self>

  /** Appends several entries, in constant time for each. */
  readonly tellAll: (entries: Iterable<W>) => Effect.Effect<void, never, Self>

  /**
   * `runWriterT`: the result and the log. Every run starts with an empty log. What a longer-lived fiber
   * tells after the end is forgotten at once, here and in `exec`, `runExit`, `fold` and the streams.
   */
  readonly run: <A, E, R>(
    effect: Effect.Effect<A, E, R>
  ) => Effect.Effect<[A, ReadonlyArray<W>], E, Exclude<R, Self>>

  /** `execWriterT`: the log alone. */
  readonly exec: <A, E, R>(
    effect: Effect.Effect<A, E, R>
  ) => Effect.Effect<ReadonlyArray<W>, E, Exclude<R, Self>>

  /** Like `run`, but the log survives a failure, as with `ExceptT` over `Writer`. */
  readonly runExit: <A, E, R>(
    effect: Effect.Effect<A, E, R>
  ) => Effect.Effect<[Exit.Exit<A, E>, ReadonlyArray<W>], never, Exclude<R, Self>>

  /** Like `run`, but combines entries as they come: any monoid as the log, in constant memory. */
  readonly fold: {
    (
      reducer: Reducer.Reducer<W>
    ): <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<[A, W], E, Exclude<R, Self>>
    <A, E, R>(
      effect: Effect.Effect<A, E, R>,
      reducer: Reducer.Reducer<W>
    ): Effect.Effect<[A, W], E, Exclude<R, Self>>
  }

  /**
   * The entries while the effect runs. `tell` waits once 16 entries are unread, a failure follows
   * the entries told before it, and ending the stream interrupts the effect.
   */
  readonly stream: <A, E, R>(effect: Effect.Effect<A, E, R>) => Stream.Stream<W, E, Exclude<R, Self>>

  /** Also returns what the effect and its child fibers told. The outer log still gets each entry. */
  readonly listen: <A, E, R>(
    effect: Effect.Effect<A, E, R>
  ) => Effect.Effect<[A, ReadonlyArray<W>], E, R | Self>

  /**
   * Holds the effect's entries until it ends, also by failure or interruption (mtl leaks them there), and
   * passes on `f` of them. If `f` throws, none are passed on.
   *
   * Interruption never waits for the outer log: that gets as many entries as it takes without waiting,
   * which for a `run` is all, and the rest are dropped. A longer-lived fiber's later entries follow the
   * held ones, and `f` runs again for each such `tell`, so that none escapes it.
   */
  readonly censor: {
    (
      f: (entries: ReadonlyArray<W>) => ReadonlyArray<W>
    ): <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R | Self>
    <A, E, R>(
      effect: Effect.Effect<A, E, R>,
      f: (entries: ReadonlyArray<W>) => ReadonlyArray<W>
    ): Effect.Effect<A, E, R | Self>
  }

  /** Like `censor`, but the effect returns the rewrite. If it fails there is none, and its entries stay. */
  readonly pass: <A, E, R>(
    effect: Effect.Effect<readonly [A, (entries: ReadonlyArray<W>) => ReadonlyArray<W>], E, R>
  ) => Effect.Effect<A, E, R | Self>

  /**
   * Drops the entries of an effect that fails or is interrupted, as with `WriterT` over `Except`, and any
   * that its fibers tell later. After a success they are passed on as by `censor`, so an interruption
   * can leave a slow sink with only the first of them.
   */
  readonly transactional: <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R | Self>

  /**
   * `Effect.forEach` whose log has the order of a sequential run. The earliest unfinished item's entries
   * are passed on as they are told, and the others' are held until their turn. A slow sink delays the
   * items still to start. After a failure, whatever was told is passed on in that order; after an
   * interruption, as much of it as with `censor`.
   */
  readonly forEach: <A, B, E, R>(
    items: Iterable<A>,
    f: (item: A, index: number) => Effect.Effect<B, E, R>,
    options?: { readonly concurrency?: Concurrency | undefined }
  ) => Effect.Effect<Array<B>, E, R | Self>

  /** Forgets every entry. */
  readonly layerDiscard: Layer.Layer<Self>

  /** Forwards each entry to Effect's logger, at `Info` unless told, with a `channel` annotation. */
  readonly layerLogger: (options?: { readonly level?: LogLevel.Severity | undefined }) => Layer.Layer<Self>

  /**
   * Runs `f` for each entry, before its `tell` returns, with the layer's services and the teller's
   * annotations and span (or the layer's span, if it has none). If `f` dies, so does the `tell`, or
   * whatever was passing on held entries.
   */
  readonly layerCallback: <R = never>(
    f: (entry: W) => Effect.Effect<unknown, never, R>
  ) => Layer.Layer<Self, never, R>
}

/** The static members that `Service` gives a channel. */
export interface Channel<Self, W> extends Writer<Self, W> {
  /**
   * The stream's elements as successes and its entries as failures, in the order they happened and in
   * constant memory. The stream is pulled only on demand, and `tell` waits once 16 are unread. A failure
   * follows what came before it, and ending the result interrupts the stream.
   */
  readonly runStream: <A, E, R>(
    stream: Stream.Stream<A, E, R>
  ) => Stream.Stream<Result.Result<A, W>, E, Exclude<R, Self>>
}

/**
 * Declares a channel. As for any Effect service, `id` must be unique in the program.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { Writer } from "treetell"
 *
 * class Steps extends Writer.Service<Steps, string>()("app/Steps") {}
 *
 * const program = Effect.as(Steps.tell("started"), 42)
 * console.log(Effect.runSync(Steps.run(program))) // => [ 42, [ 'started' ] ]
 * ```
 */
export const Service =
  <Self, W>() =>
  <const Id extends string>(id: Id): Context.ServiceClass<Self, Id, Log<W>> & Channel<Self, W> => {
    const key = Context.Service<Self, Log<W>>()(id)
    return Object.assign(key, make<Self, W>(key))
  }

const make = <Self, W>(key: Context.Service<Self, Log<W>>): Channel<Self, W> => {
  type Rewrite = (entries: ReadonlyArray<W>) => ReadonlyArray<W>

  // `append` is only ever called by a running fiber, so it may mutate at once and save an effect per entry.
  const into = <A, E, R>(effect: Effect.Effect<A, E, R>, append: Log<W>["append"]) =>
    Effect.provideService(effect, key, { append })

  const collect = <A, E, R, S>(
    effect: Effect.Effect<A, E, R>,
    initial: () => S,
    add: (state: S, entry: W) => S,
    outer?: Log<W>
  ) =>
    Effect.suspend(() => {
      let state = initial()
      let open = true
      const append: Log<W>["append"] = (entries) => {
        if (open) for (const entry of entries) state = add(state, entry)
        return outer ? outer.append(entries) : Effect.void
      }
      // A fiber that outlives the effect keeps `append`, which must then neither grow the state nor hold it.
      const close = Effect.sync(() => {
        open = false
        state = initial()
      })
      return into(effect, append).pipe(
        Effect.map((a): [A, S] => [a, state]),
        Effect.ensuring(close)
      )
    })

  const record = <A, E, R>(effect: Effect.Effect<A, E, R>, outer?: Log<W>) =>
    collect(effect, Arr.empty<W>, push, outer)

  const rewriteOnExit = <A, E, R>(
    effect: Effect.Effect<A, E, R>,
    choose: (exit: Exit.Exit<A, E>) => Rewrite | undefined
  ) =>
    key.use((outer) => {
      const held = hold(outer)
      let flush = Effect.void
      return thenFlush(
        into(effect, held.appendAt(0)),
        (exit) => (flush = held.release(1, choose(exit)))
      ).pipe(Effect.onInterrupt(() => withoutWaiting(flush)))
    })

  return {
    tell: (entry) => key.use((log) => log.append([entry])),

    tellAll: (entries) => {
      const all = Array.from(entries)
      return key.use((log) => log.append(all))
    },

    run: (effect) => record(effect),

    exec: (effect) => Effect.map(record(effect), ([, log]) => log),

    runExit: (effect) => record(Effect.exit(effect)),

    fold: dual(2, <A, E, R>(effect: Effect.Effect<A, E, R>, reducer: Reducer.Reducer<W>) =>
      collect(
        effect,
        () => reducer.initialValue,
        (total, entry) => reducer.combine(total, entry)
      )
    ),

    stream: (effect) => produce((offer: Log<W>["append"]) => into(effect, offer)),

    runStream: <A, E, R>(stream: Stream.Stream<A, E, R>) =>
      Stream.flattenIterable(
        produce((offer: Log<ReadonlyArray<Result.Result<A, W>>>["append"], demand) =>
          into(
            Stream.runForEachArray(stream, (elements) => {
              demand.closeUnsafe()
              return Effect.andThen(offer([elements.map(Result.succeed)]), demand.await)
            }),
            (entries) => offer(entries.map((entry) => [Result.fail(entry)]))
          )
        )
      ),

    listen: (effect) => key.use((outer) => record(effect, outer)),

    censor: dual(2, <A, E, R>(effect: Effect.Effect<A, E, R>, f: Rewrite) => rewriteOnExit(effect, () => f)),

    pass: (effect) =>
      Effect.map(
        rewriteOnExit(effect, (exit) => (Exit.isSuccess(exit) ? exit.value[1] : undefined)),
        ([a]) => a
      ),

    transactional: (effect) => rewriteOnExit(effect, (exit) => (Exit.isSuccess(exit) ? undefined : () => [])),

    forEach: (items, f, options) =>
      key.use((outer) => {
        const all = Array.from(items)
        const held = hold(outer, 1)
        const flushAll = held.release(all.length)
        const ended = new Set<number>()
        let earliest = 0
        return Effect.scopedWith((scope) => {
          // In a fiber of its own, since another item's failure interrupts this one and must not cut the flush.
          const end = (index: number) => {
            ended.add(index)
            while (ended.delete(earliest)) earliest++
            const flush = Effect.forkIn(held.release(earliest + 1), scope, { startImmediately: true })
            return Effect.andThen(Effect.flatMap(flush, Fiber.join), held.caughtUp)
          }
          const work = Effect.forEach(
            all,
            (item, index) => Effect.tap(into(f(item, index), held.appendAt(index)), () => end(index)),
            { concurrency: options?.concurrency }
          )
          return thenFlush(work, () => flushAll)
        }).pipe(Effect.onInterrupt(() => withoutWaiting(flushAll)))
      }),

    layerDiscard: Layer.succeed(key, { append: () => Effect.void }),

    layerLogger: (options) => {
      const log = Effect.logWithLevel(options?.level ?? "Info")
      return Layer.succeed(
        key,
        each((entry) => Effect.annotateLogs(log(entry), "channel", key.key))
      )
    },

    layerCallback: <R>(f: (entry: W) => Effect.Effect<unknown, never, R>) =>
      Layer.effect(
        key,
        Effect.map(Effect.context<R>(), (built) => {
          const services = withoutAnnotations(built)
          return each((entry) =>
            Effect.contextWith((teller: Context.Context<never>) =>
              Effect.provideContext(f(entry), Context.merge(services, Context.pick(ParentSpan)(teller)))
            )
          )
        })
      )
  }
}

const push = <W>(log: Array<W>, entry: W) => {
  log.push(entry)
  return log
}

/** A log that runs `f` for one entry after another, each in the context it was told in. */
const each = <W>(f: (entry: W) => Effect.Effect<unknown>): Log<W> => ({
  append: (entries) => {
    const contexts = tellersOf(entries)
    return Effect.forEach(
      entries,
      (entry, index) => (contexts?.[index] ? Effect.provideContext(f(entry), contexts[index]) : f(entry)),
      { discard: true }
    )
  }
})

const withoutAnnotations = Context.omit(
  References.CurrentLogAnnotations,
  References.CurrentLogSpans,
  References.CurrentStackFrame,
  References.TracerSpanAnnotations,
  References.TracerSpanLinks
)

/** What a fiber offers, up to 16 ahead of the reader. `demand` opens when the reader has run dry. */
const produce = <A, E, R>(
  producer: (offer: Log<A>["append"], demand: Latch.Latch) => Effect.Effect<unknown, E, R>
): Stream.Stream<A, E, R> =>
  Stream.transformPull(Stream.empty, (_, scope) =>
    Effect.flatMap(Queue.bounded<A, E | Cause.Done>(16), (queue) => {
      const demand = Latch.makeUnsafe()
      const offer = (items: ReadonlyArray<A>) => Effect.asVoid(Queue.offerAll(queue, items))
      const pull = Effect.suspend(() => {
        if (Queue.sizeUnsafe(queue) === 0) demand.openUnsafe()
        return Queue.takeAll(queue)
      })
      // A `tell` that waits must not return, and a finalizer's must not wait: so both, in this order.
      const stop = (fiber: Fiber.Fiber<unknown>) =>
        Effect.andThen(
          Effect.sync(() => fiber.interruptUnsafe()),
          Queue.shutdown(queue)
        )
      return Effect.forkIn(Queue.into(producer(offer, demand), queue), scope).pipe(
        Effect.flatMap((fiber) => Scope.addFinalizer(scope, stop(fiber))),
        Effect.as(pull)
      )
    })
  )
