/**
 * A log that a program appends to and its caller collects. This is Haskell's `WriterT` as a service. Start
 * with `Service`, which declares a channel.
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
import { contextsOf, holdEntries, thenFlush, withoutWaiting } from "./heldEntries.ts"

/**
 * The service behind a channel, which receives its entries. Call the channel's `tell` rather than `append`.
 */
export interface Log<in W> {
  readonly append: (entries: ReadonlyArray<W>) => Effect.Effect<void>
}

/** The operations of a channel `Self` whose entries have the type `W`. `Channel` adds `runStream`. */
export interface Writer<Self, W> {
  /** Appends one entry to the log, in constant time. */
  readonly tell: (entry: W) => Effect.Effect<void, never, Self>

  /** Appends several entries to the log, in constant time for each. */
  readonly tellAll: (entries: Iterable<W>) => Effect.Effect<void, never, Self>

  /**
   * Runs an effect with an empty log, and returns its result and that log, like Haskell's `runWriterT`. If
   * the effect fails, so does `run`; use `runExit` to keep the log.
   *
   * If a fiber outlives the effect, what it tells afterwards is discarded. That also holds for `exec`,
   * `runExit`, `fold`, `stream` and `runStream`.
   *
   * **Example**
   *
   * ```ts
   * import { Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Log extends Writer.Service<Log, string>()("app/Log") {}
   *
   * const program = Effect.as(Log.tell("started"), 42)
   * console.log(Effect.runSync(Log.run(program))) // => [42, ["started"]]
   * ```
   */
  readonly run: <A, E, R>(
    effect: Effect.Effect<A, E, R>
  ) => Effect.Effect<[A, ReadonlyArray<W>], E, Exclude<R, Self>>

  /** Like `run`, but returns only the log, like Haskell's `execWriterT`. */
  readonly exec: <A, E, R>(
    effect: Effect.Effect<A, E, R>
  ) => Effect.Effect<ReadonlyArray<W>, E, Exclude<R, Self>>

  /**
   * Like `run`, but never fails: it returns the effect's `Exit` with the log, like `ExceptT` over `Writer`.
   *
   * **Example**
   *
   * ```ts
   * import { Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Log extends Writer.Service<Log, string>()("app/Log") {}
   *
   * const program = Effect.andThen(Log.tell("connecting"), Effect.fail("refused"))
   * const [exit, log] = Effect.runSync(Log.runExit(program))
   * console.log(exit._tag, log) // => Failure ["connecting"]
   * ```
   */
  readonly runExit: <A, E, R>(
    effect: Effect.Effect<A, E, R>
  ) => Effect.Effect<[Exit.Exit<A, E>, ReadonlyArray<W>], never, Exclude<R, Self>>

  /**
   * Like `run`, but combines the entries with a `Reducer` as they arrive, instead of keeping them.
   *
   * **Example**
   *
   * ```ts
   * import { Effect, Number } from "effect"
   * import { Writer } from "treetell"
   *
   * class Cost extends Writer.Service<Cost, number>()("app/Cost") {}
   *
   * const program = Effect.as(Cost.tellAll([1, 2, 3]), "done")
   * console.log(Effect.runSync(Cost.fold(program, Number.ReducerSum))) // => ["done", 6]
   * ```
   */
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
   * Streams the entries while the effect runs. `tell` waits once 16 entries are unread. If the effect fails,
   * the stream fails after its last entry. Ending the stream early interrupts the effect.
   *
   * **Example**
   *
   * ```ts
   * import { Effect, Stream } from "effect"
   * import { Writer } from "treetell"
   *
   * class Log extends Writer.Service<Log, string>()("app/Log") {}
   *
   * const ticks = Log.stream(Effect.forever(Log.tell("tick")))
   * console.log(await Effect.runPromise(Stream.runCollect(Stream.take(ticks, 2)))) // => ["tick", "tick"]
   * ```
   */
  readonly stream: <A, E, R>(effect: Effect.Effect<A, E, R>) => Stream.Stream<W, E, Exclude<R, Self>>

