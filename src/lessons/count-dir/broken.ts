import * as Effect from "effect/Effect"
import { MemoryFileSystem } from "treetell"
import { countDir } from "./program.ts"

// Does not compile: nothing collects the log, because Counts.exec is missing.
const program = Effect.provide(countDir("example"), MemoryFileSystem.layer())

await Effect.runPromise(program)
