import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { onEachTree } from "../cases.ts"
import { countLocked } from "./solution.ts"

const attempt = Effect.fnUntraced(function* (path: string) {
  const result = yield* Effect.result(countLocked(path))
  const left = yield* FileSystem.use((fs) => fs.exists("home/.lock"))
  yield* Console.log(`after ${path} the lock is ${left ? "still there" : "gone"}`)
  return result
})

export default await onEachTree(
  '`countLocked` on "home" and on "home/docs", and looks for the lock after each',
  () => Effect.forEach(["home", "home/docs"], attempt)
)
