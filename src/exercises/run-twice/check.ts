/**
 * Runs a learner's answer on each sample directory tree, as `Program.hs` runs the Haskell. The course's checker
 * replaces `./solution.ts` with the answer. The message for a wrong answer describes the run with `call`, and shows the
 * tree in the form that `input` names.
 */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { growth } from "./solution.ts"

export default await onEachTree(
  {
    call: '`growth(count)`, where each `count` prints "counting" and doubles a number that starts as the number of paths',
    input: "paths"
  },
  ({ paths }) => {
    let size = paths.length
    const count = Effect.map(Console.log("counting"), () => {
      size *= 2
      return size
    })
    return growth(count)
  }
)