  /**
   * Returns the effect's result with the entries that it and its child fibers told. The outer log still gets
   * them.
   *
   * **Example**
   *
   * ```ts
   * import { Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Log extends Writer.Service<Log, string>()("app/Log") {}
   *
   * const program = Effect.andThen(Log.tell("before"), Log.listen(Log.tell("inside")))
   * const [[, heard], log] = Effect.runSync(Log.run(program))
   * console.log(heard, log) // => ["inside"] ["before", "inside"]
   * ```
   */
  readonly listen: <A, E, R>(
    effect: Effect.Effect<A, E, R>
  ) => Effect.Effect<[A, ReadonlyArray<W>], E, R | Self>

  /**
   * Holds back the effect's entries until it ends, and passes on what `f` makes of them. Unlike Haskell's
   * mtl, it also does so when the effect fails or is interrupted. If `f` throws, no entry is passed on.
   *
   * An interruption never waits for the outer log. That log gets the entries that it can take without
   * waiting, which for `run` is all of them, and the rest are dropped. If a fiber outlives the effect, `f`
   * runs again for each of its later `tell`s, and those entries follow the held ones.
   *
   * **Example**
   *
   * ```ts
   * import { Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Log extends Writer.Service<Log, string>()("app/Log") {}
   *
   * const program = Log.tellAll(["user: ada", "password: hunter2"]).pipe(
   *   Log.censor((entries) => entries.filter((entry) => !entry.startsWith("password")))
   * )
   * console.log(Effect.runSync(Log.exec(program))) // => ["user: ada"]
   * ```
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

  /**
   * Like `censor`, but the effect itself returns the function, beside its result. If the effect fails, its
   * entries are passed on unchanged.
   *
   * **Example**
   *
   * ```ts
   * import { Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Log extends Writer.Service<Log, string>()("app/Log") {}
   *
   * const keepLast = (entries: ReadonlyArray<string>) => entries.slice(-1)
   * const program = Log.pass(Effect.as(Log.tellAll(["a", "b"]), [42, keepLast] as const))
   * console.log(Effect.runSync(Log.run(program))) // => [42, ["b"]]
   * ```
   */
  readonly pass: <A, E, R>(
    effect: Effect.Effect<readonly [A, (entries: ReadonlyArray<W>) => ReadonlyArray<W>], E, R>
  ) => Effect.Effect<A, E, R | Self>

  /**
   * Drops the entries of an effect that fails or is interrupted, like `WriterT` over `Except`. It also drops
   * what that effect's fibers tell later.
   *
   * After a success the entries are passed on as by `censor`, so an interruption at that point can leave a
   * slow outer log with only the first of them.
   *
   * **Example**
   *
   * ```ts
   * import { Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Log extends Writer.Service<Log, string>()("app/Log") {}
   *
   * const attempt = Log.transactional(Effect.andThen(Log.tell("tried"), Effect.fail("refused")))
   * const program = Effect.catch(attempt, () => Log.tell("gave up"))
   * console.log(Effect.runSync(Log.exec(program))) // => ["gave up"]
   * ```
   */
  readonly transactional: <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R | Self>

  /**
   * Like `Effect.forEach`, but the log has the order of a sequential run, whatever the concurrency. The
   * entries of the earliest unfinished item are passed on at once, and those of later items are held back
   * until their turn. A slow outer log delays the items that have not started.
   *
   * After a failure, all that was told is passed on in that order. After an interruption, as much is passed
   * on as with `censor`.
   *
   * **Example**
   *
   * ```ts
   * import { Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Log extends Writer.Service<Log, string>()("app/Log") {}
   *
   * const work = (millis: number) => Effect.delay(Log.tell(`slept ${millis}`), millis)
   * const program = Log.forEach([20, 1], work, { concurrency: 2 })
   * console.log(await Effect.runPromise(Log.exec(program))) // => ["slept 20", "slept 1"]
   * ```
   */
  readonly forEach: <A, B, E, R>(
    items: Iterable<A>,
    f: (item: A, index: number) => Effect.Effect<B, E, R>,
    options?: { readonly concurrency?: Concurrency | undefined }
  ) => Effect.Effect<Array<B>, E, R | Self>

