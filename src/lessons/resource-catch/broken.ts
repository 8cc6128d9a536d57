import * as Effect from "effect/Effect"
import { failing } from "./program.ts"

// This compiles: it handles the error, but `caught` still needs a Scope.
const caught = Effect.catchTag(failing, "Jammed", () => Effect.void)

// Does not compile: Effect.scoped is missing.
export const main: Effect.Effect<void> = caught
