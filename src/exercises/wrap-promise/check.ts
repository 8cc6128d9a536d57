import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { list } from "./solution.ts"

export default await onEachTree(
  "one `list(fetchList)` twice, where `fetchList` prints and gives PATHS, or is rejected if there are none",
  ({ paths }) => {
    const action = list(async () => {
      console.log("request")
      if (paths.length === 0) throw new Error("down")
      return paths
    })
    return Effect.andThen(Console.log("running it twice"), Effect.andThen(action, action))
  }
)
