import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { Writer } from "treetell"
import { Debug, Packets, viaStack } from "../../src/lessons/two-writers/program.ts"

it.effect("two logs with different keys stay apart, whichever is run first", () =>
  Effect.gen(function* () {
    const [packets, debug] = [["<hello>"], ["sending", "sent"]]
    expect(yield* viaStack.pipe(Packets.exec, Debug.run)).toEqual([packets, debug])
    expect(yield* viaStack.pipe(Debug.exec, Packets.run)).toEqual([debug, packets])
  })
)

it.effect("two classes with the same key share one log", () => {
  class First extends Writer.Service()("Log") {}
  class Second extends Writer.Service()("Log") {}
  const program = Effect.andThen(First.tell(1), Second.tell(2))
  return Effect.map(program.pipe(First.exec, Second.run), (logs) => expect(logs).toEqual([[1, 2], []]))
})
