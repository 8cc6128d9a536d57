/**
 * Runs a learner's answer on each sample directory tree. `Program.hs` does the same for the Haskell version. The
 * course's checker puts the learner's code in place of `./solution.ts`.
 *
 * When an answer is wrong, the message quotes `call`. With `input: "paths"`, the message shows the tree as a list
 * of paths.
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
