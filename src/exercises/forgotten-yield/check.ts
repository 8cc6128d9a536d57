/**
 * Runs a learner's answer on each sample directory tree. `Program.hs` does the same for the Haskell version. The
 * course's checker puts the learner's code in place of `./solution.ts`.
 *
 * When an answer is wrong, the message quotes `call`. With `input: "paths"`, the message shows the tree as a list
 * of paths.
 */
import { onEachTree } from "../cases.ts"
import { report } from "./solution.ts"

export default await onEachTree({ call: "`report(paths)`", input: "paths" }, ({ paths }) => report(paths))
