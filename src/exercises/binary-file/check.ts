/**
 * Runs a learner's answer on each sample directory tree. `Program.hs` does the same for the Haskell version. The
 * course's checker puts the learner's code in place of `./solution.ts`.
 *
 * The options of `onEachTree`, below, shape the message about a wrong answer. `call` completes the sentence "Yours
 * differs from the Haskell when the checker runs …", and `input: "disk"` makes that message list the files on the test
 * disk.
 */
import { onEachTree } from "../cases.ts"
import { preview } from "./solution.ts"

export default await onEachTree({ call: '`preview("home/notes.txt")`', input: "disk" }, () =>
  preview("home/notes.txt")
)
