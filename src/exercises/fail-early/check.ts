/** Runs a learner's answer as the set-up in `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
import { onEachTree } from "../cases.ts"
import { count } from "./solution.ts"

export default await onEachTree({ call: "`count(paths)`", input: "paths" }, ({ paths }) => count(paths))
