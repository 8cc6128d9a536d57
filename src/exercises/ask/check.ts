/**
 * Runs a learner's answer on each sample directory tree, as `Program.hs` runs the Haskell. The course's checker
 * replaces `./solution.ts` with the answer. The message for a wrong answer describes the run with `call`, and shows the
 * tree in the form that `input` names.
 */
import * as Effect from "effect/Effect"
import { onEachTree } from "../cases.ts"
import { matching, Suffix } from "./solution.ts"

export default await onEachTree(
  { call: '`matching(paths)` with the suffixes ".txt" and "/"', input: "paths" },
  ({ paths }) =>
    Effect.forEach([".txt", "/"], (suffix) => Effect.provideService(matching(paths), Suffix, suffix))
)
