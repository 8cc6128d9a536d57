/**
 * Count clicks and show the count; a scope owns the listeners
 *
 * This lesson is based on a published Haskell program (called "the original" below), which counts a button's
 * clicks and shows the count on a web page, with the reactive library sodium. In sodium's terms, an event is
 * a series of occurrences, and a behaviour is a value that changes over time. Here an event is a `Stream`,
 * and a behaviour is a `SubscriptionRef`: a variable with a stream of its changes.
 *
 * The original stops updating after three seconds. Its author does not say why, but points to a bug report
 * for GHCJS, a compiler from Haskell to JavaScript. This lesson does not fix that bug, but shows what decides
 * how long a listener lives. `listen` adds `Scope` to the required services, `R`. The program does not
 * compile until something provides a scope, and the listener lives exactly as long as that scope.
 *
 * This lesson's Haskell version does not use sodium. It defines its own events, and gets a scope from the
 * transformer `ContT`, which passes the rest of the `do` block to `listen` as a callback. `listen` removes
 * its listener when that callback returns.
 *
 * @original An unattributed question on GHCJS and sodium, with its code at github.com/j-keck/ghcjs-sodium
 */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Queue from "effect/Queue"
import type { Scope } from "effect/Scope"
import * as Stream from "effect/Stream"
import * as SubscriptionRef from "effect/SubscriptionRef"

type Event<A> = Stream.Stream<A>

type Behaviour = SubscriptionRef.SubscriptionRef<number>

// Without startImmediately the fiber would subscribe later, and could miss
// the first events.
const listen = <A>(
  event: Event<A>,
  handler: (value: A) => Effect.Effect<unknown>
): Effect.Effect<unknown, never, Scope> =>
  Effect.forkScoped(Stream.runForEach(event, handler), {
    startImmediately: true
  })

export const counter = Effect.fn(function* (
  button: Button
): Effect.fn.Return<Behaviour, never, Scope> {
  const count = yield* SubscriptionRef.make(0)
  yield* listen(Stream.fromEventListener(button, "click"), () =>
    SubscriptionRef.update(count, (n) => n + 1)
  )
  return count
})

export const view = Effect.fn(function* (
  count: Behaviour
): Effect.fn.Return<Queue.Dequeue<string>, never, Scope> {
  const screen = yield* Queue.unbounded<string>()
  yield* listen(SubscriptionRef.changes(count), (n) =>
    Queue.offer(screen, `clicks: ${n}`)
  )
  return screen
})

export const main = Effect.fn(function* (): Effect.fn.Return<void> {
  const button = new Button()
  // The listeners last only until the scope of this block closes.
  const finalCount = yield* Effect.gen(function* () {
    const count = yield* counter(button)
    const screen = yield* view(count)
    // Waits for the next text that the view draws, and prints it.
    const frame = Effect.flatMap(Queue.take(screen), Console.log)
    yield* frame
    yield* Effect.replicateEffect(Effect.andThen(button.click, frame), 3)
    yield* Console.log(`listeners in the scope: ${button.listeners}`)
    return count
  }).pipe(Effect.scoped)
  yield* button.click
  yield* Console.log(`listeners after it: ${button.listeners}`)
  yield* Console.log(
    `the count after one more click: ${yield* SubscriptionRef.get(finalCount)}`
  )
})

// Set-up
type Listener = (event: unknown) => void

/** A stand-in for a DOM button. It can also say how many listeners it has. */
export class Button {
  readonly #listeners = new Set<Listener>()

  readonly click: Effect.Effect<void> = Effect.sync(() =>
    this.#listeners.forEach((listener) => listener("click"))
  )

  get listeners(): number {
    return this.#listeners.size
  }

  addEventListener(_type: string, listener: Listener): void {
    this.#listeners.add(listener)
  }

  removeEventListener(_type: string, listener: Listener): void {
    this.#listeners.delete(listener)
  }
}
