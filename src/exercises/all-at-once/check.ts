import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { totalSize } from "./solution.ts"

export default await onEachTree(
  "`totalSize(measure, PATHS)`, and prints how many were measured at once",
  ({ paths }) => {
    let [now, most] = [0, 0]
    const measure = Effect.fnUntraced(function* (path: string) {
      most = Math.max(most, ++now)
      yield* Effect.sleep("10 millis")
      now--
      return path.length
    })
    return Effect.tap(totalSize(measure, paths), () => Console.log(`measured ${most} at once`))
  }
)
