/**
 * Deletes one entry of a plan. This is the last of the four steps that `Clean.ts` lists. A folder is renamed before it
 * is emptied. So if the run is killed, the folder is either intact or a leftover: a folder whose name tells the next
 * run to finish the job.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Stream from "effect/Stream"
import { Unreadable, type WalkError } from "../../disk/FileError.ts"
import * as Paths from "../../disk/paths.ts"
import { callFs, describeError } from "../../disk/platformError.ts"
import * as Walk from "../../walk/Walk.ts"
import { changedSincePlan } from "./guards.ts"
import { ignoreNotFound, leftoverName } from "./leftovers.ts"
import type { Entry, Kept, PlanEffect } from "./types.ts"

/**
 * Adds the owner's permissions (`0o700`) to a directory if its owner's write bit (`0o200`) is off, or if this process
 * cannot write to it. If the folder belongs to another user, the `chmod` fails, and so stops the deletion before
 * anything is lost.
 */
const makeWritable = Effect.fnUntraced(function* (fs: FileSystem, path: string) {
  const { mode, type } = yield* fs.lstat(path)
  const isWritable = (mode & 0o200) !== 0 && (yield* Effect.isSuccess(fs.access(path, { writable: true })))
  if (type === "Directory" && !isWritable) yield* fs.chmod(path, (mode & 0o7777) | 0o700)
})

/**
 * Makes `folder` and the folders in it writable, because deleting an entry needs write access to its parent. The modes
 * of files and of empty folders do not matter, so they are left alone. Changing a file's mode would also affect its
 * other hard links.
 */
const makeTreeWritable = (folder: string) =>
  Walk.directories(folder, { sameFileSystem: true, onError: ignoreNotFound }).pipe(
    Stream.filter(({ entries }) => entries.length > 0),
    Stream.runForEach(({ path }) =>
      callFs(path, (fs) => makeWritable(fs, path)).pipe(Effect.catch(ignoreNotFound))
    ),
    Effect.catch(ignoreNotFound)
  )

/** Checks an entry again, and deletes what is at its real path. Errors name `path`, which the plan shows. */
export const removeEntry: (entry: Entry) => PlanEffect<void, Kept | WalkError> = Effect.fnUntraced(
  function* ({ check, path }) {
    // `check` repeats the plan's safety checks, and returns the path with its links resolved.
    const realPath = yield* check
    const fs = yield* FileSystem
    const cannotDelete = (why: string, cause: unknown) =>
      new Unreadable({ path, reason: `cannot delete it: ${why}`, cause })
    const toError = (cause: PlatformError) =>
      cause.reason._tag === "NotFound" ? changedSincePlan(path) : cannotDelete(describeError(cause), cause)

    const { ino, type } = yield* Effect.mapError(fs.lstat(realPath), toError)
    if (type !== "Directory") return yield* Effect.mapError(fs.remove(realPath), toError)
    // The new name includes the inode number, so that it cannot clash with another leftover.
    const leftover = Paths.join(Paths.parentOf(realPath), leftoverName(Paths.baseName(realPath), ino))
    // If an earlier run has already given the folder that name, it needs no renaming.
    if (leftover !== realPath) yield* Effect.mapError(fs.rename(realPath, leftover), toError)
    // This step can fail, for example on a subfolder that belongs to another user. The folder is then renamed back, and
    // nothing in it is deleted.
    yield* makeTreeWritable(leftover).pipe(
      Effect.tapError(() => Effect.ignore(fs.rename(leftover, realPath))),
      Effect.mapError((cause) => cannotDelete(cause.message.split(leftover).join(path), cause))
    )
    yield* Effect.mapError(fs.remove(leftover, { recursive: true, force: true }), toError)
  }
)
