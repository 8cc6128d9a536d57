import * as Effect from "effect/Effect"
import { TextFile } from "treetell"

// Your answer
// This turns every error into "(binary)". Change it to do that only for a
// binary file, and to let other errors through.
export const preview = (path: string) =>
  TextFile.read(path).pipe(Effect.catch(() => Effect.succeed("(binary)")))
