/** Runs a learner's answer in the same way that `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
import { onEachTree } from "../cases.ts"
import { countEntries3 } from "./solution.ts"

export default await onEachTree({ call: '`countEntries3("home")`', input: "disk" }, () =>
  countEntries3("home")
)
