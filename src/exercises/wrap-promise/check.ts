/**
 * Runs a learner's answer on each sample directory tree. `Program.hs` does the same for the Haskell version. The
 * course's checker puts the learner's code in place of `./solution.ts`.
 *
 * The options of `onEachTree`, below, shape the message about a wrong answer. `call` completes the sentence "Yours
 * differs from the Haskell when the checker runs …", and `input: "paths"` shows the tree as a list of paths.
 */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { list } from "./solution.ts"

export default await onEachTree(
  {
    call: "the same `list(fetchList)` effect twice, where `fetchList` prints a line and then resolves to the paths, or rejects if there are none",
    input: "paths"
  },
  ({ paths }) => {
    const fetchList = async () => {
      console.log("request")
      if (paths.length === 0) throw new Error("down")
      return paths
    }
    // Making the effect must send no request, and each run of it must send one.
    const action = list(fetchList)
    return Effect.andThen(Console.log("running it twice"), Effect.andThen(action, action))
  }
)
