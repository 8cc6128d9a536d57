/** Runs a learner's answer, which replaces `./solution.ts`, in the same way that `Program.hs` runs the Haskell. */
import { onEachTree } from "../cases.ts"
import { countVisible } from "./solution.ts"

export default await onEachTree({ call: '`countVisible("home")`', input: "disk" }, () => countVisible("home"))
