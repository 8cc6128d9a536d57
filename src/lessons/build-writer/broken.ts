import type * as Effect from "effect/Effect"
import { double } from "./program.ts"

// Does not compile: `double` needs a log, which `runWriterT` would provide.
export const main: Effect.Effect<number> = double(3)
