/**
 * A log that a program appends to and its caller collects. This is Haskell's `WriterT` as a service. Start with
 * `Service`, which declares a log. A declared log is called a channel (no relation to Effect's `Channel` module), and
 * to "tell" an entry is to append it.
 */
import * as Arr from "effect/Array"
import type * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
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
import { type Append, contextsOf, type Rewrite } from "./writerBuffers.ts"
import { flushInOrder, flushOnExit } from "./writerFlush.ts"

/** The service behind a channel, which receives its entries. Call the channel's `tell` rather than `append`. */
export interface Log<in W> {
  readonly append: (entries: ReadonlyArray<W>) => Effect.Effect<void>
}

/**
 * The operations of a channel `Self` whose entries have the type `W`. Prefer the type `Channel`, which also has
 * `runStream`.
 */
export interface Writer<Self, W> {
  /** Appends one entry to the log, in constant time. */
  readonly tell: (entry: W) => Effect.Effect<void, never, Self>

  /** Appends several entries to the log, in constant time for each. */
  readonly tellAll: (entries: Iterable<W>) => Effect.Effect<void, never, Self>

  /**
   * Runs an effect with an empty log, and returns `[result, entries]`, like Haskell's `runWriterT`. The entries are
   * the values that the effect passed to `tell`, in order. In treetell's channel `Skipped`, for example, they are the
   * errors of the files that a walk skipped. If the effect fails, `run` fails too and the entries are lost. Use
   * `runExit` to keep them.
   *
   * Entries that a forked fiber appends after the effect has ended are discarded. The same is true for `exec`,
   * `runExit`, `fold`, `stream` and `runStream`.
   *
   * **Example**
   *
   * ```ts
   * import { Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Notes extends Writer.Service<Notes, string>()("app/Notes") {}
   *
   * const program = Effect.as(Notes.tell("started"), 42)
   * console.log(Effect.runSync(Notes.run(program))) // => [42, ["started"]]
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
   * class Notes extends Writer.Service<Notes, string>()("app/Notes") {}
   *
   * const program = Effect.andThen(Notes.tell("connecting"), Effect.fail("refused"))
   * const [exit, log] = Effect.runSync(Notes.runExit(program))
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
   * class Notes extends Writer.Service<Notes, string>()("app/Notes") {}
   *
   * const ticks = Notes.stream(Effect.forever(Notes.tell("tick")))
   * console.log(await Effect.runPromise(Stream.runCollect(Stream.take(ticks, 2)))) // => ["tick", "tick"]
   * ```
   */
  readonly stream: <A, E, R>(effect: Effect.Effect<A, E, R>) => Stream.Stream<W, E, Exclude<R, Self>>

  /**
   * Returns `[result, entries]`, with the entries that the effect and its child fibers appended. Unlike with `run`, the
   * entries also stay in the enclosing log, which is the one that `tell` appends to outside this call.
   *
   * **Example**
   *
   * ```ts
   * import { Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Notes extends Writer.Service<Notes, string>()("app/Notes") {}
   *
   * const program = Effect.andThen(Notes.tell("before"), Notes.listen(Notes.tell("inside")))
   * const [[, heard], log] = Effect.runSync(Notes.run(program))
   * console.log(heard, log) // => ["inside"] ["before", "inside"]
   * ```
   */
  readonly listen: <A, E, R>(
    effect: Effect.Effect<A, E, R>
  ) => Effect.Effect<[A, ReadonlyArray<W>], E, R | Self>

  /**
   * Buffers the effect's entries until the effect ends, and then appends `f(entries)` to the enclosing log, where they
   * would otherwise have gone. Unlike in Haskell's mtl, this also happens if the effect fails or is interrupted. If `f`
   * throws, nothing is appended.
   *
   * An interrupted effect never waits for the enclosing log: if that log would block, as a full queue does, the entries
   * are dropped. The log of `run` always accepts all of them.
   *
   * If a forked fiber calls `tell` after the effect has ended, `f` is applied to that call's entries alone. Those
   * entries come after the buffered ones.
   *
   * **Example**
   *
   * ```ts
   * import { Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Notes extends Writer.Service<Notes, string>()("app/Notes") {}
   *
   * const program = Notes.tellAll(["user: ada", "password: hunter2"]).pipe(
   *   Notes.censor((entries) => entries.filter((entry) => !entry.startsWith("password")))
   * )
   * console.log(Effect.runSync(Notes.exec(program))) // => ["user: ada"]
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
   * Like `censor`, but the effect returns `[result, f]`, where `f` rewrites the entries. If the effect fails, its
   * entries are appended unchanged.
   *
   * **Example**
   *
   * ```ts
   * import { Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Notes extends Writer.Service<Notes, string>()("app/Notes") {}
   *
   * const keepLast = (entries: ReadonlyArray<string>) => entries.slice(-1)
   * const program = Notes.pass(Effect.as(Notes.tellAll(["a", "b"]), [42, keepLast] as const))
   * console.log(Effect.runSync(Notes.run(program))) // => [42, ["b"]]
   * ```
   */
  readonly pass: <A, E, R>(
    effect: Effect.Effect<readonly [A, (entries: ReadonlyArray<W>) => ReadonlyArray<W>], E, R>
  ) => Effect.Effect<A, E, R | Self>

