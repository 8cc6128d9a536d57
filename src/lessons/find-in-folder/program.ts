/**
 * Search a folder: building a list of actions does not run them
 *
 * This lesson is based on a published Haskell question. The question's program searches the `.py`, `.xml` and
 * `.html` files of a folder for a string, and prints nothing. It maps `findInFile` over the files, which only
 * builds a list of searches that nobody runs. Its type, `IO [IO Bool]`, is an action that returns a list of
 * actions. An array of effects is the same mistake. `Effect.all` runs such an array, as `sequence` does in
 * Haskell. If you declare the result as a list of booleans, both compilers catch the mistake.
 *
 * The question's answer uses `mapM`, which is `Effect.forEach`, to get a boolean for each file. This lesson's
 * Haskell and Effect versions use `filterM` and `Effect.filter` to get the matching paths. They also accept
 * the extensions in any letter case, do not follow symbolic links, and skip what they cannot read. The type
 * of `skipping` shows that it handles every error: the `E` of its result is `never`.
 *
 * @usage [TEXT [DIR]]
 * @original A question on finding a string in the files of a folder, which takes `getRecursiveContents` from Real World Haskell
 * @library `Find.findInFolder`, and `treetell find`, which read other encodings and files of any size
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import { MemoryFileSystem } from "treetell"
import {
  withReadCount,
  decode,
  explain,
  join,
  type NotText,
  Usage
} from "../setUp.ts"

// Runs `action`. If it fails, prints the error and returns `instead`.
const skipping = <A, R>(
  instead: A,
  action: Effect.Effect<A, PlatformError | NotText, R>
): Effect.Effect<A, never, R> =>
  Effect.catch(action, (error) =>
    Effect.as(Console.log(`skipped ${explain(error)}`), instead)
  )

const getRecursiveContents = Effect.fn(function* (
  directory: string
): Effect.fn.Return<Array<string>, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  const names = yield* fs.readDirectory(directory)
  const found = yield* Effect.forEach(names.toSorted(), (name) =>
    skipping([], below(join(directory, name)))
  )
  return found.flat()
})

// Lists the regular files at or below `path`.
const below = Effect.fn(function* (
  path: string
): Effect.fn.Return<Array<string>, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  const { type } = yield* fs.lstat(path)
  if (type === "Directory") return yield* getRecursiveContents(path)
  return type === "File" ? [path] : []
})

export const findInFile = Effect.fn(function* (
  text: string,
  path: string
): Effect.fn.Return<boolean, PlatformError | NotText, FileSystem> {
  const fs = yield* FileSystem
  const content = yield* decode(path, yield* fs.readFile(path))
  return content.includes(text)
})

export const findInFolder = Effect.fn(function* (
  text: string,
  root: string
): Effect.fn.Return<Array<string>, PlatformError, FileSystem> {
  const files = (yield* getRecursiveContents(root)).filter(wanted)
  return yield* Effect.filter(files, (path) =>
    skipping(false, findInFile(text, path))
  )
})

const wanted = (path: string): boolean => /\.(py|xml|html)$/i.test(path)

const report = Effect.fn(function* (
  text: string,
  root: string
): Effect.fn.Return<void, PlatformError | NotText, FileSystem> {
  const found = yield* findInFolder(text, root)
  for (const path of found) yield* Console.log(path)
  const searches = found.map((path) => findInFile(text, path))
  // `searches` is only a list of effects. Returning it reads no files, and
  // running its effects with `all` does.
  const [, readsToBuild] = yield* withReadCount(Effect.succeed(searches))
  const [, readsToRun] = yield* withReadCount(Effect.all(searches))
  yield* Console.log(
    `files read by a list of searches: ${readsToBuild}, once it is run: ${readsToRun}`
  )
})

const demo = (): Effect.Effect<void, PlatformError | NotText> =>
  Effect.provide(report("TODO", "site"), MemoryFileSystem.layer(site))

// Set-up
const site = {
  "site/app.py": "# TODO: log in",
  "site/binary.xml": Uint8Array.of(137, 0),
  "site/done.py": "pass",
  "site/notes.txt": "TODO",
  "site/pages/INDEX.HTML": "<!-- TODO -->"
}

export const main = (
  args: ReadonlyArray<string>
): Effect.Effect<void, PlatformError | NotText | Usage> => {
  const [text, root = ".", ...more] = args
  if (more.length > 0) return new Usage({ message: "expected TEXT [DIR]" })
  return text === undefined
    ? demo()
    : Effect.provide(report(text, root), NodeFileSystem.layer)
}
