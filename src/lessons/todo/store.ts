/** Reads and updates the to-do lesson's file as a list of lines. An update is atomic, and locks the file. */
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Schedule from "effect/Schedule"
import { decodeLines, type Line, type DecodedFile } from "./text.ts"

class NotEditable extends Data.TaggedError("NotEditable")<{ message: string }> {}

/** The temporary file `draft` exists: another command is updating the list, or was killed while it did. */
class Busy extends Data.TaggedError("Busy")<{ draft: string }> {
  override get message(): string {
    return `${this.draft} is in the way: remove it if no other command is running`
  }
}

export type StoreError = PlatformError | NotEditable | Busy

/** Creates the file if it is missing. */
export const create = Effect.fn(function* (file: string): Effect.fn.Return<void, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  // Append, so that a file that another command has just created is not emptied.
  if (!(yield* fs.exists(file))) yield* fs.writeFileString(file, "", { flag: "a" })
})

export const load = Effect.fn(function* (
  file: string
): Effect.fn.Return<DecodedFile, PlatformError | NotEditable, FileSystem> {
  const fs = yield* FileSystem
  const text = decodeLines(yield* fs.readFile(file))
  return text ?? (yield* new NotEditable({ message: `${file}: not UTF-8 text, nor UTF-16` }))
})

/** Replaces the file's lines with the result of `change`. Waits about 5 seconds for the lock, then fails as `Busy`. */
export const update = Effect.fn(function* <E>(
  file: string,
  change: (lines: ReadonlyArray<Line>) => Effect.Effect<ReadonlyArray<Line>, E>
): Effect.fn.Return<void, E | StoreError, FileSystem> {
  const fs = yield* FileSystem
  // An update renames a new file over the old one. So keep the old file's permissions (`mode`), and refuse anything
  // that is not a regular file, such as `/dev/null`. If `file` is a symbolic link, the update replaces the link's
  // target.
  const { mode, type } = yield* fs.stat(file)
  if (type !== "File") return yield* new NotEditable({ message: `${file}: not a regular file` })
  yield* fs.access(file, { writable: true })
  const target = yield* fs.realPath(file)

  // The temporary file is also the lock. Only one command can create it, and the rename releases it.
  const draft = `${target}.todo-draft`
  const lock = fs
    .writeFileString(draft, "", { flag: "wx", mode: 0o600 })
    .pipe(Effect.catchReason("PlatformError", "AlreadyExists", () => Effect.fail(new Busy({ draft }))))
  const replace = Effect.gen(function* () {
    const { lines, encode } = yield* load(file)
    yield* fs.writeFile(draft, encode(yield* change(lines)))
    yield* fs.chmod(draft, mode)
    yield* fs.rename(draft, target)
  }).pipe(Effect.onError(() => Effect.ignore(fs.remove(draft))))

  yield* Effect.retry(Effect.uninterruptible(Effect.andThen(lock, replace)), {
    while: (error) => error instanceof Busy,
    schedule: Schedule.spaced("25 millis"),
    times: 200
  })
})
