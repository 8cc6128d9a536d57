/**
 * The exercises. Each is a folder with these files:
 *
 *     exercise.md   a title and the task
 *     hint.md       what to try when stuck
 *     Program.hs    the Haskell that the learner gets. What follows `-- Set-up` is hidden, and runs it on each tree
 *     start.ts      the starter. It imports only packages, so that a learner's copy of it works anywhere
 *     solution.ts   a model answer. An answer must export the same names, with the same types
 *     check.ts      runs an answer as the Haskell's set-up does. The checker swaps the answer in for `./solution.ts`
 *     output.txt    what GHC printed, which `check.ts` must reproduce
 *
 * An exercise whose answer is only a type has no `check.ts`.
 *
 * Learners' answers are stored under the exercise's name, so a name is never changed or reused.
 */

/** The exercises that follow each step of the path, in order. */
export const exercisesAfter: Readonly<Record<string, ReadonlyArray<string>>> = {
  effects: ["forgotten-yield", "run-twice"],
  errors: ["fail-early", "catch-one", "wrap-promise"],
  layer: ["count-visible", "binary-file", "bracket"],
  reader: ["ask", "local", "provide-all"],
  state: ["number-lines"],
  writer: ["tell", "translate-stack", "small-writer"],
  order: ["keep-log", "undo-branch"],
  concurrency: ["all-at-once"],
  counter: ["count-entries3"]
}

/** Every exercise, in order. */
export const names: ReadonlyArray<string> = Object.values(exercisesAfter).flat()
