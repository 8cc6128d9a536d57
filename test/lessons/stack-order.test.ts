import { expect, it } from "@effect/vitest"
import { Effect, identity } from "effect"
import { Depth, Log, reading, updating, writing } from "../../src/lessons/stack-order/program.ts"

it.effect("what a failed branch did stays done", () =>
  Effect.gen(function* () {
    expect(yield* Log.exec(writing(identity))).toEqual([1, 2, 3])
    expect(yield* updating(identity)).toBe(2)
  })
)

it.effect("unless the branch is a transaction", () =>
  Effect.gen(function* () {
    expect(yield* Log.exec(writing(Log.transactional))).toEqual([1, 3])
    expect(yield* updating(Effect.tx)).toBe(1)
  })
)

it.effect("a tx inside another is not undone on its own", () =>
  Effect.map(Effect.tx(updating(Effect.tx)), (state) => expect(state).toBe(2))
)

it.effect("a local change to a service ends with the branch", () =>
  Effect.map(Effect.provideService(reading, Depth, 7), (line) =>
    expect(line).toBe("thrown at depth 8, caught at depth 7")
  )
)
