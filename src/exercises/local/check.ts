/**
 * Runs a learner's answer on each sample directory tree. `Program.hs` does the same for the Haskell version. The
 * course's checker puts the learner's code in place of `./solution.ts`.
 *
 * The two options below are for the message about a wrong answer: `call` is quoted in it, and `input` makes it show the
 * tree as files on a disk.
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
