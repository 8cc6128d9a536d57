/**
 * The temporary files that `Watch` makes in a target (a folder that it moves files to). There are two kinds: trial
 * links, which test whether hard links work there, and copies that do not have their final name yet. Each has a unique
 * name, and none is ever the only copy of a file. So any watcher may remove one. At worst, the watcher that made it has
 * to copy the file again. On a disk without hard links, a temporary subfolder is also used, as a lock.
 */
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { type File, FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import { type PlatformError, systemError } from "effect/PlatformError"
import * as Random from "effect/Random"
import type { Scope } from "effect/Scope"
import { baseName, join, parentOf, relativeTo } from "../../disk/paths.ts"
import { removeIfEmpty } from "./claim.ts"
import { isNotFound, lstatIfExists, skipNotFound, versionOf } from "./fileState.ts"
import { listWithClaims } from "./listing.ts"
import { targetsOf } from "./targets.ts"
import type { FileVersion, FsEffect, PreparedSource } from "./types.ts"
import { cannotLink, uniqueId } from "./uniqueName.ts"

/**
 * The prefix of every temporary name. Do not change it, or the names below that are built from it: each version of
 * treetell must recognise the files that other versions left.
 */
export const TEMP_PREFIX = ".treetell-partial-"

/** The prefix of a trial link's name. See `canLink`. */
const TRIAL_LINK_PREFIX = `${TEMP_PREFIX}probe`
/** The name of a subfolder that serves as a lock. See `renameUnderLock`. */
const LOCK_FOLDER = `${TEMP_PREFIX}gate`
/** How many times `renameUnderLock` retries if other watchers interfere. */
const LOCK_RETRIES = 100

const COPY_BUFFER_BYTES = 1 << 20

/** A copy that has not been written to for this long counts as abandoned. */
const ABANDONED_MILLIS = 3_600_000

/**
 * A copy is named `.treetell-partial-DEVICE-FILE_INODE-FOLDER_INODE.ID`. The numbers identify the original file and its
 * folder, and the ID is unique. The pattern captures the two inodes. It also accepts
 * `.treetell-partial-DEVICE-FILE_INODE`, which an older treetell may have left.
 */
const COPY_NAME = /^\.treetell-partial-\d+-(\d+)(?:-(\d+)\.[\da-f]{16})?$/

/** The inode as it is written in a copy's name: `0` if it is unknown. */
const inodeOf = (info: File.Info | undefined) => String(Option.getOrElse(info?.ino ?? Option.none(), () => 0))

/** Returns a unique path in `folder`. Whatever is made there is removed when the scope closes. */
const temporaryPath = (folder: string, stem: string) =>
  Effect.acquireRelease(
    Effect.sync(() => join(folder, `${stem}.${uniqueId()}`)),
    (path) => FileSystem.use((fs) => Effect.ignore(fs.remove(path)))
  )

/**
 * Finds out whether the file at `path` can be hard-linked into `folder`, by making a trial link. Comparing device
 * numbers is not enough: a link cannot cross between two mounts of one disk, and the system may forbid links to a
 * particular file.
 */
export const canLink = (path: string, folder: string): FsEffect<boolean> =>
  Effect.gen(function* () {
    const fs = yield* FileSystem
    const to = yield* temporaryPath(folder, TRIAL_LINK_PREFIX)
    return yield* Effect.catchIf(Effect.as(fs.link(path, to), true), cannotLink, () => Effect.succeed(false))
  }).pipe(Effect.scoped)

/**
 * Copies a file to a temporary name in `folder`, flushes the copy, and returns its path. That name is removed when the
 * scope closes. Returns `undefined` if the file has changed or is gone. The final check for a change uses the open
 * handle and not the path, because another file could briefly take the path during the copy.
 *
 * `path` is where the file is now, perhaps in a hidden claim folder (see claim.ts). `originalPath` is where it arrived.
 */
export const copyInto = Effect.fnUntraced(function* (
  folder: string,
  { originalPath, path, version }: FileVersion
): Effect.fn.Return<string | undefined, PlatformError, FileSystem | Scope> {
  const fs = yield* FileSystem
  const info = yield* lstatIfExists(path)
  if (!info || versionOf(info) !== version) return undefined
  const folderInode = inodeOf(yield* fs.stat(parentOf(originalPath)))
  const copy = yield* temporaryPath(folder, `${TEMP_PREFIX}${info.dev}-${inodeOf(info)}-${folderInode}`)
  const isUnchanged = yield* Effect.gen(function* () {
    const from = yield* fs.open(path)
    const to = yield* fs.open(copy, { flag: "wx", mode: 0o600 })
    // The extra byte keeps the buffer from being empty if the file is.
    const buffer = new Uint8Array(Math.min(Number(info.size) + 1, COPY_BUFFER_BYTES))
    let length = yield* from.read(buffer)
    while (length > 0) {
      yield* to.writeAll(buffer.subarray(0, length))
      length = yield* from.read(buffer)
    }
    yield* to.sync
    return versionOf(yield* from.stat) === version
  }).pipe(Effect.scoped)
  if (!isUnchanged) return undefined
  const timeOrZero = Option.getOrElse(() => 0)
  yield* fs.utimes(copy, timeOrZero(info.atime), timeOrZero(info.mtime))
  // Failures are ignored here: only root may change the owner, and not every disk has permission bits. The set-ID
  // bits are copied only if the owner could be copied too. For `chown`, -1 means "leave as it is".
  const idOrKeep = Option.getOrElse(() => -1)
  const hasSameOwner = yield* Effect.isSuccess(fs.chown(copy, idOrKeep(info.uid), idOrKeep(info.gid)))
  yield* Effect.ignore(fs.chmod(copy, info.mode & (hasSameOwner ? 0o7777 : 0o777)))
  return copy
})

/**
 * Moves the copies in a lock folder (see `renameUnderLock`) back to its parent, apart from the one named `except`.
 */
const evict = Effect.fnUntraced(function* (lock: string, except?: string) {
  const fs = yield* FileSystem
  for (const name of yield* fs.readDirectory(lock))
    if (name !== except) yield* skipNotFound(fs.rename(join(lock, name), join(parentOf(lock), name)))
})

/**
 * Renames a copy to `to`, on a disk without hard links. A rename overwrites, so two watchers must be stopped from both
 * renaming to the same free name.
 *
 * A subfolder serves as a lock. A watcher never waits for this lock, but steals it. It moves its copy into the
 * subfolder, evicts (moves out) all other copies, checks that the name is free, and renames its copy.
 *
 * Suppose that watcher A has seen the name free when watcher B arrives. If A renames before B evicts, B sees that the
 * name is taken. If B evicts first, A's copy has left the subfolder, so A's rename fails. Nobody waits for the lock, so
 * a killed watcher blocks nobody.
 */
const renameUnderLock = Effect.fnUntraced(function* (copy: string, to: string) {
  const fs = yield* FileSystem
  const lock = join(parentOf(copy), LOCK_FOLDER)
  const copyInLock = join(lock, baseName(copy))
  const attempt = Effect.gen(function* () {
    yield* Effect.catchReason(fs.makeDirectory(lock), "PlatformError", "AlreadyExists", () => Effect.void)
    yield* fs.rename(copy, copyInLock)
    yield* evict(lock, baseName(copy))
    if (yield* lstatIfExists(to))
      return yield* systemError({ _tag: "AlreadyExists", module: "Watch", method: "move" })
    return yield* fs.rename(copyInLock, to)
  })
  // Without a random pause, two watchers could evict each other for ever.
  const backOff = Effect.flatMap(Random.nextIntBetween(0, 8), (times) =>
    Effect.repeat(Effect.yieldNow, { times })
  )
  const moveCopyBack = () => Effect.ignore(fs.rename(copyInLock, copy))
  yield* attempt.pipe(
    Effect.tapError(() => Effect.andThen(moveCopyBack(), backOff)),
    // `NotFound` while the copy still exists means that another watcher evicted the copy or removed the folder.
    Effect.retry({ times: LOCK_RETRIES, while: (error) => (isNotFound(error) ? fs.exists(copy) : false) }),
    Effect.ensuring(removeIfEmpty(lock))
  )
})

/** Gives a copy its final name, or fails with `AlreadyExists`. */
export const publishCopy = (copy: string, to: string): FsEffect =>
  FileSystem.use((fs) => Effect.catchIf(fs.link(copy, to), cannotLink, () => renameUnderLock(copy, to)))

/**
 * The inodes of a folder's entries, including files that watchers have moved into its `.treetell-claimed-*` subfolders
 * (see claim.ts).
 */
const inodesIn = Effect.fnUntraced(function* (folder: string) {
  const { claims, entries } = yield* listWithClaims(folder)
  const paths = [...entries.map(({ name }) => join(folder, name)), ...Array.from(claims.values()).flat()]
  return new Set((yield* Effect.forEach(paths, lstatIfExists)).map(inodeOf))
})

/**
 * Removes the temporary files that killed runs left in `folder` while they were moving files to it from `sourceFolder`.
 *
 * A copy is removed if its original has left `sourceFolder`, or if it has not been written to for an hour. Any other
 * copy stays, because another watcher may still be writing it. Removing it would lose no data, but watchers that kept
 * removing each other's copies might never finish one.
 */
const tidyFolder = Effect.fnUntraced(function* (folder: string, sourceFolder: string) {
  const fs = yield* FileSystem
  const lock = join(folder, LOCK_FOLDER)
  if ((yield* lstatIfExists(lock))?.type === "Directory")
    yield* Effect.andThen(Effect.ignore(evict(lock)), removeIfEmpty(lock))
  const longAgo = new Date((yield* Clock.currentTimeMillis) - ABANDONED_MILLIS)
  const sourceInodes = yield* Effect.cached(inodesIn(sourceFolder))
  const isAbandoned = Effect.fnUntraced(function* (name: string) {
    const [, fileInode, folderInode] = COPY_NAME.exec(name) ?? []
    // If the file is not a copy, remove it only if it is a trial link.
    if (fileInode === undefined) return name.startsWith(`${TRIAL_LINK_PREFIX}.`)
    // Several folders can share one target. A copy from another folder is judged only by its age.
    const isFromSource = folderInode === undefined || folderInode === inodeOf(yield* fs.stat(sourceFolder))
    if (isFromSource && !(yield* sourceInodes).has(fileInode)) return true
    return Option.exists((yield* fs.lstat(join(folder, name))).mtime, (written) => written < longAgo)
  })
  for (const name of yield* fs.readDirectory(folder)) {
    if (name.startsWith(TEMP_PREFIX) && (yield* skipNotFound(isAbandoned(name))))
      yield* Effect.ignore(fs.remove(join(folder, name)))
  }
})

/**
 * Removes stale temporary files from the targets of a watched folder, `source`. The first scan, and each move that
 * copies, add folders such as `inbox/2024` to `source.foldersToTidy`. For each of those, this function tidies the
 * matching folder of each target, such as `done/2024`. It leaves the set empty.
 */
export const tidyTargets: (source: PreparedSource) => Effect.Effect<void, never, FileSystem> =
  Effect.fnUntraced(function* (source) {
    for (const folder of source.foldersToTidy) {
      source.foldersToTidy.delete(folder)
      for (const { path } of targetsOf(source))
        yield* Effect.ignore(tidyFolder(join(path, relativeTo(source.root)(folder)), folder))
    }
  })
