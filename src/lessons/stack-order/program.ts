/**
 * What a caught error undoes: Writer and State with ExceptT
 *
 * A branch of a program writes to a log or changes some state, and then fails. The program catches the error
 * and goes on. Does the branch's work remain? (For an error that is not caught, see the lesson `long-lines`.)
 *
 * In Haskell, `ExceptT` adds errors, `WriterT` a log, and `StateT` state. The answer depends on the order in
 * which they are stacked, so `writing` and `updating` below each have two possible results. With `ExceptT` on
 * top, as in `ExceptT e (Writer w)`, the work remains. With `WriterT` or `StateT` on top, the log or the
 * state is part of the branch's result, and is lost when the branch fails.
 *
 * In Effect the work always remains, as with `ExceptT` on top. To undo it, wrap the branch: in
 * `Log.transactional` for a log, or in `Effect.tx` for state that is held in a `TxRef`, a transactional
 * variable. A plain `Ref` is never undone.
 *
 * `Effect.tx` is a transaction, like Haskell's `atomically`, so it differs from `StateT` in two ways. If
 * another fiber changes a value that the transaction has read, the transaction runs again, including any
 * `tell` or print. Also, a nested `tx` joins the outer one, so it is undone only if that one fails.
 *
 * @library `Writer.Service`, whose `transactional` is used here
 */
import * as Console from "effect/Console"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as TxRef from "effect/TxRef"
import { Writer } from "treetell"

export class Log extends Writer.Service<Log, number>()("Log") {}

const tellAndFail: Effect.Effect<void, string, Log> = Effect.andThen(
  Log.tell(2),
  Effect.fail("boom")
)

// The branch is a parameter, so that the caller can wrap it.
const writing = Effect.fn(function* (
  branch: Effect.Effect<void, string, Log>
): Effect.fn.Return<void, never, Log> {
  yield* Log.tell(1)
  yield* Effect.catch(branch, () => Log.tell(3))
})

export const logKept: Effect.Effect<ReadonlyArray<number>> = Log.exec(
  writing(tellAndFail)
)

export const logUndone: Effect.Effect<ReadonlyArray<number>> = Log.exec(
  writing(Log.transactional(tellAndFail))
)

class State extends Context.Service<State, TxRef.TxRef<number>>()("State") {}

const putAndFail: Effect.Effect<void, string, State> = State.use((state) =>
  Effect.andThen(TxRef.set(state, 2), Effect.fail("boom"))
)

const updating = Effect.fn(function* (
  branch: Effect.Effect<void, string, State>
): Effect.fn.Return<number, never, State> {
  const state = yield* State
  yield* TxRef.set(state, 1)
  yield* Effect.ignore(branch)
  return yield* TxRef.get(state)
})

export const stateKept: Effect.Effect<number> = updating(putAndFail).pipe(
  Effect.provideServiceEffect(State, TxRef.make(0))
)

export const stateUndone: Effect.Effect<number> = updating(
  Effect.tx(putAndFail)
).pipe(Effect.provideServiceEffect(State, TxRef.make(0)))

export const main = Effect.fn(function* (): Effect.fn.Return<void> {
  yield* Console.log(`ExceptT over Writer: [${(yield* logKept).join()}]`)
  yield* Console.log(`WriterT over Except: [${(yield* logUndone).join()}]`)
  yield* Console.log(`ExceptT over State: ${yield* stateKept}`)
  yield* Console.log(`StateT over Except: ${yield* stateUndone}`)
})
