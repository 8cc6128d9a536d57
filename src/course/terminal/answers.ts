/**
 * A learner's answers to `npm run exercise`, in one folder. Later releases must go on reading this layout:
 *
 *     NAME.ts        the answer, which only the learner ever changes
 *     .solved/NAME   a copy of the last answer that passed
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import { join } from "node:path"
import type { TextError } from "../../disk/FileError.ts"
import * as TextFile from "../../text/TextFile.ts"

export type Progress = "not started" | "started" | "solved"

export const answerFile = (folder: string, name: string): string => join(folder, `${name}.ts`)

const solvedFile = (folder: string, name: string) => join(folder, ".solved", name)

/** Reads an answer in whichever encoding the learner's editor saved it, and converts its line ends to LF. */
export const readAnswer = (file: string): Effect.Effect<string, TextError, FileSystem> =>
  Effect.map(TextFile.read(file), (text) => text.replaceAll(/\r\n?/g, "\n"))

/** Creates the answer's file with the starter code, unless the file exists. It returns true if it wrote the file. */
export const begin = Effect.fnUntraced(function* (
  folder: string,
  name: string,
  starter: string
): Effect.fn.Return<boolean, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  yield* fs.makeDirectory(folder, { recursive: true })
  return yield* fs.writeFileString(answerFile(folder, name), starter, { flag: "wx" }).pipe(
    Effect.as(true),
    Effect.catchReason("PlatformError", "AlreadyExists", () => Effect.succeed(false))
  )
})

export const markSolved = Effect.fnUntraced(function* (
  folder: string,
  name: string,
  answer: string
): Effect.fn.Return<void, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  yield* fs.makeDirectory(join(folder, ".solved"), { recursive: true })
  yield* fs.writeFileString(solvedFile(folder, name), answer)
})

/** Returns an exercise's progress. An answer that has changed since it passed counts as started. */
export const progressOf = Effect.fnUntraced(function* (
  folder: string,
  name: string
): Effect.fn.Return<Progress, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  if (!(yield* fs.exists(answerFile(folder, name)))) return "not started"
  const matchesSolvedCopy = Effect.zipWith(
    readAnswer(answerFile(folder, name)),
    fs.readFileString(solvedFile(folder, name)),
    (answer, solved) => answer === solved
  )
  // There is no copy to read until an answer has passed.
  const isSolved = yield* Effect.orElseSucceed(matchesSolvedCopy, () => false)
  return isSolved ? "solved" : "started"
})
