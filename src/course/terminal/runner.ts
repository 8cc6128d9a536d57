/** Interprets the arguments of `npm run lesson`. */
import type { NodeServices } from "@effect/platform-node/NodeServices"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { type LessonModule, names } from "../../lessons/index.ts"
import { explain, Refused } from "../explain.ts"
import { readLesson, readLessons } from "../read.ts"
import { help, list, show } from "./print.ts"

/** The flags that print a lesson instead of running it, each with the function that formats the text. */
const views = new Map([
  ["--show", show],
  ["--help", help],
  ["-h", help]
])

const run = Effect.fnUntraced(function* (name: string, args: ReadonlyArray<string>) {
  const { main } = yield* Effect.promise(
    (): Promise<LessonModule> => import(`../../lessons/${name}/program.ts`)
  )
  // `main.length` is the number of parameters that the lesson's `main` declares.
  if (main.length === 0 && args.length > 0) return yield* new Refused({ message: "takes no arguments" })
  yield* Effect.scoped(main(args))
})

/** Lists the lessons, runs one, or prints its code or its help. `columns` is the width of the terminal. */
export const runner: (
  argv: ReadonlyArray<string>,
  columns: number
) => Effect.Effect<void, Refused, NodeServices> = Effect.fnUntraced(function* (argv, columns) {
  // Look for `--show` and `--help` only in the first two arguments. Later arguments belong to the lesson.
  const flagAt = argv.slice(0, 2).findIndex((word) => views.has(word))
  const view = views.get(argv[flagAt] ?? "")
  const [wanted, ...args] = argv.filter((_, index) => index !== flagAt)
  // A lesson can be given by its name or by its number.
  const name = names.find((name, index) => wanted === name || wanted === String(index + 1))
  const command = Effect.gen(function* () {
    if (wanted === undefined) return yield* Console.log(list(yield* readLessons))
    if (name === undefined)
      return yield* new Refused({ message: `there is no lesson "${wanted}"; npm run lesson lists them` })
    if (view === undefined) return yield* run(name, args)
    yield* Console.log(view(yield* readLesson(name), columns))
  })
  yield* Effect.mapError(
    command,
    (error) => new Refused({ message: `${name ?? "lesson"}: ${explain(error)}` })
  )
})
