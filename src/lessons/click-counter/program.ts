/**
 * Clicks add up to a behaviour that a view follows, owned by a scope
 *
 * An event is a `Stream`, and a behaviour is a `SubscriptionRef`: a value that is always there, with a
 * stream of its changes.
 *
 * In the original nothing held on to the listener, so it was collected after some seconds and the view
 * froze. Here listening puts `Scope` in the type, so the program does not compile until something owns
 * the listener, and it lives exactly as long as that owner. The twin gets the same from `ContT` and `bracket`.
 */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Queue from "effect/Queue"
import type { Scope } from "effect/Scope"
import * as Stream from "effect/Stream"
import * as SubscriptionRef from "effect/SubscriptionRef"
import { Button } from "./demo.ts"

type Behaviour = SubscriptionRef.SubscriptionRef<number>

// Without startImmediately the fiber would subscribe on a later turn, and miss what came before.
const listen = <A>(event: Stream.Stream<A>, handler: (value: A) => Effect.Effect<unknown>) =>
  Effect.forkScoped(Stream.runForEach(event, handler), { startImmediately: true })

export const counter: (button: Button) => Effect.Effect<Behaviour, never, Scope> = Effect.fn(
  function* (button) {
    const count = yield* SubscriptionRef.make(0)
    yield* listen(Stream.fromEventListener(button, "click"), () =>
      SubscriptionRef.update(count, (n) => n + 1)
    )
    return count
  }
)

export const view: (count: Behaviour) => Effect.Effect<Queue.Dequeue<string>, never, Scope> = Effect.fn(
  function* (count) {
    const screen = yield* Queue.unbounded<string>()
    yield* listen(SubscriptionRef.changes(count), (n) => Queue.offer(screen, `clicks: ${n}`))
    return screen
  }
)

export const main = Effect.fn(function* (): Effect.fn.Return<void> {
  const button = new Button()
  const count = yield* Effect.gen(function* () {
    const count = yield* counter(button)
    const screen = yield* view(count)
    const frame = Effect.flatMap(Queue.take(screen), Console.log)
    yield* frame
    yield* Effect.replicateEffect(Effect.andThen(button.click, frame), 3)
    yield* Console.log(`listeners in the scope: ${button.listeners}`)
    return count
  }).pipe(Effect.scoped)
  yield* button.click
  yield* Console.log(`listeners after it: ${button.listeners}`)
  yield* Console.log(`the count after one more click: ${yield* SubscriptionRef.get(count)}`)
})
