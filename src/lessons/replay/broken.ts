import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { type Mismatch, sample } from "./program.ts"

// Does not compile: sample must run inside record, which is missing.
export const main: Effect.Effect<string, Mismatch> = sample(
  Effect.succeed("red"),
  Schema.String
)
