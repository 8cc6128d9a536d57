/**
 * `Writer`: its laws, and its behaviour under failure, interruption and concurrency. A sink is whatever receives the
 * entries in the end. `inTime` runs an effect on a simulated clock.
 */
import { describe, expect, it } from "@effect/vitest"
import {
  Clock,
  Context,
  Deferred,
  Effect,
  Exit,
  Fiber,
  Layer,
  Logger,
  Number as Num,
  Reducer,
  References,
  Request,
  RequestResolver,
  Result,
  Schema,
  Stream,
  TxRef
} from "effect"
import { TestClock } from "effect/testing"
import { setFlagsFromString } from "node:v8"
import { runInNewContext } from "node:vm"
import * as Writer from "../../src/transformers/Writer.ts"
import { inTime } from "./support.ts"

class Log extends Writer.Service<Log, number>()("test/Log") {}
class Other extends Writer.Service<Other, number>()("test/Other") {}

const ints = Schema.Array(Schema.Int)
const seeded = { arbitrary: { seed: 1, runs: 100 } }
const negate = (entries) => entries.map((n) => 0 - n)
const boom = Effect.fail("boom")
const steps = (...effects) => Effect.all(effects, { discard: true })
const expectSameRun = (left, right) =>
  Effect.map(Effect.all([Log.run(left), Log.run(right)]), ([a, b]) => expect(a).toEqual(b))
const logOf = (effect) => Effect.map(Log.runExit(effect), ([, log]) => log)

const range = (length) => Array.from({ length }, (_, n) => n)

/** Runs the effect over a log that takes 10 ms for each entry. Returns its exit, what the log got, and the time. */
const overSlowSink = (effect) => {
  const got = []
  const sink = Log.layerCallback((entry) =>
    Effect.delay(
      Effect.sync(() => got.push(entry)),
      10
    )
  )
  return inTime(
    Effect.zipWith(Effect.exit(Effect.provide(effect, sink)), Clock.currentTimeMillis, (exit, millis) => ({
      exit,
      got,
      millis
    }))
  )
}

/** Each operation that buffers an effect's entries, set up to flush them unchanged. */
const bufferingOperations = [
  ["censor", Log.censor((entries) => entries)],
  ["pass", (effect) => Log.pass(Effect.map(effect, (a) => [a, (entries) => entries]))],
  ["transactional", Log.transactional],
  [
    "forEach",
    (effect) =>
      Effect.map(
        Log.forEach([Effect.sleep(1), effect], (item) => item, { concurrency: 2 }),
        ([, a]) => a
      )
  ]
]
bufferingOperations.push([
  "all of them",
  (effect) =>
    bufferingOperations
      .slice(0, 4)
      .reduce((inner, [, hold]) => Log.listen(hold(inner)).pipe(Effect.map(([a]) => a)), effect)
])

describe("laws", () => {
  it.effect("telling nothing is doing nothing", () => expectSameRun(Log.tellAll([]), Effect.void))

  const law = (name, sides) =>
    it.effect.prop(name, [ints, ints], ([a, b]) => expectSameRun(...sides(a, b)), seeded)

  law("tell a >> tell b = tell (a <> b)", (a, b) => [
    steps(Log.tellAll(a), ...b.map(Log.tell)),
    Log.tellAll([...a, ...b])
  ])
  law("listen (tell b) = tell b >> return ((), b)", (a, b) => [
    Effect.andThen(Log.tellAll(a), Log.listen(Log.tellAll(b))),
    Effect.as(Log.tellAll([...a, ...b]), [undefined, b])
  ])
  law("censor f (tell b) = tell (f b)", (a, b) => [
    steps(Log.tellAll(a), Log.censor(Log.tellAll(b), negate)),
    Log.tellAll([...a, ...negate(b)])
  ])
  law("censor f . censor g = censor (f . g)", (a, b) => [
    Log.tellAll(a).pipe(
      Log.censor((log) => [...log, ...b]),
      Log.censor(negate)
    ),
    Log.censor(Log.tellAll(a), (log) => negate([...log, ...b]))
  ])
  law("pass (m >> return (x, f)) = censor f (m >> return x)", (a, b) => [
    Log.pass(Effect.as(Log.tellAll(a), [b, negate])),
    Log.censor(Effect.as(Log.tellAll(a), b), negate)
  ])
  it.effect.prop(
    "fold and stream see what run sees",
    [Schema.Array(Schema.Int.check(Schema.isBetween({ minimum: -999, maximum: 999 })))],
    ([a]) =>
      Effect.gen(function* () {
        const program = Effect.as(Effect.forEach(a, Log.tell), "done")
        expect(yield* Log.fold(program, Num.ReducerSum)).toEqual(["done", Num.sumAll(a)])
        expect(yield* Stream.runCollect(Log.stream(program))).toEqual(a)
      }),
    seeded
  )
})

