/** Creates and recognises targets, the folders that files are moved to. */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import { Unreadable, type WalkError } from "../../disk/FileError.ts"
import { foldCase } from "../../disk/names.ts"
import { baseName, join, parentOf, relativeIfInside } from "../../disk/paths.ts"
import { describeError, realPathOf } from "../../disk/platformError.ts"
import type { Entry } from "../../walk/Walk.ts"
import type { PreparedSource, Target } from "./types.ts"
import { lookUp, type OnDisk } from "./version.ts"

export const targetsOf = ({ after, failedTo }: PreparedSource): Array<Target> =>
  [after, failedTo].filter((action) => typeof action === "object")

/** Whether files are moved or deleted, and not only reported. */
export const removesFiles = ({ after, failedTo }: PreparedSource): boolean =>
  (after ?? failedTo) !== undefined

/**
 * Whether two paths are the same folder. It compares inodes if it can, because real paths can differ in letter case,
 * or between two mounts of one folder.
 */
export const isSameFolder: (a: string, b: string) => Effect.Effect<boolean, never, FileSystem> =
  Effect.fnUntraced(
    function* (a: string, b: string) {
      const fs = yield* FileSystem
      const [x, y] = yield* Effect.all([fs.stat(a), fs.stat(b)])
      const inode = Option.getOrElse(() => 0n)
      return inode(x.ino) !== 0n
        ? x.dev === y.dev && inode(x.ino) === inode(y.ino)
        : relativeIfInside(yield* fs.realPath(a), yield* fs.realPath(b)) === ""
    },
    Effect.orElseSucceed(() => false)
  )

const isAmong = (folders: ReadonlyArray<string>, path: string) =>
  Effect.map(
    Effect.findFirst(folders, (folder) => isSameFolder(folder, path)),
    Option.isSome
  )

/** Whether a folder is one of `targets`. It reads the disk only if the folder has the name of one. */
export const isTarget = (
  targets: ReadonlyArray<Target>,
  { name, path }: Entry
): Effect.Effect<boolean, never, FileSystem> =>
  isAmong(
    targets.map(({ real }) => real).filter((real) => foldCase(baseName(real)) === foldCase(name)),
    path
  )

/** Creates a target with the permissions of `root`. Fails if the target is one of the watched `roots`. */
export const makeTarget: (
  path: string,
  root: string,
  roots: ReadonlyArray<string>
) => Effect.Effect<Target, WalkError, FileSystem> = Effect.fnUntraced(function* (path, root, roots) {
  const fs = yield* FileSystem
  const make = Effect.gen(function* () {
    // On an existing path this changes nothing, but it fails if the path is not a folder.
    if (yield* fs.exists(path)) return yield* fs.makeDirectory(path, { recursive: true })
    if (!(yield* fs.exists(parentOf(path)))) yield* fs.makeDirectory(parentOf(path), { recursive: true })
    yield* fs.makeDirectory(path, { recursive: true, mode: ((yield* fs.stat(root)).mode & 0o777) | 0o700 })
  })
  yield* Effect.mapError(
    make,
    (cause) =>
      new Unreadable({ path, reason: `cannot make the folder to move to: ${describeError(cause)}`, cause })
  )
  if (yield* isAmong(roots, path))
    return yield* new Unreadable({ path, reason: "files cannot be moved to a folder that is watched" })
  return { path, real: yield* realPathOf(path) }
})

/** Creates the nested folders `names` in a target, each with the mode of the same folder in `root`. */
export const makeFolders: (target: Target, root: string, names: ReadonlyArray<string>) => OnDisk =
  Effect.fnUntraced(function* (target, root, names) {
    const fs = yield* FileSystem
    let [from, to] = [root, target.path]
    const make = Effect.fnUntraced(function* (ignoresUmask: boolean) {
      if (yield* lookUp(to)) return
      // The owner always gets full access, and an inherited set-group-ID bit is kept.
      const mode = ((yield* fs.stat(from)).mode & 0o3777) | 0o700
      yield* fs.makeDirectory(to, { recursive: true, mode })
      if (ignoresUmask) yield* Effect.ignore(fs.chmod(to, mode | ((yield* fs.stat(to)).mode & 0o2000)))
    })
    yield* make(false)
    for (const name of names) {
      from = join(from, name)
      to = join(to, name)
      yield* make(true)
    }
  })
