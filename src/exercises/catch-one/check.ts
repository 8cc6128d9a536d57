/** Runs a learner's answer in the same way that `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
import { onEachTree } from "../cases.ts"
import { countOrZero } from "./solution.ts"

export default await onEachTree({ call: "`countOrZero(paths)`", input: "paths" }, ({ paths }) =>
  countOrZero(paths)
)
