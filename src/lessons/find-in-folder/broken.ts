import * as Effect from "effect/Effect"
import { findInFile } from "./program.ts"

// Does not compile: map only builds the effects. Effect.forEach would run them.
export const answers: Effect.Effect<Array<boolean>> = Effect.succeed(
  ["a.py", "b.py"].map((path) => findInFile("TODO", path))
)
