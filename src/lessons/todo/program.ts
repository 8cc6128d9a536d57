/**
 * A to-do list in a text file, through a table of commands
 *
 * This lesson is based on a published Haskell program (called "the original" below), which keeps a to-do list
 * in a text file, and looks up each command by name in a table of functions. To detect an unknown command, it
 * compares the result of the look-up with `Nothing`, Haskell's missing value. That does not compile, because
 * the result may hold a function, and Haskell cannot compare functions. TypeScript lets you compare the
 * result with `undefined`, and does not let you call it until you have handled the missing case.
 *
 * This lesson has a corrected Haskell version, and an Effect version. A wrong item number crashes the
 * original. In both of ours, a wrong number and a wrong command are errors in the type: `ExceptT` in Haskell,
 * and `E` in Effect.
 *
 * The original also has two bugs that no type catches. If two items have the same text, it removes the first,
 * even when you gave the number of the second. And to save the list, it writes a temporary file, deletes the
 * old file, and then renames the temporary one. A crash before the rename leaves the list under the temporary
 * name. Here `update` replaces the file with a single rename.
 *
 * `load` and `update` are in `store.ts`. This `update` does more than the one in our Haskell version. It
 * locks the file, so that concurrent commands take turns. It also keeps the file's line endings and its
 * encoding, which must be UTF-8 or UTF-16.
 *
 * @usage [add FILE TEXT | view FILE | remove FILE NUMBER | bump FILE NUMBER]
 * @original An unattributed question on `No instance for Eq` in a dispatch table, and its two answers
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Console from "effect/Console"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import { MemoryFileSystem } from "treetell"
import { create, load, type StoreError, update } from "./store.ts"
import { isOneLine, type Line } from "./text.ts"

type Failure = BadCommand | BadNumber
class BadCommand extends Data.TaggedError("BadCommand")<{ message: string }> {}
class BadNumber extends Data.TaggedError("BadNumber")<{ message: string }> {}

type Command = (
  file: string,
  text: string
) => Effect.Effect<void, Failure | StoreError, FileSystem>

// Finds the item with the given number, counting from 0, and the other items.
const pick = (
  number: string,
  items: ReadonlyArray<Line>
): Effect.Effect<[item: Line, others: Array<Line>], BadNumber> => {
  const item = /^\d+$/.test(number) ? items[Number(number)] : undefined
  const message = `no item has the number "${number}"`
  return item
    ? Effect.succeed([item, items.toSpliced(Number(number), 1)])
    : Effect.fail(new BadNumber({ message }))
}

const add: Command = Effect.fn(function* (file, text) {
  if (!isOneLine(text))
    return yield* new BadCommand({ message: "an item is one line of text" })
  yield* create(file)
  yield* update(file, (items) => Effect.succeed([...items, { text }]))
})

const view: Command = Effect.fn(function* (file) {
  const { lines } = yield* load(file)
  for (const [n, { text }] of lines.entries())
    yield* Console.log(`${n} - ${text}`)
})

const remove: Command = (file, n) =>
  update(file, (items) => Effect.map(pick(n, items), ([, others]) => others))

// Moves an item to the top of the list.
const bump: Command = (file, n) =>
  update(file, (items) =>
    Effect.map(pick(n, items), ([item, others]) => [item, ...others])
  )

export const commands: ReadonlyMap<string, Command> = new Map(
  Object.entries({ add, view, remove, bump })
)

export const dispatch = (
  args: ReadonlyArray<string>
): Effect.Effect<void, Failure | StoreError, FileSystem> => {
  const [name = "", file, ...rest] = args
  const command = commands.get(name)
  if (command && file !== undefined) return command(file, rest.join(" "))
  const message = command
    ? `${name} needs a file`
    : `"${name}" is not one of ${[...commands.keys()].join(", ")}`
  return Effect.fail(new BadCommand({ message }))
}

// "remove 2" runs as the arguments ["remove", "todo.txt", "2"].
const tryLine = (line: string): Effect.Effect<void, StoreError, FileSystem> =>
  Console.log(`> ${line}`).pipe(
    Effect.andThen(dispatch(line.split(" ").toSpliced(1, 0, "todo.txt"))),
    Effect.catchTag(["BadCommand", "BadNumber"], (e) => Console.log(e.message))
  )

const demo = (): Effect.Effect<void, StoreError> =>
  Effect.provide(Effect.forEach(script, tryLine), MemoryFileSystem.layer(files))

// Set-up
const files = { "todo.txt": "water plants\npay rent\n" }

const script = [
  "add water plants",
  "add buy milk",
  "view",
  "remove 2",
  "bump 2",
  "view",
  "bump 9",
  "sort"
]

export const main = (
  args: ReadonlyArray<string>
): Effect.Effect<void, Failure | StoreError> =>
  args.length === 0
    ? demo()
    : Effect.provide(dispatch(args), NodeFileSystem.layer)
