import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Ref from "effect/Ref"
import * as TxRef from "effect/TxRef"
import { Log, logKept, logUndone, stateKept, stateUndone } from "../../src/lessons/stack-order/program.ts"

it.effect("a failed branch keeps its log entries and its state", () =>
  Effect.map(Effect.all([logKept, stateKept]), (results) => expect(results).toEqual([[1, 2, 3], 2]))
)

it.effect("a failed branch that is a transaction loses them", () =>
  Effect.map(Effect.all([logUndone, stateUndone]), (results) => expect(results).toEqual([[1, 3], 1]))
)

it.effect("a tx inside another is not undone on its own", () =>
  Effect.map(Effect.tx(stateUndone), (state) => expect(state).toBe(2))
)

it.effect("Effect.tx does not undo a Ref", () =>
  Effect.gen(function* () {
    const state = yield* Ref.make(1)
    yield* Effect.ignore(Effect.tx(Effect.andThen(Ref.set(state, 2), Effect.fail("boom"))))
    expect(yield* Ref.get(state)).toBe(2)
  })
)

it.effect("Effect.tx runs its body again after a conflict, including its tell", () =>
  Effect.gen(function* () {
    const shared = yield* TxRef.make(0)
    // A child fiber would join the open transaction, so this one starts from the top.
    const conflict = Effect.promise(() => Effect.runPromise(TxRef.set(shared, 10)))
    const increment = Effect.gen(function* () {
      const n = yield* TxRef.get(shared)
      yield* Log.tell(n)
      if (n === 0) yield* conflict
      yield* TxRef.set(shared, n + 1)
    })
    expect([yield* Log.exec(Effect.tx(increment)), yield* TxRef.get(shared)]).toEqual([[0, 10], 11])
  })
)
