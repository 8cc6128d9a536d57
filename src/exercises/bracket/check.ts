/**
 * Runs a learner's answer in the same way that `Program.hs` runs the Haskell. When an answer is checked, it is imported
 * in place of `./solution.ts`. `../cases.ts` describes the format of the cases.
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