  /**
   * Keeps an effect's entries only if the effect succeeds, like `WriterT` over `Except`. If the effect fails or is
   * interrupted, its entries are dropped, including any that its fibers append later.
   *
   * The entries are buffered, and appended to the enclosing log after the effect succeeds. If that log is slow and
   * the fiber is interrupted meanwhile, the log may receive only the first few.
   *
   * **Example**
   *
   * ```ts
   * import { Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Notes extends Writer.Service<Notes, string>()("app/Notes") {}
   *
   * const attempt = Notes.transactional(Effect.andThen(Notes.tell("tried"), Effect.fail("refused")))
   * const program = Effect.catch(attempt, () => Notes.tell("gave up"))
   * console.log(Effect.runSync(Notes.exec(program))) // => ["gave up"]
   * ```
   */
  readonly transactional: <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R | Self>

  /**
   * Like `Effect.forEach`, but the entries are logged in the order of `items`, whatever the concurrency. The entries of
   * the earliest unfinished item are appended immediately. Those of later items are buffered until the earlier items
   * finish.
   *
   * A slow log slows the loop. When the earliest item finishes, the entries that were buffered behind it are appended.
   * No further item is started until the log has accepted them.
   *
   * If an item fails, all the buffered entries are still appended in order. After an interruption, entries that the
   * log cannot accept immediately are dropped.
   *
   * **Example**
   *
   * ```ts
   * import { Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Notes extends Writer.Service<Notes, string>()("app/Notes") {}
   *
   * const work = (millis: number) => Effect.delay(Notes.tell(`slept ${millis}`), millis)
   * const program = Notes.forEach([20, 1], work, { concurrency: 2 })
   * console.log(await Effect.runPromise(Notes.exec(program))) // => ["slept 20", "slept 1"]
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
   * A layer that runs `f` for each entry, before `tell` returns. If `f` dies, the `tell` dies too. If an
   * operation such as `censor` buffered the entry, that operation dies instead.
   *
   * `f` runs with the layer's services, and with the log annotations and span of the fiber that called `tell`. If
   * that fiber has no span, the layer's span is used.
   *
   * **Example**
   *
   * ```ts
   * import { Console, Effect } from "effect"
   * import { Writer } from "treetell"
   *
   * class Notes extends Writer.Service<Notes, string>()("app/Notes") {}
   *
   * const printing = Notes.layerCallback((entry) => Console.log(`> ${entry}`))
   * Effect.runSync(Effect.provide(Notes.tell("started"), printing)) // => > started
   * ```
   */
  readonly layerCallback: <R = never>(
    f: (entry: W) => Effect.Effect<unknown, never, R>
  ) => Layer.Layer<Self, never, R>
}

/** All the static members that `Service` gives a channel. */
export interface Channel<Self, W> extends Writer<Self, W> {
  /**
   * Runs a stream that calls `tell`, and emits both its elements and its log entries, in the order they occurred. An
   * element becomes a `Result.Success`, and an entry becomes a `Result.Failure`. Memory use is constant.
   *
   * The source stream is pulled only on demand, and `tell` waits once 16 entries are unread. If the source fails, the
   * merged stream emits everything before the failure and then fails. Ending the merged stream early interrupts the
   * source.
   *
   * **Example**
   *
   * ```ts
   * import { Effect, Result, Stream } from "effect"
   * import { Writer } from "treetell"
   *
   * class Notes extends Writer.Service<Notes, string>()("app/Notes") {}
   *
   * const numbers = Stream.tap(Stream.make(7), (n) => Notes.tell(`saw ${n}`))
   * const results = await Effect.runPromise(Stream.runCollect(Notes.runStream(numbers)))
   * console.log(results.map(Result.merge)) // => ["saw 7", 7]
   * ```
   */
  readonly runStream: <A, E, R>(
    stream: Stream.Stream<A, E, R>
  ) => Stream.Stream<Result.Result<A, W>, E, Exclude<R, Self>>
}

