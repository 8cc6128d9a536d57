/**
 * Runs a learner's answer on each sample directory tree, as `Program.hs` runs the Haskell. The course's checker
 * replaces `./solution.ts` with the answer. The message for a wrong answer describes the run with `call`, and shows the
 * tree in the form that `input` names.
 */
import { onEachTree } from "../cases.ts"
import { survey } from "./solution.ts"

export default await onEachTree({ call: '`survey("home")`', input: "disk" }, () => survey("home"))
