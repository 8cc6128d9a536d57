import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Writer from "../../src/transformers/Writer.ts"
import { runWriterT, tell } from "../../src/lessons/build-writer/program.ts"

class Log extends Writer.Service()("Log") {}

it.effect.each([
  ["the lesson's", tell, runWriterT],
  ["the library's", Log.tell, Log.run]
])("%s Writer starts each run empty, nests, and keeps the entries of a failed branch", ([, tell, run]) =>
  Effect.gen(function* () {
    const program = run(
      Effect.gen(function* () {
        yield* tell("first")
        yield* Effect.ignore(Effect.andThen(tell("caught"), Effect.fail("boom")))
        return yield* run(Effect.as(tell("inner"), 1))
      })
    )
    const expected = [
      [1, ["inner"]],
      ["first", "caught"]
    ]
    expect([yield* program, yield* program]).toEqual([expected, expected])
  })
)
