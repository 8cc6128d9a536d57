/** Runs a learner's answer as the set-up in `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
import { onEachTree } from "../cases.ts"
import { survey } from "./solution.ts"

export default await onEachTree({ call: '`survey("home")`', input: "disk" }, () => survey("home"))
