/**
 * Catch an error while a resource stays open; release the resource once
 *
 * This lesson is based on a published Haskell question (called "the original" below), which asks how to catch
 * an exception inside `ResourceT`, a transformer that releases resources at the end of a block.
 * `Control.Exception.catch` works only in `IO`, so it does not compile there. One answer to the question,
 * used here, takes the more general `catch` from `Control.Monad.Catch`. Effect's handlers accept any effect,
 * and leave that effect's resources open.
 *
 * `ResourceT` becomes `Scope` in `R`. `Effect.acquireRelease` opens a resource and registers its release, as
 * `allocate` does. `Effect.scoped` runs the releases at the end, as `runResourceT` does, and a program that
 * omits that call does not compile. For a single resource, `Effect.acquireUseRelease` opens it, uses it and
 * releases it. Haskell's `bracket` does the same, but its arguments are in the order acquire, release, use.
 * The release runs exactly once: after success (`catchInside` below), failure (`failing`) or interruption
 * (`interrupted`). The original has only the first case.
 *
 * This lesson's Haskell version throws the example's error, `Jammed`, as an exception, which no type shows.
 * Callers are meant to catch it, so in Effect it is a failure in `E`. `Effect.forkChild` starts a fiber, a
 * lightweight thread, that ends with its parent. `Fiber.interrupt` stops it and waits for its clean-up, as
 * Haskell's `cancel` does.
 *
 * @original An unattributed question on catching an exception inside `runResourceT`, and its two answers
 */
import * as Console from "effect/Console"
import * as Data from "effect/Data"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type { Scope } from "effect/Scope"

class Jammed extends Data.TaggedError("Jammed")<{ device: string }> {}

const open = (name: string): Effect.Effect<string> =>
  Effect.as(Console.log(`open ${name}`), name)

const close = (name: string): Effect.Effect<void> =>
  Console.log(`close ${name}`)

const jam = (name: string): Effect.Effect<never, Jammed> =>
  Effect.fail(new Jammed({ device: name }))

const report = ({ device }: Jammed): Effect.Effect<void> =>
  Console.log(`caught: ${device} jammed`)

export const catchInside: Effect.Effect<void, never, Scope> = Effect.gen(
  function* () {
    const printer = yield* Effect.acquireRelease(open("printer"), close)
    yield* Effect.catchTag(jam(printer), "Jammed", report)
    yield* Console.log(`still using ${printer}`)
  }
)

export const failing: Effect.Effect<void, Jammed, Scope> = Effect.gen(
  function* () {
    yield* Effect.acquireRelease(open("scanner"), close)
    const feeder = yield* Effect.acquireRelease(open("feeder"), close)
    return yield* jam(feeder)
  }
)

export const interrupted: Effect.Effect<void> = Effect.gen(function* () {
  const started = yield* Deferred.make<void>()
  const work = () =>
    Effect.andThen(Deferred.succeed(started, undefined), Effect.never)
  const worker = yield* Effect.forkChild(
    Effect.acquireUseRelease(open("plotter"), work, close)
  )
  yield* Deferred.await(started)
  yield* Fiber.interrupt(worker)
  yield* Console.log("interrupted")
})

export const main = Effect.fn(function* (): Effect.fn.Return<void> {
  yield* Effect.scoped(catchInside)
  yield* Effect.catchTag(Effect.scoped(failing), "Jammed", report)
  yield* interrupted
})
