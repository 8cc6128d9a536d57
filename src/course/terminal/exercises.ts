/** The work of `npm run exercise`: lists the exercises, starts one, or checks an answer. */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Schedule from "effect/Schedule"
import * as Stream from "effect/Stream"
import { relative } from "node:path"
import { names } from "../../exercises/index.ts"
import type { Verdict } from "../checker/check.ts"
import { explain, Refused } from "../explain.ts"
import { type Exercise, readExercise, readSteps } from "../readSteps.ts"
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
  /** Whether input and output are a terminal. If so, an answer is checked on each save instead of once. */
  readonly atTerminal: boolean
}

/** Indents each line that is not empty. */
const indent = (text: string) => text.replaceAll(/^(?=.)/gm, "    ")

const wrapParagraphs = (markdown: string) =>
  markdown
    .split("\n\n")
    .map((paragraph) => wrap(paragraph.replaceAll("\n", " "), 80))
    .join("\n\n")

const printList = Effect.fnUntraced(function* (folder: string) {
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

/** Formats the result of a check: what the answer printed, then what is wrong with it or which exercise is next. */
const showVerdict = ({ name, number }: Exercise, { findings, printed }: Verdict) => {
  const sections: Array<string> = []
  if (printed.length > 0) sections.push(`Your file printed:\n${indent(printed.join("\n"))}`)
  if (findings.length === 0) {
    // Exercises are numbered from 1, so this one's number is the next one's index.
    const next = names[number]
    sections.push(
      next === undefined ? "Solved. That was the last one." : `Solved. Next: npm run exercise -- ${next}`
    )
  } else {
    const bullets = findings.map(({ detail, message }) =>
      detail ? `- ${message}\n${indent(detail)}` : `- ${message}`
    )
    sections.push("Not yet:", ...bullets, `For a hint: npm run exercise -- ${name} --hint`)
  }
  return sections.join("\n\n")
}

/** Checks an answer, prints the verdict, and returns whether it passed. */
const checkAnswer = Effect.fnUntraced(function* (exercise: Exercise, answer: string) {
  // Import the checker only now: TypeScript is slow to load, and listing the exercises does not need it.
  const { checkInNode } = yield* Effect.promise(() => import("./checker.ts"))
  const verdict = yield* Effect.promise(() => checkInNode(answer, exercise))
  yield* Console.log(showVerdict(exercise, verdict))
  return verdict.findings.length === 0
})

/**
 * Creates the answer's file if it is missing, prints the task, and checks the answer. At a terminal it checks again on
 * each save, until it is interrupted. Otherwise it returns whether the answer passed.
 */
const workOn = Effect.fnUntraced(function* (exercise: Exercise, { atTerminal, folder }: Options) {
  const { haskell, name, number, start, task, title } = exercise
  const file = answerFile(folder, name)
  const isNew = yield* begin(folder, name, start)
  const introduction = [
    `Exercise ${number} of ${names.length}: ${title}`,
    wrapParagraphs(task),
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
  const reads = Stream.fromEffectSchedule(Effect.result(readAnswer(file)), Schedule.spaced("200 millis"))
  yield* Stream.runForEach(
    Stream.changes(reads),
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

/** Chooses the action that the arguments ask for, as `usage` lists them. */
const dispatch = Effect.fnUntraced(function* (argv: ReadonlyArray<string>, options: Options) {
  const [name, argument, ...extra] = argv
  if (argv.includes("--help") || argv.includes("-h")) return yield* Effect.as(Console.log(usage), true)
  if (name === undefined) return yield* Effect.as(printList(options.folder), true)
  if (!names.includes(name))
    return yield* new Refused({ message: `there is no exercise "${name}"; npm run exercise lists them` })
  if (extra.length > 0)
    return yield* new Refused({ message: `expected one file, but "${extra[0]}" follows it` })

  const exercise = yield* readExercise(name)
  if (argument === undefined) return yield* workOn(exercise, options)
  if (argument === "--hint") return yield* Effect.as(Console.log(wrapParagraphs(exercise.hint)), true)
  if (argument === "--solution") return yield* Effect.as(Console.log(exercise.solution.trimEnd()), true)
  if (argument.startsWith("--"))
    return yield* new Refused({ message: `expected a file, --hint or --solution, not ${argument}` })
  const answer = yield* readAnswer(argument)
  return yield* checkAnswer(exercise, answer)
})

/** Runs `npm run exercise` with these arguments. It returns false only if an answer was checked and failed. */
export const exercises = (
  argv: ReadonlyArray<string>,
  options: Options
): Effect.Effect<boolean, Refused, FileSystem> =>
  Effect.mapError(dispatch(argv, options), (error) => new Refused({ message: `exercise: ${explain(error)}` }))
