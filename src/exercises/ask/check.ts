/**
 * Runs a learner's answer in the same way that `Program.hs` runs the Haskell. When an answer is checked, it is imported
 * in place of `./solution.ts`. `../cases.ts` describes the format of the cases.
 */
import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { matching, Suffix } from "./solution.ts"

export default await onEachTree(
  { call: '`matching(paths)` with the suffixes ".txt" and "/"', input: "paths" },
  ({ paths }) =>
    Effect.forEach([".txt", "/"], (suffix) => Effect.provideService(matching(paths), Suffix, suffix))
)
