/**
 * Runs a learner's answer on each sample directory tree, as `Program.hs` runs the Haskell. The course's checker
 * replaces `./solution.ts` with the answer. `call` describes the run in the message shown for a wrong answer.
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
