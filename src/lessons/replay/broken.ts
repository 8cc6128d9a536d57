import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { type Mismatch, sample } from "./program.ts"

// Does not compile: `sample` needs the services that `record` would provide.
export const main: Effect.Effect<string, Mismatch> = sample(
  Effect.succeed("red"),
  Schema.String
)
