/**
 * throwE versus throw: failures are in the type, defects are not
 *
 * This lesson is based on a published Haskell question about a mobile network gateway that looks up an access
 * point name (APN), which may be unknown. Haskell has three ways to raise that error: `throwE`, `throwIO` and
 * `throw`. The author needed one in a place that expects a plain value. `throwE` did not compile there, so
 * the author asked whether `throw` would work.
 *
 * Haskell's `throwE` is `Effect.fail`. Both make an action, not a value, so neither compiles where a value is
 * expected. Effect calls this kind of error a failure: the type names it, and `catchTag` handles it.
 *
 * `throwIO` raises an exception that the type does not show. `runExceptT`, which catches the errors of
 * `throwE`, does not catch it. Effect calls such an error a defect. `Effect.die` raises one, and so does a
 * JavaScript `throw` inside an effect. `catchTag` and `Effect.result` do not catch a defect. Only a handler
 * such as `catchDefect` does.
 *
 * When you port Haskell to Effect, not every `throwIO` should become a defect. Haskell programs also use it
 * for errors that callers are meant to catch, such as a missing file. Port those with `Effect.fail`, as the
 * lessons `resource-catch` and `deferred-downloads` do, and keep `Effect.die` for bugs.
 *
 * Haskell's `throw` is lazy: it raises the exception when the value is first used, which may be outside every
 * handler, or never. JavaScript's `throw` raises it at once.
 *
 * @original An unattributed question, "Using exceptions in transformer monad", and its answer
 */
import * as Console from "effect/Console"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"

export class UnknownApn extends Data.TaggedError("UnknownApn")<{
  apn: string
}> {}

// The pool of IP addresses for each known APN.
export const pools: ReadonlyMap<string, string> = new Map([
  ["internet", "10.1.0.0/16"]
])

export const withThrowE = (apn: string): Effect.Effect<string, UnknownApn> => {
  const pool = pools.get(apn)
  return pool ? Effect.succeed(pool) : Effect.fail(new UnknownApn({ apn }))
}

export const withThrowIO = (apn: string): Effect.Effect<string> => {
  const pool = pools.get(apn)
  return pool ? Effect.succeed(pool) : Effect.die(new UnknownApn({ apn }))
}

export const withThrow = (apn: string): Effect.Effect<string> =>
  Effect.sync(() => {
    const pool = pools.get(apn)
    if (!pool) throw new UnknownApn({ apn })
    return pool
  })

export const attempt = (
  action: Effect.Effect<string, UnknownApn>
): Effect.Effect<string> =>
  action.pipe(
    Effect.catchTag("UnknownApn", ({ apn }) =>
      Effect.succeed(`a failure, for ${apn}`)
    ),
    // A defect can be any value, so test its class. Haskell's catch does that
    // for you.
    Effect.catchDefect((defect) =>
      defect instanceof UnknownApn
        ? Effect.succeed(`a defect, for ${defect.apn}`)
        : Effect.die(defect)
    )
  )

export const main = Effect.fn(function* (): Effect.fn.Return<void> {
  for (const apn of ["internet", "nowhere"]) {
    yield* Console.log(`throwE: ${yield* attempt(withThrowE(apn))}`)
    yield* Console.log(`throwIO: ${yield* attempt(withThrowIO(apn))}`)
    yield* Console.log(`throw: ${yield* attempt(withThrow(apn))}`)
  }
})
