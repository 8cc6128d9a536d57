/**
 * Runs a learner's answer in the same way that `Program.hs` runs the Haskell. When an answer is checked, it is imported
 * in place of `./solution.ts`. `../cases.ts` describes the format of the cases.
 */
import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { visit } from "./solution.ts"

export default await onEachTree(
  { call: "the same `visit(paths)` effect twice", input: "paths" },
  ({ paths }) => {
    // Run the same effect twice: the second run must start with an empty log.
    const action = visit(paths)
    return Effect.andThen(action, action)
  }
)
