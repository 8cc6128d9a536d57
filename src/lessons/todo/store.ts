/** A text file as a list of lines, which is replaced whole or not at all. */
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import * as Path from "effect/Path"
import type { PlatformError } from "effect/PlatformError"

export class NotText extends Data.TaggedError("NotText")<{ message: string }> {}

export type Store<A, E = never, R = never> = Effect.Effect<
  A,
  E | PlatformError | NotText,
  R | FileSystem.FileSystem | Path.Path
>

// Strict, because a guess at the encoding would be written back over the user's text.
const utf8 = new TextDecoder("utf-8", { fatal: true })

export const load: (file: string) => Store<Array<string>> = Effect.fn(function* (file) {
  const fs = yield* FileSystem.FileSystem
  const bytes = yield* fs.readFile(file)
  const text = yield* Effect.try({
    try: () => utf8.decode(bytes),
    catch: () => new NotText({ message: `${file}: not UTF-8 text` })
  })
  return text === "" ? [] : text.replace(/\n$/, "").split("\n")
})

export const loadOrEmpty = (file: string): Store<Array<string>> =>
  Effect.catchReason(load(file), "PlatformError", "NotFound", () => Effect.succeed([]))

export const save: (file: string, lines: ReadonlyArray<string>) => Store<void> = Effect.fn(function* (
  file,
  lines
) {
  const fs = yield* FileSystem.FileSystem
  const path = yield* Path.Path
  // A file that is there keeps its mode, a link to it stays a link, and a device is not replaced.
  const old = (yield* fs.exists(file)) ? yield* fs.stat(file) : undefined
  if (old && old.type !== "File") return yield* new NotText({ message: `${file}: not a regular file` })
  const target = old ? yield* fs.realPath(file) : file
  yield* fs.access(old ? target : path.dirname(target), { writable: true })
  const draft = yield* fs.makeTempFileScoped({ directory: path.dirname(target), prefix: ".draft-" })
  yield* fs.writeFileString(draft, lines.map((line) => `${line}\n`).join(""))
  if (old) yield* fs.chmod(draft, old.mode)
  yield* fs.rename(draft, target)
}, Effect.scoped)
