import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { growth } from "./solution.ts"

export default await onEachTree(
  "`growth(count)`, where `count` prints and doubles a number that starts as the length of PATHS",
  ({ paths }) => {
    let size = paths.length
    return growth(Effect.map(Console.log("counting"), () => (size *= 2)))
  }
)
