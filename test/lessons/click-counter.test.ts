import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Queue from "effect/Queue"
import * as SubscriptionRef from "effect/SubscriptionRef"
import * as TestClock from "effect/testing/TestClock"
import { setFlagsFromString } from "node:v8"
import { runInNewContext } from "node:vm"
import { Button, counter, view } from "../../src/lessons/click-counter/program.ts"

it.effect("the view follows every click of a burst", () =>
  Effect.gen(function* () {
    const button = new Button()
    const screen = yield* view(yield* counter(button))
    yield* Effect.replicateEffect(button.click, 100)
    expect(yield* Queue.takeN(screen, 101)).toEqual(Array.from({ length: 101 }, (_, n) => `clicks: ${n}`))
  })
)

it.effect("a real event target still delivers clicks after time and a garbage collection", () =>
  Effect.gen(function* () {
    const button = new EventTarget()
    const screen = yield* view(yield* counter(button))
    yield* TestClock.adjust("1 hour")
    setFlagsFromString("--expose-gc")
    runInNewContext("gc")()
    button.dispatchEvent(new Event("click"))
    expect(yield* Queue.takeN(screen, 2)).toEqual(["clicks: 0", "clicks: 1"])
  })
)

it.effect("the listener is removed when its scope ends", () =>
  Effect.gen(function* () {
    const button = new Button()
    const [count, during] = yield* Effect.scoped(
      Effect.map(counter(button), (count) => [count, button.listeners])
    )
    yield* button.click
    yield* TestClock.adjust("1 second")
    expect([during, button.listeners, yield* SubscriptionRef.get(count)]).toEqual([1, 0, 0])
  })
)
