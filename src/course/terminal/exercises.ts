/** The exercises in a terminal: lists them, starts one, and checks an answer. */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Schedule from "effect/Schedule"
import * as Stream from "effect/Stream"
import { relative } from "node:path"
import { names } from "../../exercises/index.ts"
import type { Verdict } from "../checker/check.ts"
import { explain, Refused } from "../explain.ts"
import { type Exercise, readExercise, readSteps } from "../readPath.ts"
import { answerFile, begin, markSolved, progressOf, readAnswer } from "./answers.ts"
import { wrap } from "./print.ts"

const usage = `Usage:
  npm run exercise                     list the exercises, with your progress
  npm run exercise -- NAME             start one and check your answer; at a terminal, on each save
  npm run exercise -- NAME FILE        check FILE once; the exit code is 0 only if it passes
  npm run exercise -- NAME --hint      print a hint
  npm run exercise -- NAME --solution  print a solution

The steps that the exercises follow are in the course: npm run course`

export interface Options {
  /** Where the answers are kept. */
  readonly folder: string
  readonly atTerminal: boolean
}

const indent = (text: string) => text.replaceAll(/^(?=.)/gm, "    ")

const paragraphs = (markdown: string) =>
  markdown
    .split("\n\n")
    .map((paragraph) => wrap(paragraph.replaceAll("\n", " "), 80))
    .join("\n\n")

const list = Effect.fnUntraced(function* (folder: string) {
  const width = Math.max(...names.map((name) => name.length))
  let solved = 0
  for (const step of yield* readSteps) {
    yield* Console.log(`Step ${step.number}. ${step.title}`)
    for (const { name, title } of step.exercises) {
      const progress = yield* progressOf(folder, name)
      if (progress === "solved") solved++
      yield* Console.log(`  ${progress.padEnd(11)}  ${name.padEnd(width)}  ${title}`)
    }
  }
  yield* Console.log(`\n${solved} of ${names.length} solved.\n\n${usage}`)
})

const showVerdict = ({ name, number }: Exercise, { findings, printed }: Verdict) => {
  const next =
    names[number] === undefined ? "That was the last one." : `Next: npm run exercise -- ${names[number]}`
  const result =
    findings.length === 0
      ? [`Solved. ${next}`]
      : [
          "Not yet:",
          ...findings.map(({ detail, message }) =>
            detail ? `- ${message}\n${indent(detail)}` : `- ${message}`
          ),
          `For a hint: npm run exercise -- ${name} --hint`
        ]
  return [
    ...(printed.length > 0 ? [`Your file printed:\n${indent(printed.join("\n"))}`] : []),
    ...result
  ].join("\n\n")
}

/** Checks an answer, prints the verdict, and returns whether it passed. */
const checkAnswer = Effect.fnUntraced(function* (exercise: Exercise, answer: string) {
  // Import the checker only now: TypeScript is slow to load, and listing the exercises does not need it.
  const { checkInNode } = yield* Effect.promise(() => import("./checker.ts"))
  const verdict = yield* Effect.promise(() => checkInNode(answer, exercise))
  yield* Console.log(showVerdict(exercise, verdict))
  return verdict.findings.length === 0
})

const work = Effect.fnUntraced(function* (exercise: Exercise, { atTerminal, folder }: Options) {
  const { haskell, name, number, start, task, title } = exercise
  const file = answerFile(folder, name)
  const isNew = yield* begin(folder, name, start)
  const introduction = [
    `Exercise ${number} of ${names.length}: ${title}`,
    paragraphs(task),
    indent(haskell),
    `${isNew ? "Write your answer in" : "Your answer is in"} ${relative(".", file)}\n`
  ].join("\n\n")
  yield* Console.log(introduction)

  const checkAndRecord = (answer: string) =>
    Effect.tap(checkAnswer(exercise, answer), (passed) =>
      passed ? markSolved(folder, name, answer) : Effect.void
    )
  if (!atTerminal) return yield* checkAndRecord(yield* readAnswer(file))

  // Poll the file, which detects a save however the editor writes it. A read may fail, because the file can be
  // missing while the editor replaces it.
  const saves = Stream.fromEffectSchedule(Effect.result(readAnswer(file)), Schedule.spaced("200 millis"))
  yield* Stream.runForEach(
    Stream.changes(saves),
    Effect.fnUntraced(function* (saved) {
      yield* Console.clear
      yield* Console.log(introduction)
      yield* Effect.fromResult(saved).pipe(
        Effect.flatMap(checkAndRecord),
        Effect.catch((error) => Console.log(explain(error)))
      )
      yield* Console.log("\nIt is checked again each time you save. Ctrl-C stops.")
    })
  )
  return true
})

const dispatch = Effect.fnUntraced(function* (argv: ReadonlyArray<string>, options: Options) {
  const [name, argument, ...extra] = argv
  if (argv.includes("--help") || argv.includes("-h")) return yield* Effect.as(Console.log(usage), true)
  if (name === undefined) return yield* Effect.as(list(options.folder), true)
  if (!names.includes(name))
    return yield* new Refused({ message: `there is no exercise "${name}"; npm run exercise lists them` })
  if (extra.length > 0)
    return yield* new Refused({ message: `expected one file, but "${extra[0]}" follows it` })

  const exercise = yield* readExercise(name)
  if (argument === undefined) return yield* work(exercise, options)
  if (argument === "--hint") return yield* Effect.as(Console.log(paragraphs(exercise.hint)), true)
  if (argument === "--solution") return yield* Effect.as(Console.log(exercise.solution.trimEnd()), true)
  if (argument.startsWith("--"))
    return yield* new Refused({ message: `expected a file, --hint or --solution, not ${argument}` })
  const answer = yield* readAnswer(argument)
  return yield* checkAnswer(exercise, answer)
})

/** Does what the arguments ask. It returns false if it checked an answer that does not pass. */
export const exercises = (
  argv: ReadonlyArray<string>,
  options: Options
): Effect.Effect<boolean, Refused, FileSystem> =>
  Effect.mapError(dispatch(argv, options), (error) => new Refused({ message: `exercise: ${explain(error)}` }))
