/** Runs a learner's answer as the set-up in `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
import { onEachTree } from "../cases.ts"
import { countEntries3 } from "./solution.ts"

export default await onEachTree({ call: '`countEntries3("home")`', input: "disk" }, () =>
  countEntries3("home")
)
