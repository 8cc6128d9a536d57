/** Runs a learner's answer in the same way that `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
import { onEachTree } from "../cases.ts"
import { preview } from "./solution.ts"

export default await onEachTree({ call: '`preview("home/notes.txt")`', input: "disk" }, () =>
  preview("home/notes.txt")
)
