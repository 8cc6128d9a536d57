/**
 * Runs a learner's answer on each sample directory tree. `Program.hs` does the same for the Haskell version. The
 * course's checker puts the learner's code in place of `./solution.ts`.
 *
 * The options of `onEachTree`, below, shape the message about a wrong answer. `call` completes the sentence "Yours
 * differs from the Haskell when the checker runs …", and `input: "paths"` shows the tree as a list of paths.
 */
import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { matching, Suffix } from "./solution.ts"

export default await onEachTree(
  { call: '`matching(paths)` with the suffixes ".txt" and "/"', input: "paths" },
  ({ paths }) =>
    Effect.forEach([".txt", "/"], (suffix) => Effect.provideService(matching(paths), Suffix, suffix))
)
