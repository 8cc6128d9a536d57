/**
 * The path: one program, the directory counter, that gains one thing in each step.
 *
 * A step is a folder with `Program.hs`, `program.ts`, the `output.txt` that both print, and its text in
 * `step.md`. The text opens with a title and a one-sentence summary. These lines in it are drawn by the site:
 *
 *     ::Program               the two programs, with their types and output
 *     :::Haskell, :::Effect   the notation that the step introduces, up to a closing :::
 *     :::Warning, :::Try      a trap, and a change for the reader to make
 *     ::Promises, ::Orders    the extra programs of the first step and of the step on order
 *
 * What a step has taught, later steps import from `helpers.ts` and `Helpers.hs`.
 */
export const steps: ReadonlyArray<string> = [
  "effects",
  "errors",
  "layer",
  "reader",
  "state",
  "writer",
  "order",
  "concurrency",
  "counter"
]
