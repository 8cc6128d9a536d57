/**
 * mapM_ and forM_: is each line of each file a palindrome?
 *
 * This lesson joins two original Haskell programs. One checks whether each line of a file is a palindrome,
 * and the other runs a function for each file that the user names. Both need to run an action for every item
 * of a list. In Haskell, `map` only builds a list of actions, while `mapM_` and `forM_` run them. In Effect,
 * for an array, use a `for` loop in a generator, or `Effect.forEach`, whose option `discard` drops the
 * results. For a `Stream`, which produces its items one at a time, use `Stream.runForEach`.
 *
 * In the originals, a file that cannot be read ends the program. Here the error is caught inside the loop, so
 * one bad file does not stop the rest.
 *
 * Haskell's `readFile` is lazy, and leaves the file open until all its text has been used. Effect closes the
 * file when the stream ends. `readFile` also uses the locale's encoding, and Haskell's `lines` splits only at
 * a line feed. treetell's `TextFile.lines` detects the encoding and accepts any line ending.
 *
 * @usage [FILE...]
 * @original Two unattributed questions, on checking each line of a file for a palindrome and on running a function for each file named
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Stream from "effect/Stream"
import { type FileError, MemoryFileSystem, TextFile } from "treetell"

// normalize joins a letter with its accent, so reversing keeps them together.
const isPalindrome = (line: string): boolean =>
  line.normalize() === Array.from(line.normalize()).reverse().join("")

const judge = (line: string): Effect.Effect<void> =>
  Console.log(`${line}: ${isPalindrome(line) ? "a palindrome" : "no"}`)

const eachLine = (
  path: string
): Effect.Effect<void, FileError.FileError, FileSystem> =>
  Stream.runForEach(TextFile.lines(path), judge)

export const eachFile = (
  paths: ReadonlyArray<string>
): Effect.Effect<void, never, FileSystem> =>
  Effect.forEach(
    paths,
    (path) => Effect.catch(eachLine(path), (e) => Console.log(e.message)),
    { discard: true }
  )

const demo = (): Effect.Effect<void> =>
  Effect.provide(
    eachFile(["a.txt", "b.txt", "c.txt"]),
    MemoryFileSystem.layer(files)
  )

// Set-up
const files = { "a.txt": "level\nlever\n", "c.txt": "noon" }

export const main = (args: ReadonlyArray<string>): Effect.Effect<void> =>
  args.length === 0
    ? demo()
    : Effect.provide(eachFile(args), NodeFileSystem.layer)
