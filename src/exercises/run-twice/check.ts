/**
 * Runs a learner's answer in the same way that `Program.hs` runs the Haskell. When an answer is checked, it is imported
 * in place of `./solution.ts`. `../cases.ts` describes the format of the cases.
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
