import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { visit } from "./solution.ts"

export default await onEachTree("one `visit(PATHS)` twice", ({ paths }) => {
  const action = visit(paths)
  return Effect.andThen(action, action)
})
