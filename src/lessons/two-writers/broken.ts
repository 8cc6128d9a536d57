import type * as Effect from "effect/Effect"
import { Packets, viaStack } from "./program.ts"

// Does not compile: the log of packets is handled, but the debug log is not.
export const main: Effect.Effect<ReadonlyArray<string>> = Packets.exec(viaStack)
