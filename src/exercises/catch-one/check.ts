/** Runs a learner's answer as the set-up in `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
import { onEachTree } from "../cases.ts"
import { countOrZero } from "./solution.ts"

export default await onEachTree({ call: "`countOrZero(paths)`", input: "paths" }, ({ paths }) =>
  countOrZero(paths)
)
