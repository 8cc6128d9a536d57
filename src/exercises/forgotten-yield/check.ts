/** Runs a learner's answer in the same way that `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
import { onEachTree } from "../cases.ts"
import { report } from "./solution.ts"

export default await onEachTree({ call: "`report(paths)`", input: "paths" }, ({ paths }) => report(paths))