describe("failure", () => {
  const failing = steps(Log.tell(2), boom)
  const caught = (effect) =>
    Log.exec(
      steps(
        Log.tell(1),
        Effect.catch(effect, () => Log.tell(3))
      )
    )

  it.effect.each([
    ["a caught failure keeps its entries", failing, [1, 2, 3]],
    ["transactional drops them", Log.transactional(failing), [1, 3]],
    ["transactional keeps a success", Log.transactional(Log.tell(2)), [1, 2]],
    ["censor rewrites them", Log.censor(failing, negate), [1, -2, 3]],
    ["listen passes them on", Log.listen(failing), [1, 2, 3]],
    ["pass leaves them alone", Log.pass(failing), [1, 2, 3]]
  ])("%s", ([, effect, log]) => Effect.map(caught(effect), (told) => expect(told).toEqual(log)))

  it.effect("run fails, and runExit keeps the log", () =>
    Effect.gen(function* () {
      expect(yield* Effect.flip(Log.run(failing))).toBe("boom")
      expect(yield* Log.runExit(failing)).toEqual([Exit.fail("boom"), [2]])
    })
  )
})

describe("interruption", () => {
  const stuck = steps(Log.tell(1), Effect.never)

  it.effect.each([
    ["tell", stuck, [1]],
    ["listen", Log.listen(stuck), [1]],
    ["censor", Log.censor(stuck, negate), [-1]],
    ["transactional", Log.transactional(stuck), []],
    ["forEach", Log.forEach([1, 2], (n) => steps(Log.tell(n), Effect.never), { concurrency: 2 }), [1, 2]]
  ])("under %s", ([, effect, log]) =>
    Effect.gen(function* () {
      const fiber = yield* Effect.forkChild(Log.exec(Effect.timeoutOption(effect, "1 second")))
      yield* TestClock.adjust("1 second")
      expect(yield* Fiber.join(fiber)).toEqual(log)
    })
  )
})

