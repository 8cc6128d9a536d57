/**
 * Runs a learner's answer in the same way that `Program.hs` runs the Haskell. When an answer is checked, it is imported
 * in place of `./solution.ts`. `../cases.ts` describes the format of the cases.
 */
import { onEachTree } from "../cases.ts"
import { countEntries3 } from "./solution.ts"

export default await onEachTree({ call: '`countEntries3("home")`', input: "disk" }, () =>
  countEntries3("home")
)
