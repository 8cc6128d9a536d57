/**
 * Interrupt an action that takes too long, and return a default
 *
 * This lesson is based on a published Haskell question, which asks for a function that runs an action and
 * returns a default if it takes too long. Two of its answers write it by hand, with a shared variable and two
 * threads, one for the action and one for a timer. They must take care to kill the slower thread. Haskell's
 * `timeout` and `Effect.timeoutOption` do that for you. If the action is too slow, they stop it and wait for
 * its clean-up before the default is returned. A quick action leaves no timer behind.
 *
 * `timed` does not fail at a timeout. It returns a `Result`: a `Success` with the action's value, or a
 * `Failure` with the default. Haskell's type for that is `Either`, with the parameters the other way round:
 * `Either e a` is `Result<A, E>`.
 *
 * GHC, the Haskell compiler, can stop pure code wherever it allocates memory. Effect interrupts a fiber, its
 * lightweight thread, only between effects, so a long synchronous loop runs to its end.
 *
 * @original Cetin Sert's question on a function that returns a result or times out, and its answers
 */
import * as Console from "effect/Console"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Result from "effect/Result"

export const timed = <A, B, E, R>(
  limit: Duration.Input,
  action: Effect.Effect<A, E, R>,
  fallback: B
): Effect.Effect<Result.Result<A, B>, E, R> =>
  Effect.map(
    Effect.timeoutOption(action, limit),
    Result.fromOption(() => fallback)
  )

const answerAfter = (delay: Duration.Input): Effect.Effect<number> =>
  Effect.delay(Effect.succeed(42), delay).pipe(
    Effect.onInterrupt(() => Console.log("interrupted"))
  )

const report = (result: Result.Result<number, string>): Effect.Effect<void> =>
  Console.log(
    Result.isSuccess(result)
      ? `in time: ${result.success}`
      : `too late: ${result.failure}`
  )

export const main = Effect.fn(function* (): Effect.fn.Return<void> {
  yield* report(
    yield* timed("10 minutes", answerAfter("10 millis"), "no answer")
  )
  yield* report(
    yield* timed("10 millis", answerAfter("10 minutes"), "no answer")
  )
})
