/** Runs a learner's answer in the same way that `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
import { onEachTree } from "../cases.ts"
import { survey } from "./solution.ts"

export default await onEachTree({ call: '`survey("home")`', input: "disk" }, () => survey("home"))
