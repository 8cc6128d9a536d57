/**
 * Runs a learner's answer on each sample directory tree. `Program.hs` does the same for the Haskell version. The
 * course's checker puts the learner's code in place of `./solution.ts`.
 *
 * The options of `onEachTree`, below, shape the message about a wrong answer. `call` completes the sentence "Yours
 * differs from the Haskell when the checker runs …", and `input: "disk"` makes that message list the files on the test
 * disk.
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