/**
 * Declares a channel: a log with entries of the type `W`. A program may use any number of channels.
 * `tell` appends an entry, and adds the channel to the effect's requirements. `run` or a layer provides the channel.
 *
 * An entry stays in the log when a later step fails, except inside `transactional`. The entries of one
 * fiber arrive in the order of its `tell` calls, unless `censor` or `pass` reorders them.
 *
 * **Warnings**
 *
 * - `id` must be unique in the program. Two channels with the same `id` share one log.
 * - `Effect.tx` may run its body several times, and the entries of every attempt stay in the log.
 * - Do not save the service while building a layer, as in `const log = yield* MyChannel`. Entries appended through
 *   `log` go to the log that was provided at that time, and not to a later `run`.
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

/** Implements the operations of the channel whose service key is `key`. */
const make = <Self, W>(key: Context.Service<Self, Log<W>>): Channel<Self, W> => {
  // Runs `effect` with `append` as its log. For speed, `append` may push to an array directly and return `Effect.void`,
  // without `Effect.sync`. That is safe because `tell(entry)` only builds an effect, and `append` is not called until
  // that effect runs.
  const withLog = <A, E, R>(effect: Effect.Effect<A, E, R>, append: Append<W>) =>
    Effect.provideService(effect, key, { append })

  /** Runs `effect` and accumulates its entries with `add`. If `outer` is present, it receives the entries too. */
  const collect = <A, E, R, State>(
    effect: Effect.Effect<A, E, R>,
    initial: () => State,
    add: (state: State, entry: W) => State,
    outer?: Log<W>
  ) =>
    Effect.suspend(() => {
      let state = initial()
      let isOpen = true
      const append: Append<W> = (entries) => {
        if (isOpen) for (const entry of entries) state = add(state, entry)
        return outer ? outer.append(entries) : Effect.void
      }
      // A fiber that outlives the effect can still call `append`, which must then keep nothing in memory.
      const close = Effect.sync(() => {
        isOpen = false
        state = initial()
      })
      return withLog(effect, append).pipe(
        Effect.map((result): [A, State] => [result, state]),
        Effect.ensuring(close)
      )
    })

  const collectAll = <A, E, R>(effect: Effect.Effect<A, E, R>, outer?: Log<W>) =>
    collect(effect, Arr.empty<W>, push, outer)

  /**
   * Holds back the entries of `effect`. When the effect ends, `chooseRewrite` returns a function to rewrite them, or
   * `undefined` to keep them unchanged. The entries are then appended to the enclosing log.
   */
  const rewriteOnExit = <A, E, R>(
    effect: Effect.Effect<A, E, R>,
    chooseRewrite: (exit: Exit.Exit<A, E>) => Rewrite<W> | undefined
  ) => key.use((outer) => flushOnExit(outer, (append) => withLog(effect, append), chooseRewrite))

  return {
    tell: (entry) => key.use((log) => log.append([entry])),

    tellAll: (entries) => {
      const all = Array.from(entries)
      return key.use((log) => log.append(all))
    },

    run: (effect) => collectAll(effect),

    exec: (effect) => Effect.map(collectAll(effect), ([, log]) => log),

    runExit: (effect) => collectAll(Effect.exit(effect)),

    fold: dual(2, <A, E, R>(effect: Effect.Effect<A, E, R>, reducer: Reducer.Reducer<W>) => {
      const combine = (total: W, entry: W) => reducer.combine(total, entry)
      return collect(effect, () => reducer.initialValue, combine)
    }),

    stream: (effect) => streamFromProducer((offer: Append<W>) => withLog(effect, offer)),

    runStream: <A, E, R>(stream: Stream.Stream<A, E, R>) => {
      // The queue holds chunks. A chunk is either several elements of the source, or a single log entry.
      type Chunk = ReadonlyArray<Result.Result<A, W>>
      const chunks = streamFromProducer((offerChunks: Append<Chunk>, demand) => {
        const offerElements = Stream.runForEachArray(stream, (elements) => {
          // Do not pull the source again until the consumer has read this chunk and asks for more.
          demand.closeUnsafe()
          const chunk: Chunk = elements.map(Result.succeed)
          return Effect.andThen(offerChunks([chunk]), demand.await)
        })
        const toChunk = (entry: W): Chunk => [Result.fail(entry)]
        return withLog(offerElements, (entries) => offerChunks(entries.map(toChunk)))
      })
      return Stream.flattenIterable(chunks)
    },

    listen: (effect) => key.use((outer) => collectAll(effect, outer)),

    censor: dual(2, <A, E, R>(effect: Effect.Effect<A, E, R>, f: Rewrite<W>) =>
      rewriteOnExit(effect, () => f)
    ),

    pass: (effect) => {
      const rewritten = rewriteOnExit(effect, (exit) => (Exit.isSuccess(exit) ? exit.value[1] : undefined))
      return Effect.map(rewritten, ([result]) => result)
    },

    transactional: (effect) => rewriteOnExit(effect, (exit) => (Exit.isSuccess(exit) ? undefined : () => [])),

    forEach: (items, f, options) =>
      key.use((outer) => {
        const effects = Array.from(items).map((item, i) => (append: Append<W>) => withLog(f(item, i), append))
        return flushInOrder(outer, effects, options?.concurrency)
      }),

    layerDiscard: Layer.succeed(key, { append: () => Effect.void }),

    layerLogger: (options) => {
      const log = Effect.logWithLevel(options?.level ?? "Info")
      const logEntry = (entry: W) => Effect.annotateLogs(log(entry), "channel", key.key)
      return Layer.succeed(key, callbackLog(logEntry))
    },

    layerCallback: <R>(f: (entry: W) => Effect.Effect<unknown, never, R>) =>
      Layer.effect(
        key,
        Effect.map(Effect.context<R>(), (layerContext) => {
          // `f` gets the layer's services. Its annotations stay those of the caller of `tell`, because the layer's are
          // removed here. Its span is the caller's, or the layer's if the caller has none.
          const services = withoutAnnotations(layerContext)
          return callbackLog((entry) =>
            Effect.contextWith((callerContext: Context.Context<never>) => {
              const callerSpan = Context.pick(ParentSpan)(callerContext)
              return Effect.provideContext(f(entry), Context.merge(services, callerSpan))
            })
          )
        })
      )
  }
}

