/**
 * Calls the learner's `growth` with an effect that prints and returns a new number on each run, so that the output
 * shows how often it ran. Each sample directory tree supplies only the starting number. `Program.hs` does the same for
 * the Haskell version. The course's checker puts the learner's code in place of `./solution.ts`.
 *
 * The options of `onEachTree`, below, shape the message about a wrong answer. `call` completes the sentence "Yours
 * differs from the Haskell when the checker runs …", and `input: "paths"` shows the tree as a list of paths.
 */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { growth } from "./solution.ts"

export default await onEachTree(
  {
    call: '`growth(count)`, where `count` prints "counting" and returns twice the number of paths, then four times, …',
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
