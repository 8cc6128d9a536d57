import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { matching, Suffix } from "./solution.ts"

export default await onEachTree(({ paths }) =>
  Effect.forEach([".txt", ".pdf"], (suffix) => Effect.provideService(matching(paths), Suffix, suffix))
)
