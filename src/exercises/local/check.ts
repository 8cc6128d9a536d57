/**
 * Runs a learner's answer in the same way that `Program.hs` runs the Haskell. When an answer is checked, it is imported
 * in place of `./solution.ts`. `../cases.ts` describes the format of the cases.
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
