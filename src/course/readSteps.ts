/**
 * Reads the course's path, which is its sequence of tutorial steps, and the exercises that follow each step. The
 * comments in `path/index.ts` and `exercises/index.ts` say which files a step and an exercise have.
 */
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import { join } from "node:path"
import { exercisesAfter, names } from "../exercises/index.ts"
import type { Expectation } from "./checker/check.ts"
import { root } from "./library.ts"
import { takeApart } from "./pair.ts"
import { steps } from "./path/index.ts"
import { type ProgramsWithOutput, type Read, readPrograms, readSource, readText } from "./read.ts"

export interface Exercise extends Expectation {
  readonly name: string
  readonly number: number
  readonly title: string
  /** What the learner is asked to do, in Markdown. */
  readonly task: string
  readonly hint: string
  /** The Haskell that the learner sees: the program without its imports and set-up. */
  readonly haskell: string
  /** The TypeScript that the learner starts from. */
  readonly start: string
}

export interface Step extends ProgramsWithOutput {
  readonly name: string
  readonly number: number
  readonly title: string
  readonly summary: string
  /** The Markdown that follows the title and the summary. */
  readonly text: string
  readonly exercises: ReadonlyArray<Exercise>
}

const readMarkdown = (path: string) =>
  Effect.map(readText(path), (text) => {
    const [title = "", ...paragraphs] = text.trim().split("\n\n")
    return { title: title.replace("# ", ""), paragraphs }
  })

/**
 * The modules that test an answer, in the order in which they are evaluated. `specifier` is how a later module
 * imports the file, and `file` is its path from the exercise's folder.
 */
const checkModules = [
  // `cases.ts` imports `trees.ts` from its own folder, and `check.ts` imports `cases.ts` from the folder above.
  { specifier: "./trees.ts", file: "../trees.ts" },
  { specifier: "../cases.ts", file: "../cases.ts" },
  { specifier: "./check.ts", file: "check.ts" }
]

export const readExercise: (name: string) => Read<Exercise> = Effect.fnUntraced(function* (name) {
  const folder = `src/exercises/${name}`
  const { paragraphs, title } = yield* readMarkdown(`${folder}/exercise.md`)
  const { blocks } = takeApart(yield* readSource(`${folder}/Program.hs`))
  // An exercise whose answer is only a type has nothing to run, and so no `check.ts`.
  const hasCheck = yield* FileSystem.FileSystem.use((fs) => fs.exists(join(root, folder, "check.ts")))
  return {
    name,
    number: names.indexOf(name) + 1,
    title,
    task: paragraphs.join("\n\n"),
    hint: (yield* readText(`${folder}/hint.md`)).trim(),
    haskell: blocks.map(({ code }) => code).join("\n\n"),
    start: yield* readText(`${folder}/start.ts`),
    solution: yield* readText(`${folder}/solution.ts`),
    modules: yield* Effect.forEach(hasCheck ? checkModules : [], ({ file, specifier }) =>
      Effect.map(readText(`${folder}/${file}`), (code) => ({ name: specifier, code }))
    ),
    output: (yield* readText(`${folder}/output.txt`)).trimEnd()
  }
})

const readStep = Effect.fnUntraced(function* (name: string, index: number) {
  const folder = `src/course/path/${name}`
  const { paragraphs, title } = yield* readMarkdown(`${folder}/step.md`)
  const [summary = "", ...text] = paragraphs
  return {
    ...(yield* readPrograms(folder)),
    name,
    number: index + 1,
    title,
    summary,
    text: text.join("\n\n"),
    exercises: yield* Effect.forEach(exercisesAfter[name] ?? [], readExercise)
  }
})

/** Every step, in order. */
export const readSteps: Read<ReadonlyArray<Step>> = Effect.forEach(steps, readStep)
