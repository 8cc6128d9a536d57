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
import { totalSize } from "./solution.ts"

export default await onEachTree(
  { call: "`totalSize(measure, paths)`, and prints how many were measured at once", input: "paths" },
  ({ paths }) => {
    let running = 0
    let mostAtOnce = 0
    const measure = Effect.fnUntraced(function* (path: string) {
      running++
      mostAtOnce = Math.max(mostAtOnce, running)
      yield* Effect.sleep("10 millis")
      running--
      return path.length
    })
    return Effect.tap(totalSize(measure, paths), () => Console.log(`measured ${mostAtOnce} at once`))
  }
)
