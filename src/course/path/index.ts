/**
 * The path, which is the course's tutorial: one program, a directory counter, gains one feature in each step.
 *
 * Each name below is a step's folder. It contains `Program.hs`, `program.ts`, the `output.txt` that both print,
 * and the step's text in `step.md`. The text opens with a title and a one-sentence summary. It can contain these
 * Markdown directives, which the site replaces with HTML:
 *
 *     ::Program               the two programs, with their types and output
 *     :::Haskell, :::Effect   a box that explains the step's new notation; a line of ::: ends each box
 *     :::Warning, :::Try      a box with a common mistake, or with a change for the learner to try
 *     ::Promises              in the step `effects`, the same program written with promises
 *     ::Orders                in the step `order`, the program with its handlers in all six orders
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
