/** Seeded random concurrent programs, all of whose samples share one name, and whose timing differs in each run. */
import { expect, it } from "@effect/vitest"
import { Effect, Fiber, Queue, Result, Schedule, Scheduler, Schema, Semaphore, Stream } from "effect"
import * as Replay from "../../src/transformers/Replay.ts"
import { dice, inTime, seeds } from "./support.ts"

/**
 * Builds a program that asks a server questions, and returns each question with its answer, in order. `wait` makes a
 * pause that is not sampled. The seed fixes the program's shape, while `timing` draws new delays in every run.
 */
const generate = (seed, wait) => {
  const { int, pick, some } = dice(seed)
  const timing = dice(`luck ${seed}`)
  const state = { seen: [], answered: 0 }
  let nextId = 0

  const server = (question) =>
    Effect.suspend(() => {
      const answer = `${question} = ${state.answered++}`
      const latency = timing.pick([
        Effect.void,
        Effect.yieldNow,
        Effect.sleep(timing.int(1, 9)),
        Effect.sleep(3)
      ])
      return Effect.andThen(latency, timing.int(1, 8) === 1 ? Effect.fail(answer) : Effect.succeed(answer))
    }).pipe(Effect.onInterrupt(() => Effect.sleep(timing.int(0, 1))))

  const ask = (question) => {
    const see = (answer) => Effect.sync(() => state.seen.push([question, answer]))
    return Replay.sample(server(question), "http", Schema.String).pipe(Effect.tap(see), Effect.tapError(see))
  }

  /** Builds a random part of the program. Its argument `items`, such as `/2/0`, names the enclosing loops' items. */
  const program = (depth) => {
    const id = nextId++
    if (depth === 0) {
      return pick([
        (items) => Effect.ignore(ask(`${id}${items}`)),
        (items) => Effect.andThen(wait(timing), ask(`${id}${items}`)),
        (items) => Effect.andThen(Effect.retry(ask(`${id}${items}`), Schedule.spaced(2)), wait(timing)),
        (items) => Effect.andThen(Effect.yieldNow, Effect.ignore(ask(`${id}${items}`)))
      ])
    }
    const [a, b] = [program(depth - 1), program(int(0, depth - 1))]
    const list = some(2, 4, (_, n) => n)
    const options = { concurrency: pick([2, 3, "unbounded"]), unordered: pick([true, false]) }
    const millis = int(1, 12)
    const each = (items) => (n) => a(`${items}/${n}`)
    return pick([
      (items) => Effect.andThen(a(items), b(items)),
      (items) => Effect.catch(a(items), () => b(items)),
      (items) => Effect.ensuring(a(items), Effect.ignore(ask(`${id}${items}`))),
      (items) => Effect.forEach(list, each(items), options),
      (items) => Effect.race(a(items), b(items)),
      (items) => Effect.timeoutOption(a(items), millis),
      (items) => Effect.retry(Effect.timeout(a(items), millis), { times: 2 }),
      (items) =>
        Effect.flatMap(Effect.forkChild(a(items)), (fiber) => Effect.andThen(b(items), Fiber.join(fiber))),
      (items) => Effect.andThen(Effect.forkChild(a(items)), b(items)),
      (items) => Stream.runDrain(Stream.mapEffect(Stream.fromArray(list), each(items), options)),
      (items) => {
        const source = (start) =>
          Stream.tap(Stream.rechunk(Stream.make(start, start + 1), 1), () => wait(timing))
        return Stream.runForEach(Stream.merge(source(0), source(2)), each(items))
      },
      (items) =>
        Effect.flatMap(Semaphore.make(2), (lock) =>
          Effect.forEach(list, (n) => lock.withPermit(each(items)(n)), options)
        ),
      Effect.fnUntraced(function* (items) {
        const queue = yield* Queue.bounded(1)
        yield* Effect.forkChild(
          Queue.into(
            Effect.forEach(list, (n) => Effect.tap(Queue.offer(queue, n), wait(timing))),
            queue
          )
        )
        const worker = Effect.forever(Effect.flatMap(Queue.take(queue), (n) => Effect.ignore(each(items)(n))))
        yield* Effect.replicateEffect(Effect.ignore(worker), 2, { concurrency: 2 })
      })
    ])
  }

  // Replay does not enforce the order for a name that only one fiber uses, so make two fibers share the name.
  const main = Effect.suspend(() => {
    state.seen = []
    return Effect.map(
      Effect.all([Effect.ignore(ask("root")), Effect.ignore(top(""))], { concurrency: 2 }),
      () => [...state.seen]
    )
  })
  const top = program(int(2, 4))
  // A fiber of its own, so that the forks it leaves end with it.
  return Effect.flatMap(Effect.forkChild(main), Fiber.join).pipe(
    Effect.provideService(Scheduler.MaxOpsBeforeYield, pick([2048, 2048, int(60, 200)]))
  )
}

it.effect("an unchanged program sees the same answers in the same order", () =>
  Effect.gen(function* () {
    let answers = 0
    for (const seed of seeds) {
      const program = generate(seed, (timing) => Effect.suspend(() => Effect.sleep(timing.int(1, 9))))
      const [first, again] = yield* inTime(Replay.record(program))
      expect(yield* inTime(Effect.result(again)), `seed ${seed}`).toEqual(Result.succeed(first))
      answers += first.length
    }
    expect(answers).toBeGreaterThan(5 * seeds.length)
  })
)

it.effect("a program that does not always wait gets its own answers or a Mismatch", () =>
  Effect.gen(function* () {
    const outcomes = new Set()
    for (const seed of seeds) {
      const program = generate(seed, (timing) => Effect.suspend(() => Effect.sleep(timing.int(0, 4))))
      const [first, again] = yield* inTime(Replay.record(program))
      const second = yield* inTime(Effect.result(again))
      if (Result.isSuccess(second)) expect(second.success, `seed ${seed}`).toEqual(first)
      outcomes.add(second.failure?._tag ?? "same")
    }
    expect(outcomes).toEqual(new Set(["same", "Mismatch"]))
  })
)
