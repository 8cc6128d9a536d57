/**
 * Runs a learner's answer on each sample directory tree, as `Program.hs` runs the Haskell. The course's checker
 * replaces `./solution.ts` with the answer. `call` describes the run in the message shown for a wrong answer.
 */
import { onEachTree } from "../cases.ts"
import { survey } from "./solution.ts"

export default await onEachTree({ call: '`survey("home")`', input: "disk" }, () => survey("home"))
