import type * as Effect from "effect/Effect"
import { Button, counter } from "./program.ts"

// Does not compile: the listener needs a Scope, but Effect.scoped is missing.
export const main: Effect.Effect<unknown> = counter(new Button())
