import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { matching, Suffix } from "./solution.ts"

export default await onEachTree('`matching(PATHS)` with the suffixes ".txt" and "/"', ({ paths }) =>
  Effect.forEach([".txt", "/"], (suffix) => Effect.provideService(matching(paths), Suffix, suffix))
)
