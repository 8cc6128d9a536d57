/** Runs a learner's answer as the set-up in `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
import { onEachTree } from "../cases.ts"
import { emptyFolders } from "./solution.ts"

export default await onEachTree({ call: '`emptyFolders("home")`', input: "disk" }, () => emptyFolders("home"))
