import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { growth } from "./solution.ts"

export default await onEachTree(({ paths }) => {
  let size = paths.length
  return growth(Effect.map(Console.log("counting"), () => (size *= 2)))
})
