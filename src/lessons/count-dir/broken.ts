import * as Effect from "effect/Effect"
import { MemoryFileSystem } from "treetell"
import { countDir } from "./program.ts"

// Nothing collects the log: Counts.exec is missing.
const program = Effect.provide(countDir("example"), MemoryFileSystem.layer())

await Effect.runPromise(program)
