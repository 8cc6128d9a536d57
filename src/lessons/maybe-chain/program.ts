/**
 * Stop at the first False, the first Nothing or the first Left
 *
 * This lesson is based on a published Haskell question, which asks how to run a chain of actions that return
 * booleans, and stop at the first `False`. It has three answers, which this lesson applies to a test for even
 * numbers. `allEven` tests each result by hand with `>>=`, which is `Effect.flatMap`. `half` uses the
 * transformer `MaybeT`, which can stop with no result (`Nothing`). `halves` uses `ExceptT`, which can stop
 * with an error (`Left`). A transformer is a wrapper that adds such an ability to `IO`, and each plain `IO`
 * action must be converted to it with `lift`.
 *
 * Effect needs no transformer, because any effect can stop by failing. `ExceptT` becomes the error type `E`,
 * and `Effect.result`, like `runExceptT`, turns a failure into an ordinary value. `MaybeT` becomes one
 * particular error, `NoSuchElementError`. `mzero`, which stops with no result, is a failure with that error,
 * and `Effect.catchNoSuchElement`, like `runMaybeT`, turns it into `None`.
 *
 * `mplus`, also written `<|>`, tries its right side when the left side has no result. In Effect it is
 * `catchTag` on `NoSuchElementError`, as in `quarterOrHalf`. Like `mplus`, that recovers only from having no
 * result, and any other error still fails. `Effect.catch` would be wrong, because it catches every error.
 *
 * @original An unattributed question on chaining `IO Bool` actions; the answer with `MaybeT` is Petr's
 */
import type { NoSuchElementError } from "effect/Cause"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Result from "effect/Result"

const isEven = (n: number): Effect.Effect<boolean> =>
  Effect.as(Console.log(`  checking ${n}`), n % 2 === 0)

export const allEven = ([
  n,
  ...rest
]: ReadonlyArray<number>): Effect.Effect<boolean> =>
  n === undefined
    ? Effect.succeed(true)
    : Effect.flatMap(isEven(n), (even) =>
        even ? allEven(rest) : Effect.succeed(false)
      )

// isEven needs no lift: an effect that cannot fail fits any E.
const half = Effect.fn(function* (
  n: number
): Effect.fn.Return<number, NoSuchElementError> {
  return (yield* isEven(n)) ? n / 2 : yield* Effect.fromOption(Option.none())
})

export const quarterOrHalf = (
  n: number
): Effect.Effect<number, NoSuchElementError> =>
  half(n).pipe(
    Effect.flatMap(half),
    Effect.catchTag("NoSuchElementError", () => half(n))
  )

export const halves = (
  ns: ReadonlyArray<number>
): Effect.Effect<Array<number>, string> =>
  Effect.forEach(ns, (n) => Effect.mapError(half(n), () => `${n} is odd`))

export const main = Effect.fn(function* (): Effect.fn.Return<void> {
  yield* Console.log(`all even: ${(yield* allEven([2, 3, 4])) ? "yes" : "no"}`)
  for (const n of [12, 6, 5]) {
    const found = yield* Effect.catchNoSuchElement(quarterOrHalf(n))
    yield* Console.log(
      `quarter or half of ${n}: ${Option.getOrElse(found, () => "nothing")}`
    )
  }
  const evens = [2, 4]
  for (const ns of [evens, [2, 7, 8]]) {
    const result = yield* Effect.result(halves(ns))
    const text = Result.isSuccess(result)
      ? JSON.stringify(result.success)
      : result.failure
    yield* Console.log(`halves: ${text}`)
  }
})
