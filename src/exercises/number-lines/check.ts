/**
 * Runs a learner's answer on each sample directory tree. `Program.hs` does the same for the Haskell version. The
 * course's checker puts the learner's code in place of `./solution.ts`.
 *
 * The options of `onEachTree`, below, shape the message about a wrong answer. `call` completes the sentence "Yours
 * differs from the Haskell when the checker runs …", and `input: "paths"` shows the tree as a list of paths.
 */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Ref from "effect/Ref"
import { onEachTree } from "../cases.ts"
import { label, labelAll, Next } from "./solution.ts"

export default await onEachTree(
  { call: "`label` with `Next` at 7, and then the same `labelAll(paths)` effect twice", input: "paths" },
  Effect.fnUntraced(function* ({ paths }) {
    const next = yield* Ref.make(7)
    yield* Effect.provideService(label("one"), Next, next)
    yield* Console.log(`label takes Next from 7 to ${yield* Ref.get(next)}`)
    // Run the same effect twice: the second run must start from 1 again.
    const action = labelAll(paths)
    return yield* Effect.andThen(action, action)
  })
)
