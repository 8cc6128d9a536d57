/** `Watch` moves files from a source, which is a watched folder, to a target. This file creates and finds targets. */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import { Unreadable, type WalkError } from "../../disk/FileError.ts"
import { foldCase } from "../../disk/names.ts"
import { baseName, join, parentOf, relativeIfInside } from "../../disk/paths.ts"
import { describeError, realPathOf } from "../../disk/platformError.ts"
import type { Entry } from "../../walk/Walk.ts"
import { lstatIfExists } from "./fileState.ts"
import type { FsEffect, PreparedSource, Target } from "./types.ts"

const PERMISSIONS = 0o777
const OWNER_ALL = 0o700
const SET_GROUP_ID = 0o2000
const STICKY = 0o1000

/** The folders that a source moves its files to, on success (`source.after`) or on failure (`source.failedTo`). */
export const targetsOf = ({ after, failedTo }: PreparedSource): Array<Target> =>
  // An action that is not a target is `"delete"` or `undefined`.
  [after, failedTo].filter((action) => typeof action === "object")

/** Whether files are moved or deleted, and not only reported. */
export const movesOrDeletes = ({ after, failedTo }: PreparedSource): boolean =>
  (after ?? failedTo) !== undefined

/**
 * Whether two paths are the same folder. It compares inodes if it can, because real paths can differ in letter case,
 * or between two mounts of one folder.
 */
export const isSameFolder = (a: string, b: string): Effect.Effect<boolean, never, FileSystem> =>
  Effect.gen(function* () {
    const fs = yield* FileSystem
    const [infoA, infoB] = yield* Effect.all([fs.stat(a), fs.stat(b)])
    const inode = Option.getOrElse(infoA.ino, () => 0n)
    if (inode !== 0n) return infoA.dev === infoB.dev && Option.contains(infoB.ino, inode)
    return relativeIfInside(yield* fs.realPath(a), yield* fs.realPath(b)) === ""
  }).pipe(Effect.orElseSucceed(() => false))

/** Whether `path` is the same folder as one of `folders`. */
const isAmong = (folders: ReadonlyArray<string>, path: string) =>
  Effect.findFirst(folders, (folder) => isSameFolder(folder, path)).pipe(Effect.map(Option.isSome))

/** Whether a folder is one of `targets`. It reads the disk only if the folder's name equals a target's name. */
export const isTarget = (
  targets: ReadonlyArray<Target>,
  { name, path }: Entry
): Effect.Effect<boolean, never, FileSystem> => {
  const realPaths = targets.map(({ realPath }) => realPath)
  const withSameName = realPaths.filter((realPath) => foldCase(baseName(realPath)) === foldCase(name))
  return isAmong(withSameName, path)
}

/**
 * Creates the target `path`, if it is missing, with the permissions of its source's `root` and full access for its
 * owner. Fails if the target is one of the watched `roots`.
 */
export const makeTarget: (
  path: string,
  root: string,
  roots: ReadonlyArray<string>
) => Effect.Effect<Target, WalkError, FileSystem> = Effect.fnUntraced(function* (path, root, roots) {
  const fs = yield* FileSystem
  const make = Effect.gen(function* () {
    // Create the parents first, so that only the target itself gets the root's permissions.
    if (!(yield* fs.exists(parentOf(path)))) yield* fs.makeDirectory(parentOf(path), { recursive: true })
    const { mode } = yield* fs.stat(root)
    // This leaves an existing folder as it is, and fails if the path is a file.
    yield* fs.makeDirectory(path, { recursive: true, mode: (mode & PERMISSIONS) | OWNER_ALL })
  })
  yield* Effect.mapError(
    make,
    (cause) =>
      new Unreadable({ path, reason: `cannot make the folder to move to: ${describeError(cause)}`, cause })
  )
  if (yield* isAmong(roots, path))
    return yield* new Unreadable({ path, reason: "files cannot be moved to a folder that is watched" })
  return { path, realPath: yield* realPathOf(path) }
})

/**
 * Creates a subfolder of `target` and its missing parents. If `names` is `["a", "b"]`, it creates `a` and `a/b`, and
 * also the target itself if someone has removed it since the start. Each new folder gets the mode of the corresponding
 * folder under the source's `root`, with full access added for its owner.
 */
export const makeFolders: (target: Target, root: string, names: ReadonlyArray<string>) => FsEffect =
  Effect.fnUntraced(function* (target, root, names) {
    const fs = yield* FileSystem
    for (let depth = 0; depth <= names.length; depth++) {
      const subfolder = names.slice(0, depth)
      const folder = subfolder.reduce(join, target.path)
      if (yield* lstatIfExists(folder)) continue
      const original = yield* fs.stat(subfolder.reduce(join, root))
      const mode = (original.mode & (PERMISSIONS | SET_GROUP_ID | STICKY)) | OWNER_ALL
      yield* fs.makeDirectory(folder, { recursive: true, mode })
      // The target itself is an ordinary new folder, so the umask applies to it. A subfolder mirrors one in the source,
      // so restore the bits that the umask removed. Keep a set-group-ID bit that it inherited from its new parent.
      if (depth === 0) continue
      const created = yield* fs.stat(folder)
      yield* Effect.ignore(fs.chmod(folder, mode | (created.mode & SET_GROUP_ID)))
    }
  })
