/**
 * Runs a learner's answer on each sample directory tree, as `Program.hs` runs the Haskell. The course's checker
 * replaces `./solution.ts` with the answer. The message for a wrong answer describes the run with `call`, and shows the
 * tree in the form that `input` names.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { onEachTree } from "../cases.ts"
import { draw, Indent } from "./solution.ts"

export default await onEachTree({ call: '`draw("home")`', input: "disk" }, () =>
  // `Program.hs` lists "home" before it calls `draw`, so it fails if "home" is missing. Do the same here.
  FileSystem.use((fs) => fs.readDirectory("home")).pipe(
    Effect.andThen(Effect.provideService(draw("home"), Indent, "")),
    Effect.asVoid
  )
)
