/**
 * The path, which is the course's tutorial: one program, a directory counter, gains one thing in each step.
 *
 * A step is a folder with `Program.hs`, `program.ts`, the `output.txt` that both print, and its text in
 * `step.md`. The text opens with a title and a one-sentence summary. The site replaces these directives in
 * it:
 *
 *     ::Program               the two programs, with their types and output
 *     :::Haskell, :::Effect   the notation that the step introduces, up to a closing :::
 *     :::Warning, :::Try      a trap, and a change for the reader to make
 *     ::Promises, ::Orders    extra programs, for the steps `effects` and `order` respectively
 *
 * Later steps import the code that earlier steps taught from `helpers.ts` and `Helpers.hs`. The folder
 * `six-orders` is not a step: it holds the programs for `::Orders`.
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
