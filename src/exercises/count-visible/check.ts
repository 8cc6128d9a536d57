/**
 * Runs a learner's answer on each sample directory tree. `Program.hs` does the same for the Haskell version. The
 * course's checker puts the learner's code in place of `./solution.ts`.
 *
 * The two options below are for the message about a wrong answer: `call` is quoted in it, and `input` makes it show the
 * tree as files on a disk.
 */
import { onEachTree } from "../cases.ts"
import { countVisible } from "./solution.ts"

export default await onEachTree({ call: '`countVisible("home")`', input: "disk" }, () => countVisible("home"))
