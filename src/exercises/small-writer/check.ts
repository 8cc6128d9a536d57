/**
 * Runs a learner's answer on each sample directory tree, as `Program.hs` runs the Haskell. The course's checker
 * replaces `./solution.ts` with the answer. The message for a wrong answer describes the run with `call`, and shows the
 * tree in the form that `input` names.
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
