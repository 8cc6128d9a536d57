/** Runs a learner's answer, which replaces `./solution.ts`, in the same way that `Program.hs` runs the Haskell. */
import { onEachTree } from "../cases.ts"
import { survey } from "./solution.ts"

export default await onEachTree({ call: '`survey("home")`', input: "disk" }, () => survey("home"))
