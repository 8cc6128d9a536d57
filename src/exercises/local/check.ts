/** Runs a learner's answer in the same way that `Program.hs` runs the Haskell. The answer replaces `./solution.ts`. */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { onEachTree } from "../cases.ts"
import { draw, Indent } from "./solution.ts"

export default await onEachTree({ call: '`draw("home")`', input: "disk" }, () =>
  // List "home" first, so that both versions fail alike if it is missing. The Haskell's `draw` alone would succeed.
  FileSystem.use((fs) => fs.readDirectory("home")).pipe(
    Effect.andThen(Effect.provideService(draw("home"), Indent, "")),
    Effect.asVoid
  )
)
