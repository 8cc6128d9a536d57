/**
 * Runs a learner's answer on each sample directory tree. `Program.hs` does the same for the Haskell version. The
 * course's checker puts the learner's code in place of `./solution.ts`.
 *
 * The options of `onEachTree`, below, shape the message about a wrong answer. `call` completes the sentence "Yours
 * differs from the Haskell when the checker runs …", and `input: "paths"` shows the tree as a list of paths.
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