  /** A layer that discards every entry. */
  readonly layerDiscard: Layer.Layer<Self>

  /**
   * A layer that sends each entry to Effect's logger, with the channel's `id` as the annotation `channel`.
   * The default level is `Info`.
   */
  readonly layerLogger: (options?: { readonly level?: LogLevel.Severity | undefined }) => Layer.Layer<Self>

  /**
   * A layer that runs `f` for each entry, before its `tell` returns. If `f` dies, so does the `tell`, or the
   * operation that was passing on held entries.
   *
   * `f` has the layer's services, and the log annotations and span of the fiber that told the entry. If that
   * fiber has no span, `f` has the layer's.
   *
   * **Example**
   *
   * ```ts
   * import { Console, Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Log extends Writer.Service<Log, string>()("app/Log") {}
   *
   * const printing = Log.layerCallback((entry) => Console.log(`> ${entry}`))
   * Effect.runSync(Effect.provide(Log.tell("started"), printing)) // => > started
   * ```
   */
  readonly layerCallback: <R = never>(
    f: (entry: W) => Effect.Effect<unknown, never, R>
  ) => Layer.Layer<Self, never, R>
}

/** All the static members that `Service` gives a channel. */
export interface Channel<Self, W> extends Writer<Self, W> {
  /**
   * Merges a stream's elements with the entries that it tells, in the order they happened and in constant
   * memory. An element becomes a `Result.Success`, and an entry a `Result.Failure`.
   *
   * The stream is pulled only on demand, and `tell` waits once 16 entries are unread. If the stream fails,
   * the result fails after all that came before. Ending the result early interrupts the stream.
   *
   * **Example**
   *
   * ```ts
   * import { Effect, Result, Stream } from "effect"
   * import { Writer } from "treetell"
   *
   * class Log extends Writer.Service<Log, string>()("app/Log") {}
   *
   * const numbers = Stream.tap(Stream.make(7), (n) => Log.tell(`saw ${n}`))
   * const results = await Effect.runPromise(Stream.runCollect(Log.runStream(numbers)))
   * console.log(results.map(Result.merge)) // => ["saw 7", 7]
   * ```
   */
  readonly runStream: <A, E, R>(
    stream: Stream.Stream<A, E, R>
  ) => Stream.Stream<Result.Result<A, W>, E, Exclude<R, Self>>
}