describe.each(bufferingOperations)("the flush of %s", (_, hold) => {
  const many = Log.tellAll(range(100))

  it.effect("ends with an interruption, which drops the rest", () =>
    Effect.map(overSlowSink(Effect.timeoutOption(hold(many), 35)), (outcome) =>
      expect(outcome).toMatchObject({ got: [0, 1, 2], millis: 35 })
    )
  )

  it.effect("does not wait for the sink after an interruption", () =>
    Effect.map(overSlowSink(Effect.timeoutOption(hold(steps(many, Effect.never)), 1)), (outcome) =>
      expect(outcome).toMatchObject({ got: [], millis: 1 })
    )
  )

  it.effect("passes on every entry in an uninterruptible region", () =>
    Effect.map(overSlowSink(Effect.timeoutOption(Effect.uninterruptible(hold(many)), 35)), ({ got }) =>
      expect(got).toEqual(range(100))
    )
  )

  it.effect("can be interrupted by the stream's reader", () =>
    Effect.gen(function* () {
      const worker = yield* Deferred.make()
      const job = Effect.forkChild(hold(many)).pipe(
        Effect.tap((fiber) => Deferred.succeed(worker, fiber)),
        Effect.flatMap(Fiber.await)
      )
      const read = Stream.tap(Log.stream(job), () => Effect.flatMap(Deferred.await(worker), Fiber.interrupt))
      const got = yield* inTime(Stream.runCollect(read))
      expect(got).toEqual(range(got.length))
      expect(got.length).toBeLessThan(100)
    })
  )

  it.effect("comes before what a fiber tells during it", () =>
    Effect.gen(function* () {
      const child = steps(Log.tellAll([1, 2, 3]), Effect.sleep(15), Log.tell(4))
      const program = Effect.flatMap(hold(Effect.forkDetach(child, { startImmediately: true })), Fiber.join)
      expect((yield* overSlowSink(program)).got).toEqual([1, 2, 3, 4])
    })
  )

  it.effect("dies with the sink, and leaves no fiber waiting in tell", () =>
    Effect.gen(function* () {
      const got = []
      let child
      const sink = Log.layerCallback((n) =>
        n === 2 ? Effect.delay(Effect.die("full"), 10) : Effect.sync(() => got.push(n))
      )
      const fork = Effect.forkDetach(steps(Log.tellAll([1, 2, 3]), Effect.sleep(5), Log.tell(4)), {
        startImmediately: true
      })
      const program = hold(Effect.map(fork, (fiber) => (child = fiber)))
      const defect = yield* inTime(Effect.catchDefect(Effect.provide(program, sink), Effect.succeed))
      yield* Fiber.join(child)
      expect([defect, got]).toEqual(["full", [1, 4]])
    })
  )

  it.effect("keeps the annotations that each entry was told with", () =>
    Effect.gen(function* () {
      const seen = []
      const sink = Log.layerCallback(() =>
        Effect.map(References.CurrentLogAnnotations, ({ n }) => seen.push(n))
      )
      const program = Effect.forEach([1, 2], (n) => Effect.annotateLogs(Log.tell(n), { n }))
      yield* inTime(Effect.provide(hold(program), sink))
      expect(seen).toEqual([1, 2])
    })
  )
})

describe("a flush", () => {
  it.effect("after an interruption gives everything to a sink that does not wait", () =>
    Effect.gen(function* () {
      const got = []
      const program = Log.censor(steps(Log.tellAll(range(5000)), Effect.never), negate)
      const sink = Log.layerCallback((n) => Effect.sync(() => got.push(n)))
      yield* inTime(Effect.provide(Effect.timeoutOption(program, 1), sink))
      expect(got).toEqual(negate(range(5000)))
    })
  )

  it.effect("after a failure waits for a slow sink", () =>
    Effect.map(overSlowSink(Log.censor(steps(Log.tellAll([1, 2]), boom), negate)), (outcome) =>
      expect(outcome).toMatchObject({ exit: Exit.fail("boom"), got: [-1, -2] })
    )
  )

  it.effect("of forEach outlasts an item's failure, which stops the others at once", () =>
    Effect.gen(function* () {
      const items = [
        Effect.sleep(1),
        Log.tellAll([1, 2, 3]),
        steps(Log.tell(4), Effect.sleep(5), boom),
        steps(Log.tell(5), Effect.sleep(6), Log.tell(6))
      ]
      const outcome = yield* overSlowSink(Log.forEach(items, (item) => item, { concurrency: 4 }))
      expect(outcome).toMatchObject({ exit: Exit.fail("boom"), got: [1, 2, 3, 4, 5] })
    })
  )

  it.effect("of forEach holds back the items that are still to start", () =>
    Effect.gen(function* () {
      let started = 0
      const program = Log.forEach(range(1000), () => Log.tell(started++), { concurrency: 2 })
      yield* overSlowSink(Effect.timeoutOption(program, 35))
      expect(started).toBeLessThan(10)
    })
  )

  it.effect("passes on nothing if the rewrite throws", () =>
    Effect.gen(function* () {
      const [exit, log] = yield* Log.runExit(Log.censor(Log.tell(1), () => JSON.parse("")))
      expect([Exit.hasDies(exit), log]).toEqual([true, []])
    })
  )
})

