/** Keeps the shared-counter lesson's count in a file, which is replaced atomically. */
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"

export class NotACount extends Data.TaggedError("NotACount")<{ message: string }> {}

export const saveCount = Effect.fn(function* (
  file: string,
  count: number
): Effect.fn.Return<void, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  // Creates the file if it is missing, and fails if it is read-only.
  yield* fs.writeFileString(file, "", { flag: "a" })
  // The count goes into a temporary file, which is renamed over the old one. That must keep the file's permissions
  // (`mode`). Links are resolved first, so that the rename replaces a link's target and not the link.
  const target = yield* fs.realPath(file)
  const { mode } = yield* fs.stat(target)
  const draft = `${target}.${crypto.randomUUID()}`
  yield* fs.writeFileString(draft, `${count}\n`).pipe(
    Effect.andThen(fs.chmod(draft, mode)),
    Effect.andThen(fs.rename(draft, target)),
    Effect.onError(() => Effect.ignore(fs.remove(draft)))
  )
})

/** Reads the count, or 0 if there is no file. Also saves the count, so that an unwritable file fails at start-up. */
export const loadCount = Effect.fn(function* (
  file: string
): Effect.fn.Return<number, NotACount | PlatformError, FileSystem> {
  const fs = yield* FileSystem
  const exists = yield* fs.exists(file)
  if (exists && (yield* fs.stat(file)).type !== "File")
    return yield* new NotACount({ message: `${file}: not a regular file` })
  const text = exists ? (yield* fs.readFileString(file)).trim() : ""
  // A JavaScript number holds any integer of up to 15 digits exactly. An empty file counts as 0.
  if (!/^\d{0,15}$/.test(text)) return yield* new NotACount({ message: `${file}: does not hold a count` })
  yield* saveCount(file, Number(text))
  return Number(text)
})
