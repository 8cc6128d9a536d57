import * as Console from "effect/Console"
import * as Effect from "effect/Effect"

/** Makes a prompt that gets the next of `answers` each time it runs. */
export const keyboard = (answers: ReadonlyArray<string>): Effect.Effect<Effect.Effect<string>> =>
  Effect.sync(() => {
    const waiting = answers.values()
    return Effect.sync(() => waiting.next().value ?? "").pipe(
      Effect.tap((answer) => Console.log(`  name? ${answer}`))
    )
  })