describe("a fiber that outlives", () => {
  setFlagsFromString("--expose-gc")
  const gc = runInNewContext("gc")
  const collectGarbage = Effect.promise(() => new Promise(setImmediate).then(() => gc()))
  const lists = Reducer.make((a, b) => [a, b], [])

  it.effect.each([
    ["run", Log.run],
    ["a failed run", (effect) => Effect.exit(Log.run(steps(effect, boom)))],
    ["an interrupted run", (effect) => Effect.race(Log.run(steps(effect, Effect.never)), Effect.yieldNow)],
    ["fold", Log.fold(lists)],
    ["stream", (effect) => Stream.runDrain(Log.stream(effect))],
    ["runStream", (effect) => Stream.runDrain(Log.runStream(Stream.fromEffect(effect)))],
    ["listen", Log.listen],
    ["a failed transactional", (effect) => Effect.exit(Log.transactional(steps(effect, boom)))],
    [
      "a failed forEach",
      (effect) => Effect.exit(Log.forEach([Effect.never, effect, boom], (item) => item, { concurrency: 3 }))
    ]
  ])("%s keeps no entry in memory", ([, run]) =>
    Effect.gen(function* () {
      const refs = []
      const tell = Effect.suspend(() => Log.tell(refs[refs.push(new WeakRef({})) - 1].deref()))
      const late = steps(tell, Effect.sleep(1), Effect.replicateEffect(tell, 20), Effect.never)
      const scope = yield* Effect.scope
      yield* Effect.asVoid(run(Effect.forkIn(late, scope, { startImmediately: true })))
      yield* TestClock.adjust(1)
      yield* collectGarbage
      expect(refs.map((ref) => ref.deref())).toEqual(Array(21).fill(undefined))
    }).pipe(Effect.provide(Log.layerDiscard))
  )

  it.effect("censor has each later tell rewritten by itself", () =>
    Effect.gen(function* () {
      const child = steps(Log.tell(1), Log.tell(2), Effect.sleep(1), Log.tell(3), Log.tellAll([4, 5]))
      const marked = Log.censor(Effect.forkChild(child, { startImmediately: true }), (log) => [0, ...log])
      expect(yield* inTime(Log.exec(Effect.flatMap(marked, Fiber.join)))).toEqual([0, 1, 2, 0, 3, 0, 4, 5])
    })
  )
})

describe("scoping", () => {
  it.effect("a nested run keeps its entries to itself", () =>
    Effect.gen(function* () {
      const outer = yield* Log.run(Effect.andThen(Log.tell(1), Log.exec(Log.tell(2))))
      expect(outer).toEqual([[2], [1]])
    })
  )

  it.effect("two channels of one type do not mix", () =>
    Effect.gen(function* () {
      const both = yield* Log.run(Other.exec(steps(Log.tell(1), Other.tell(2), Log.tell(3))))
      expect(both).toEqual([[2], [1, 3]])
    })
  )

  it.effect("one effect can be run again, and concurrently", () =>
    Effect.gen(function* () {
      const told = steps(Log.tellAll(new Set([1]).values()), Effect.yieldNow, Log.tell(2))
      const run = Log.exec(Log.forEach([0], () => Log.listen(Log.censor(told, negate))))
      const logs = yield* Effect.all([run, run, run], { concurrency: 2 })
      expect(logs).toEqual(Array.from({ length: 3 }, () => [-1, -2]))
    })
  )

  it.effect("holds a log too long for a call's arguments", () =>
    Effect.gen(function* () {
      const many = Array.from({ length: 150_000 }, (_, n) => n)
      const log = yield* Log.exec(Log.transactional(steps(Log.tellAll(many), Effect.forEach(many, Log.tell))))
      expect(log.length).toBe(300_000)
    })
  )
})

