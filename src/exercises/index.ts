/**
 * Lists the course's exercises. Each is a folder beside this file, which contains:
 *
 *     exercise.md   a title and the task
 *     hint.md       what to try when stuck
 *     Program.hs    the Haskell that the learner translates. The code after `-- Set-up` is hidden from the learner,
 *                   and runs the program on each sample directory tree of `trees.ts`
 *     start.ts      the code to start from. It imports only packages, so that a learner's copy works anywhere
 *     solution.ts   a model answer. An answer must export the same names, with the same types
 *     check.ts      runs an answer on the same trees. It imports `./solution.ts`, which the course's checker replaces
 *                   with the learner's answer
 *     output.txt    what `Program.hs` printed. A correct answer gives the same output
 *
 * An exercise whose answer is only a type has no `check.ts`.
 *
 * Learners' answers are stored under the exercise's name, so a name is never changed or reused.
 */

/** Maps each step of the course's tutorial (see `course/path`) to the exercises that follow it, in order. */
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
