import * as Effect from "effect/Effect"
import { TextFile } from "treetell"

// Your answer
export const preview = (path: string) =>
  TextFile.read(path).pipe(
    Effect.catchTag("BinaryFile", () => Effect.succeed("(binary)"))
  )