describe("fibers", () => {
  const slowly = (n) => steps(Log.tell(n), Effect.sleep(10 - n), Log.tell(n))

  it.effect("listen returns the entries of child fibers, and not of siblings", () =>
    Effect.gen(function* () {
      const listener = Log.listen(Effect.flatMap(Effect.forkChild(slowly(1)), Fiber.join))
      const [[[, heard]], log] = yield* inTime(Log.run(Effect.all([listener, slowly(2)], { concurrency: 2 })))
      expect(heard).toEqual([1, 1])
      expect(log.toSorted(Num.Order)).toEqual([1, 1, 2, 2])
    })
  )

  it.effect("a fiber that outlives censor is still censored, and not lost", () =>
    Effect.gen(function* () {
      const program = Effect.flatMap(Log.censor(Effect.forkChild(slowly(1)), negate), Fiber.join)
      expect(yield* inTime(Log.exec(program))).toEqual([-1, -1])
    })
  )

  it.effect.prop(
    "forEach logs in the order of a sequential run",
    [Schema.Array(Schema.Literals([1, 2, 3, 5, 8])), Schema.Literals([1, 2, 5, "unbounded"])],
    ([items, concurrency]) =>
      Effect.gen(function* () {
        const result = yield* inTime(
          Log.run(Log.forEach(items, (n) => Effect.as(slowly(n), -n), { concurrency }))
        )
        expect(result).toEqual([negate(items), items.flatMap((n) => [n, n])])
      }),
    seeded
  )

  it.effect("forEach passes on what was told before a failure, in order", () =>
    Effect.gen(function* () {
      const work = (n) => (n === 2 ? steps(slowly(n), boom) : slowly(n))
      expect(yield* inTime(logOf(Log.forEach([1, 2, 3], work, { concurrency: 3 })))).toEqual([1, 2, 2, 3, 3])
    })
  )

  it.effect("forEach passes on the earliest unfinished item's entries as they are told", () =>
    Effect.gen(function* () {
      const items = [
        steps(Log.tell(1), Effect.sleep(1)),
        steps(Log.tell(2), Effect.sleep(2), Log.tell(3), Effect.never)
      ]
      const program = Log.forEach(items, (item) => item, { concurrency: 2 })
      expect(yield* inTime(Stream.runCollect(Stream.take(Log.stream(program), 3)))).toEqual([1, 2, 3])
    })
  )

  it.effect("forEach passes on an item before later ones end", () =>
    Effect.gen(function* () {
      const program = Log.forEach([1, 2], (n) => (n === 1 ? Log.tell(n) : Effect.never), { concurrency: 2 })
      expect(yield* Stream.runCollect(Stream.take(Log.stream(program), 1))).toEqual([1])
    })
  )
})

describe("stream", () => {
  it.effect("holds the program back until entries are read", () =>
    Effect.gen(function* () {
      let told = 0
      const pull = yield* Stream.toPull(Log.stream(Effect.forever(Effect.suspend(() => Log.tell(told++)))))
      yield* pull
      yield* Effect.repeat(Effect.yieldNow, { times: 200 })
      expect(told).toBeLessThan(40)
    })
  )

  it.effect("interrupts the program at its end, even one whose finalizer tells", () =>
    Effect.gen(function* () {
      const stopped = yield* Deferred.make()
      const farewell = steps(Log.tellAll(Array(100).fill(0)), Deferred.succeed(stopped, true))
      const program = Effect.onInterrupt(Effect.forever(Log.tell(1)), () => farewell)
      expect(yield* Stream.runCollect(Stream.take(Log.stream(program), 2))).toEqual([1, 1])
      expect(yield* Deferred.isDone(stopped)).toBe(true)
    })
  )

  it.effect("fails after the entries told before the failure", () =>
    Effect.gen(function* () {
      const stream = Stream.catch(Log.stream(steps(Log.tellAll([1, 2]), boom)), Stream.succeed)
      expect(yield* Stream.runCollect(stream)).toEqual([1, 2, "boom"])
    })
  )
})

