/**
 * Catch an error while a resource stays open, and release it once
 *
 * `Control.Exception.catch` works in `IO` only, so inside `ResourceT` Haskell needs a lifted one. Effect
 * has one `catch` for every effect, and it leaves the scope alone.
 *
 * `ResourceT` is `Scope` in the requirements: `acquireRelease` is `allocate`, and `scoped` is
 * `runResourceT`. `acquireUseRelease` is `bracket`. Either way the release runs once, after success,
 * failure or interruption. `forkChild` and `Fiber.interrupt` are `forkIO` and `killThread`.
 */
import * as Console from "effect/Console"
import * as Data from "effect/Data"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type * as Scope from "effect/Scope"

class Jammed extends Data.TaggedError("Jammed")<{ device: string }> {}

const open = (name: string) => Effect.as(Console.log(`open ${name}`), name)
const close = (name: string) => Console.log(`close ${name}`)
const jam = (name: string) => Effect.fail(new Jammed({ device: name }))
const report = ({ device }: Jammed) => Console.log(`caught: ${device} jammed`)

export const catchInside: Effect.Effect<void, never, Scope.Scope> = Effect.gen(function* () {
  const printer = yield* Effect.acquireRelease(open("printer"), close)
  yield* Effect.catchTag(jam(printer), "Jammed", report)
  yield* Console.log(`still using ${printer}`)
})

export const failing: Effect.Effect<void, Jammed, Scope.Scope> = Effect.gen(function* () {
  yield* Effect.acquireRelease(open("scanner"), close)
  return yield* Effect.flatMap(Effect.acquireRelease(open("feeder"), close), jam)
})

export const interrupted: Effect.Effect<void> = Effect.gen(function* () {
  const started = yield* Deferred.make<void>()
  const work = () => Effect.andThen(Deferred.succeed(started, undefined), Effect.never)
  const worker = yield* Effect.forkChild(Effect.acquireUseRelease(open("plotter"), work, close))
  yield* Deferred.await(started)
  // Unlike killThread, this waits until the fiber has cleaned up.
  yield* Fiber.interrupt(worker)
  yield* Console.log("interrupted")
})

export const main = Effect.fn(function* (): Effect.fn.Return<void> {
  yield* Effect.scoped(catchInside)
  yield* Effect.catchTag(Effect.scoped(failing), "Jammed", report)
  yield* interrupted
})
