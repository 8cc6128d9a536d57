import type * as Effect from "effect/Effect"
import { double } from "./program.ts"

// Does not compile: a call to runWriterT is missing.
export const main: Effect.Effect<number> = double(3)
