/** Runs a learner's answer in the same way that `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
import { onEachTree } from "../cases.ts"
import { countVisible } from "./solution.ts"

export default await onEachTree({ call: '`countVisible("home")`', input: "disk" }, () => countVisible("home"))
