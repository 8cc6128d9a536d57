/**
 * Runs a learner's answer on each sample directory tree, as `Program.hs` runs the Haskell. The course's checker
 * replaces `./solution.ts` with the answer. The message for a wrong answer describes the run with `call`, and shows the
 * tree in the form that `input` names.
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
