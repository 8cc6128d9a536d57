/**
 * The course. A lesson is a folder that holds `program.ts`, its Haskell twin `Program.hs`, and
 * `output.txt`, which is what GHC printed and what both must print.
 *
 * `program.ts` opens with a comment: a one-line summary, then paragraphs that give the point. A line
 * `@shows PATH [NAME...]` there makes `--show` display that file, or those declarations of it, first.
 */
import type { NodeServices } from "@effect/platform-node/NodeServices"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"

/** What `program.ts` exports. The runner refuses arguments for a `main` that declares no parameter. */
export interface Lesson {
  readonly main: (args: ReadonlyArray<string>) => Effect.Effect<void, Error, NodeServices | Scope.Scope>
}

/** Every lesson, in reading order. */
export const names: ReadonlyArray<string> = [
  // Trees and Writer
  "count-entries",
  "count-dir",
  "long-lines",
  "recursive-contents",
  "find-in-folder",
  "fold-tree",
  "first-line",
  "file-sizes",
  "parse-sources",
  "split-stream",
  "clean",
  "watch",
  // Transformer stacks
  "two-writers",
  "stack-order",
  "gtp-session",
  "maybe-chain",
  "resource-catch",
  "replay",
  "shared-counter",
  "callback-stream",
  "timed",
  "click-counter",
  // Plain IO
  "each-line",
  "typed-read",
  "todo",
  "deferred-downloads"
]
