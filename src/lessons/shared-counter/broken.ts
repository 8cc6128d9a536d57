import type * as Effect from "effect/Effect"
import { memory } from "./program.ts"

// Does not compile: memory requires Counters, but Effect.provideService is missing.
export const main: Effect.Effect<number> = memory