/**
 * Declares a channel: a log with entries of the type `W`. A program may use any number of channels. It
 * appends with `tell`, and does not compile until `run` or a layer handles the channel.
 *
 * An entry stays in the log when a later step fails, unless it is under `transactional`. The entries of one
 * fiber arrive in the order it told them, unless `censor` or `pass` reorders them.
 *
 * **Warnings**
 *
 * - `id` must be unique in the program. Two channels with the same `id` share one log.
 * - `Effect.tx` may run its body several times, and the `tell`s of every attempt count.
 * - A layer that reads the channel while it is built keeps that log, so its entries bypass any later `run`.
 * - A `RequestResolver` runs a whole batch for one caller, so all its entries go to that caller's log.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { Writer } from "treetell"
 *
 * class Steps extends Writer.Service<Steps, string>()("app/Steps") {}
 *
 * const program = Effect.gen(function* () {
 *   yield* Steps.tell("fetch")
 *   yield* Steps.tell("parse")
 *   return 42
 * })
 * console.log(Effect.runSync(Steps.run(program))) // => [42, ["fetch", "parse"]]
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

  // Only a running fiber calls `append`, so it may change its state at once, which saves an effect per entry.
  const withLog = <A, E, R>(effect: Effect.Effect<A, E, R>, append: Log<W>["append"]) =>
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
      // A fiber that outlives the effect can still call `append`, which must then keep nothing in memory.
      const close = Effect.sync(() => {
        open = false
        state = initial()
      })
      return withLog(effect, append).pipe(
        Effect.map((a): [A, S] => [a, state]),
        Effect.ensuring(close)
      )
    })

  const collectAll = <A, E, R>(effect: Effect.Effect<A, E, R>, outer?: Log<W>) =>
    collect(effect, Arr.empty<W>, push, outer)

  const rewriteOnExit = <A, E, R>(
    effect: Effect.Effect<A, E, R>,
    choose: (exit: Exit.Exit<A, E>) => Rewrite | undefined
  ) =>
    key.use((outer) => {
      const held = holdEntries(outer)
      let flush = Effect.void
      return thenFlush(
        withLog(effect, held.appendAt(0)),
        (exit) => (flush = held.release(1, choose(exit)))
      ).pipe(Effect.onInterrupt(() => withoutWaiting(flush)))
    })

  return {
    tell: (entry) => key.use((log) => log.append([entry])),

    tellAll: (entries) => {
      const all = Array.from(entries)
      return key.use((log) => log.append(all))
    },

    run: (effect) => collectAll(effect),

    exec: (effect) => Effect.map(collectAll(effect), ([, log]) => log),

    runExit: (effect) => collectAll(Effect.exit(effect)),

    fold: dual(2, <A, E, R>(effect: Effect.Effect<A, E, R>, reducer: Reducer.Reducer<W>) =>
      collect(
        effect,
        () => reducer.initialValue,
        (total, entry) => reducer.combine(total, entry)
      )
    ),

    stream: (effect) => produce((offer: Log<W>["append"]) => withLog(effect, offer)),

    runStream: <A, E, R>(stream: Stream.Stream<A, E, R>) =>
      Stream.flattenIterable(
        produce((offer: Log<ReadonlyArray<Result.Result<A, W>>>["append"], demand) =>
          withLog(
            Stream.runForEachArray(stream, (elements) => {
              demand.closeUnsafe()
              return Effect.andThen(offer([elements.map(Result.succeed)]), demand.await)
            }),
            (entries) => offer(entries.map((entry) => [Result.fail(entry)]))
          )
        )
      ),

    listen: (effect) => key.use((outer) => collectAll(effect, outer)),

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
        const held = holdEntries(outer, 1)
        const flushAll = held.release(all.length)
        const ended = new Set<number>()
        let earliest = 0
        return Effect.scopedWith((scope) => {
          // The flush gets its own fiber, because another item's failure interrupts this one and must not stop it.
          const finish = (index: number) => {
            ended.add(index)
            while (ended.delete(earliest)) earliest++
            const flush = Effect.forkIn(held.release(earliest + 1), scope, { startImmediately: true })
            return Effect.andThen(Effect.flatMap(flush, Fiber.join), held.caughtUp)
          }
          const work = Effect.forEach(
            all,
            (item, index) => Effect.tap(withLog(f(item, index), held.appendAt(index)), () => finish(index)),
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
        callbackLog((entry) => Effect.annotateLogs(log(entry), "channel", key.key))
      )
    },

    layerCallback: <R>(f: (entry: W) => Effect.Effect<unknown, never, R>) =>
      Layer.effect(
        key,
        Effect.map(Effect.context<R>(), (built) => {
          const services = withoutAnnotations(built)
          return callbackLog((entry) =>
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

/** A log that runs `f` for one entry after another, each in the context that it was told in. */
const callbackLog = <W>(f: (entry: W) => Effect.Effect<unknown>): Log<W> => ({
  append: (entries) => {
    const contexts = contextsOf(entries)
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

/** Streams what `producer` offers, at most 16 items ahead. `demand` opens when the reader finds the queue empty. */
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
      // Interrupt first, so that a waiting `tell` does not return. Then shut down, so that a finalizer's `tell`
      // does not wait.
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
