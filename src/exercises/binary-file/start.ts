import * as Effect from "effect/Effect"
import { TextFile } from "treetell"

// Your answer
// Give "(binary)" only for a binary file, and let other errors through.
export const preview = (path: string) =>
  TextFile.read(path).pipe(Effect.catch(() => Effect.succeed("(binary)")))