const push = <W>(log: Array<W>, entry: W) => {
  log.push(entry)
  return log
}

/** A log that runs `f` for one entry after another, each in the context of the fiber that called `tell`. */
const callbackLog = <W>(f: (entry: W) => Effect.Effect<unknown>): Log<W> => ({
  append: (entries) => {
    // `censor` and the like deliver entries later, so they save the context of each `tell`. `contextsOf` looks those
    // up. It returns `undefined` for entries that come straight from the calling fiber.
    const contexts = contextsOf(entries)
    const handleEntry = (entry: W, index: number) =>
      contexts?.[index] ? Effect.provideContext(f(entry), contexts[index]) : f(entry)
    return Effect.forEach(entries, handleEntry, { discard: true })
  }
})

/** Removes a context's annotations for logs and traces, and leaves its services. */
const withoutAnnotations = Context.omit(
  References.CurrentLogAnnotations,
  References.CurrentLogSpans,
  References.CurrentStackFrame,
  References.TracerSpanAnnotations,
  References.TracerSpanLinks
)

/**
 * Streams the items that `producer` offers, through a queue of at most 16. The latch `demand` opens when the consumer
 * finds the queue empty. So a producer that must not run ahead of the consumer can close the latch and wait on it.
 */
const streamFromProducer = <A, E, R>(
  producer: (offer: Append<A>, demand: Latch.Latch) => Effect.Effect<unknown, E, R>
): Stream.Stream<A, E, R> =>
  // The empty stream is never pulled. `transformPull` is used only to get the stream's scope, and to supply a pull.
  Stream.transformPull(Stream.empty, (_, scope) =>
    Effect.gen(function* () {
      const queue = yield* Queue.bounded<A, E | Cause.Done>(16)
      const demand = Latch.makeUnsafe()
      const offer = (items: ReadonlyArray<A>) => Effect.asVoid(Queue.offerAll(queue, items))
      const fiber = yield* Effect.forkIn(Queue.into(producer(offer, demand), queue), scope)
      // To stop the producer, interrupt it first, so that it does not continue past a `tell` that is waiting. Then shut
      // the queue down, so that a `tell` in one of its finalizers does not wait.
      const interrupt = Effect.sync(() => fiber.interruptUnsafe())
      yield* Scope.addFinalizer(scope, Effect.andThen(interrupt, Queue.shutdown(queue)))
      // The stream runs this effect each time the consumer pulls.
      return Effect.suspend(() => {
        if (Queue.sizeUnsafe(queue) === 0) demand.openUnsafe()
        return Queue.takeAll(queue)
      })
    })
  )