describe("runStream", () => {
  const { fail: entry, succeed: element } = Result
  const counting = Stream.iterate(0, (n) => n + 1)

  it.effect("gives elements and entries in the order they happened", () =>
    Effect.gen(function* () {
      const stream = Stream.make(1, 2).pipe(
        Stream.rechunk(1),
        Stream.tap((n) => Log.tellAll([-n, -n])),
        Stream.ensuring(Log.tell(9))
      )
      const results = [entry(-1), entry(-1), element(1), entry(-2), entry(-2), element(2), entry(9)]
      expect(yield* Stream.runCollect(Log.runStream(stream))).toEqual(results)
    })
  )

  it.effect("fails after what came before, and leaves other channels alone", () =>
    Effect.gen(function* () {
      const stream = Stream.concat(Stream.make(1), Stream.fromEffect(steps(Log.tell(2), Other.tell(3), boom)))
      const all = Stream.runCollect(Stream.catch(Log.runStream(stream), Stream.succeed))
      expect(yield* Other.run(all)).toEqual([[element(1), entry(2), "boom"], [3]])
    })
  )

  it.effect("pulls only on demand", () =>
    Effect.gen(function* () {
      let pulled = 0
      const pull = yield* Stream.toPull(Log.runStream(Stream.map(counting, () => ++pulled)))
      yield* steps(pull, pull, Effect.repeat(Effect.yieldNow, { times: 20 }))
      expect(pulled).toBe(2)
    })
  )

  it.effect("holds back a stream that only tells, and interrupts it at the end", () =>
    Effect.gen(function* () {
      let told = 0
      let stopped = false
      const farewell = steps(
        Log.tellAll(range(100)),
        Effect.sync(() => (stopped = true))
      )
      const stream = Stream.ensuring(Stream.drain(Stream.tap(counting, () => Log.tell(told++))), farewell)
      const slowly = Stream.tap(Log.runStream(stream), () => Effect.sleep(1))
      expect(yield* inTime(Stream.runCollect(Stream.take(slowly, 2)))).toEqual([entry(0), entry(1)])
      expect([told < 60, stopped]).toEqual([true, true])
    })
  )

  it.effect("shows an entry while the next element is still awaited", () =>
    Effect.gen(function* () {
      const stream = Log.runStream(Stream.fromEffect(steps(Log.tell(1), Effect.never)))
      expect(yield* Stream.runCollect(Stream.take(stream, 1))).toEqual([entry(1)])
    })
  )

  it.effect("loses nothing that concurrent fibers tell", () =>
    Effect.gen(function* () {
      const work = (n) => Effect.as(steps(Effect.sleep(n % 7), Log.tell(n)), n)
      const stream = Log.runStream(Stream.mapEffect(Stream.range(0, 199), work, { concurrency: 40 }))
      const results = yield* inTime(Stream.runCollect(stream))
      const entries = results.filter(Result.isFailure).map(({ failure }) => failure)
      expect(results.filter(Result.isSuccess)).toEqual(range(200).map(element))
      expect(entries.toSorted(Num.Order)).toEqual(range(200))
    })
  )
})

