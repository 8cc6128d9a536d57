/**
 * Runs a learner's answer on each sample directory tree, as `Program.hs` runs the Haskell. The course's checker
 * replaces `./solution.ts` with the answer. The message for a wrong answer describes the run with `call`, and shows the
 * tree in the form that `input` names.
 */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { onEachTree } from "../cases.ts"
import { countLocked } from "./solution.ts"

const countAndLookForLock = Effect.fnUntraced(function* (path: string) {
  const result = yield* Effect.result(countLocked(path))
  const lockExists = yield* FileSystem.use((fs) => fs.exists("home/.lock"))
  yield* Console.log(`after ${path} the lock is ${lockExists ? "still there" : "gone"}`)
  return result
})

export default await onEachTree(
  { call: '`countLocked` on "home" and on "home/docs", and looks for the lock after each', input: "disk" },
  () => Effect.forEach(["home", "home/docs"], countAndLookForLock)
)
