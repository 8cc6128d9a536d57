/** Runs a learner's answer as the set-up in `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
import { onEachTree } from "../cases.ts"
import { countVisible } from "./solution.ts"

export default await onEachTree({ call: '`countVisible("home")`', input: "disk" }, () => countVisible("home"))