describe("traps", () => {
  it.effect("Effect.tx repeats a tell, unless the run is inside it", () =>
    Effect.gen(function* () {
      const ref = yield* TxRef.make(0)
      const body = Effect.flatMap(TxRef.get(ref), (n) =>
        steps(Effect.yieldNow, TxRef.set(ref, n + 1), Log.tell(n))
      )
      const thrice = (effect) => Log.exec(Effect.replicateEffect(effect, 3, { concurrency: 3 }))
      expect(yield* thrice(Effect.flatMap(Effect.tx(Log.exec(body)), Log.tellAll))).toEqual([0, 1, 2])
      expect((yield* thrice(Effect.tx(body))).length).toBeGreaterThan(3)
    })
  )

  it.effect("a layer that captures the channel bypasses a later run", () =>
    Effect.gen(function* () {
      const Audit = Context.Service("test/Audit")
      const layer = Layer.effect(
        Audit,
        Log.useSync((log) => ({ note: (n) => log.append([n]) }))
      )
      const request = Log.exec(Audit.use((audit) => audit.note(1)))
      expect(yield* Log.run(Effect.provide(request, layer))).toEqual([[], [1]])
    })
  )

  it.effect("a batched resolver tells into one caller's log, and only until that caller ends", () =>
    Effect.gen(function* () {
      const Get = Request.tagged("Get")
      const tell = (entry) => Log.tell(entry.request.n)
      const answer = (entry) => Request.succeed(entry, entry.request.n)
      const logs = (resolve, after = () => Effect.void) => {
        const resolver = RequestResolver.make(resolve)
        const caller = (n) => Log.exec(Effect.tap(Effect.request(Get({ n }), resolver), after))
        return Effect.forEach([1, 2], caller, { concurrency: 2 })
      }
      expect(yield* logs((batch) => steps(...batch.map(tell), ...batch.map(answer)))).toEqual([[1, 2], []])
      expect(
        yield* logs((batch) => steps(...batch.flatMap((entry) => [tell(entry), answer(entry)])))
      ).toEqual([[1], []])
      expect(yield* logs((batch) => steps(...batch.map(answer)), Log.tell)).toEqual([[1], [2]])
    })
  )

  it.effect("two channels with one id share a log", () =>
    Effect.gen(function* () {
      class Twin extends Writer.Service<Twin, string>()("test/Log") {}
      const logs = yield* Twin.run(Log.exec(steps(Log.tell(1), Twin.tell("two"))))
      expect(logs).toEqual([[1, "two"], []])
    })
  )
})

describe("layers", () => {
  it.effect("layerDiscard keeps entries from an outer run", () =>
    Effect.map(Log.exec(Effect.provide(Log.tell(1), Log.layerDiscard)), (log) => expect(log).toEqual([]))
  )

  it.effect("layerCallback may use other services", () =>
    Effect.gen(function* () {
      const log = yield* Other.exec(Effect.provide(Log.tellAll([1, 2]), Log.layerCallback(Other.tell)))
      expect(log).toEqual([1, 2])
    })
  )

  it.effect("layerCallback has the telling fiber's span and annotations, and the layer's services", () =>
    Effect.gen(function* () {
      const seen = []
      const look = Effect.all([
        References.CurrentLogAnnotations,
        Effect.map(Effect.currentParentSpan, ({ name }) => name)
      ])
      const sink = Log.layerCallback((n) =>
        steps(
          Other.tell(n),
          Effect.map(look, (both) => seen.push(both))
        )
      )
      const request = Log.tell(1).pipe(Effect.annotateLogs({ id: 7 }), Effect.withSpan("request"), Other.exec)
      const main = request.pipe(
        Effect.provide(sink),
        Effect.annotateLogs({ app: "a" }),
        Effect.withSpan("main")
      )
      expect(yield* Other.run(main)).toEqual([[], [1]])
      expect(seen).toEqual([[{ app: "a", id: 7 }, "request"]])
    })
  )

  it.effect("layerLogger logs at the level given, with the telling fiber's annotations", () =>
    Effect.gen(function* () {
      const seen = []
      const logger = Logger.map(Logger.formatStructured, (line) => seen.push(line))
      yield* Log.tell(7).pipe(
        Effect.annotateLogs("request", "a"),
        Effect.provide([Log.layerLogger({ level: "Warn" }), Logger.layer([logger])])
      )
      expect(seen).toMatchObject([
        { message: 7, level: "WARN", annotations: { channel: "test/Log", request: "a" } }
      ])
    })
  )
})
