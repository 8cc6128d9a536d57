/**
 * Runs a learner's answer on each sample directory tree. `Program.hs` does the same for the Haskell version. The
 * course's checker puts the learner's code in place of `./solution.ts`.
 *
 * The options of `onEachTree`, below, shape the message about a wrong answer. `call` completes the sentence "Yours
 * differs from the Haskell when the checker runs …", and `input: "disk"` makes that message list the files on the test
 * disk.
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
