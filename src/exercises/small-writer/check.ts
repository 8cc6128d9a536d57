/** Runs a learner's answer in the same way that `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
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
