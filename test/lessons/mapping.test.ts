import { expect, it } from "@effect/vitest"
import * as Context from "effect/Context"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import * as Option from "effect/Option"
import * as Queue from "effect/Queue"
import * as Ref from "effect/Ref"
import * as Stream from "effect/Stream"
import * as TxQueue from "effect/TxQueue"
import * as TestClock from "effect/testing/TestClock"
import { readFileSync } from "node:fs"
import * as Writer from "../../src/transformers/Writer.ts"
import { names } from "../../src/lessons/index.ts"

const mapping = readFileSync(new URL("../../docs/mapping.md", import.meta.url), "utf8")
const start = Effect.forkChild({ startImmediately: true })

it("every function that the mapping names exists, and every lesson that it links", () => {
  const Log = Writer.Service()("Log")
  const modules = { Effect, Fiber, Queue, Ref, Stream, TxQueue, Writer, Log, Counts: Log }
  const named = [...mapping.matchAll(new RegExp(`\\b(${Object.keys(modules).join("|")})\\.(\\w+)`, "g"))]
  const linked = Array.from(mapping.matchAll(/\]\(\.\.\/src\/lessons\/([\w-]+)/g), ([, name]) => name)
  expect(Math.min(named.length, linked.length)).toBeGreaterThan(20)
  expect(named.filter(([, module, name]) => !(name in modules[module])).map(([all]) => all)).toEqual([])
  expect(names).toEqual(expect.arrayContaining(linked))
})

it.effect("ensuring and onError run on interruption", () =>
  Effect.gen(function* () {
    const ran = []
    const note = (name) => Effect.sync(() => ran.push(name))
    const waiting = Effect.never.pipe(
      Effect.onError(() => note("onError")),
      Effect.ensuring(note("ensuring"))
    )
    yield* Fiber.interrupt(yield* start(waiting))
    expect(ran).toEqual(["onError", "ensuring"])
  })
)

it.effect("under uninterruptibleMask an effect that waits is not interrupted", () =>
  Effect.gen(function* () {
    const woke = yield* Ref.make(false)
    const fiber = yield* start(Effect.uninterruptibleMask(() => Effect.delay(Ref.set(woke, true), "1 hour")))
    yield* start(Fiber.interrupt(fiber))
    yield* TestClock.adjust("1 hour")
    expect(yield* Ref.get(woke)).toBe(true)
  })
)

it.effect.each([
  ["forkDetach outlives", Effect.forkDetach, true],
  ["forkChild ends with", Effect.forkChild, false]
])("%s its parent", ([, fork, outlives]) =>
  Effect.gen(function* () {
    const signal = yield* Deferred.make()
    const fiber = yield* Fiber.join(yield* start(fork(Deferred.await(signal))))
    yield* Deferred.succeed(signal, undefined)
    expect(Exit.isSuccess(yield* Fiber.await(fiber))).toBe(outlives)
  })
)

it.effect("raceFirst ends with the first error, as Haskell's race does, and race waits for a success", () =>
  Effect.gen(function* () {
    const outcome = Effect.fnUntraced(function* (race) {
      const fiber = yield* start(race(Effect.fail("early"), Effect.delay(Effect.succeed("late"), "1 hour")))
      yield* TestClock.adjust("1 hour")
      return yield* Fiber.await(fiber)
    })
    expect(yield* outcome(Effect.raceFirst)).toEqual(Exit.fail("early"))
    expect(yield* outcome(Effect.race)).toEqual(Exit.succeed("late"))
  })
)

it.effect("the first error in a concurrent Effect.all interrupts the other side", () =>
  Effect.gen(function* () {
    const stopped = yield* Ref.make(false)
    const other = Effect.onInterrupt(Effect.never, () => Ref.set(stopped, true))
    const error = yield* Effect.flip(Effect.all([other, Effect.fail("boom")], { concurrency: "unbounded" }))
    expect([error, yield* Ref.get(stopped)]).toEqual(["boom", true])
  })
)

it.effect("catching NoSuchElementError lets other errors through, as mplus in MaybeT does", () =>
  Effect.gen(function* () {
    const orOne = Effect.catchTag("NoSuchElementError", () => Effect.succeed(1))
    expect(yield* orOne(Effect.fromOption(Option.none()))).toBe(1)
    expect(yield* Effect.flip(orOne(Effect.fail("left")))).toBe("left")
  })
)

it.effect("updateService, like local, changes a service for one effect only", () => {
  const Depth = Context.Service("Depth")
  const depth = Depth.useSync((n) => n)
  const both = Effect.all([Effect.updateService(depth, Depth, (n) => n + 1), depth])
  return Effect.map(Effect.provideService(both, Depth, 7), (depths) => expect(depths).toEqual([8, 7]))
})
