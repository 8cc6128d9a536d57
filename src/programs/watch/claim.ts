/**
 * Deletes a file from a watched folder (the source), or moves it to another folder (the target), after its handler has
 * run. This is safe whatever writers and other watchers do meanwhile, and at whatever point this process is killed.
 * The handler is the caller's function for each file. A file's version is its type, size, modification time and inode.
 *
 * 1. Claim: rename the file into an empty folder beside it, the claim folder. No other file will ever have the file's
 *    new path. So a file system call on that path either reaches this very file or gets `NotFound`.
 * 2. Check that the claimed file is the version that the handler saw. If it is not, put it back at its original path.
 * 3. If it is to be moved, publish it: hard-link or copy it into the target (move.ts), and flush that folder
 *    (batch.ts).
 * 4. Unlink the claimed file. If it was published, check its version again first.
 *
 * A claim folder is named `.treetell-claimed-TICKET-ID`:
 *
 * - ID is a random number. A folder may be reused, but never for a file name that it has held before.
 * - TICKET is a hash of the version that the handler saw and of the action (to delete, or to move to a certain target).
 *   When another watcher finds a claimed file, it computes a ticket from the file's current version and its own action.
 *   If the result equals TICKET, the handler has already run. That watcher then skips the handler, claims the file for
 *   itself, and finishes the action.
 *
 * These steps give four guarantees.
 *
 * No file is lost. A file is unlinked only from a claim folder, and only in three cases: it is also in the target, it
 * is also back at its original path, or it was handled and is meant to be deleted.
 *
 * No file is overwritten. A claim renames the file to a new path. Putting it back uses a hard link, which fails if the
 * name is taken. In that case the file stays in its claim folder, where the next scan finds it and handles it afresh.
 *
 * No file is stranded, and nobody has to know whether the watcher that claimed it is alive. Every watcher treats a
 * claimed file as a file of the source (recovery.ts), and may claim it again or put it back. If the first watcher was
 * only slow, it then gets `NotFound`, which tells it that another watcher has taken over.
 *
 * No file is duplicated, even if two watchers publish it. A claimed file keeps its name, so both watchers try the same
 * names in the target, in the same order: `a.csv`, `a.1.csv` and so on. The second watcher finds a file with the same
 * contents under one of those names, and so adds no copy.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { baseName, join, parentOf } from "../../disk/paths.ts"
import * as FileState from "./fileState.ts"
import type { Action, FileVersion, FsEffect } from "./types.ts"
import { uniqueId } from "./uniqueName.ts"

/** How the name of every claim folder begins. */
export const CLAIM_PREFIX = ".treetell-claimed"

/** How many times to retry a claim, if other watchers keep removing the new claim folder before the file is in it. */
const CLAIM_RETRIES = 100

/** Whether a name has the form `.treetell-claimed-TICKET-ID`. */
export const isClaimFolder = (name: string): boolean => /^\.treetell-claimed-[\da-f]+-[\da-f]{16}$/.test(name)

const encoder = new TextEncoder()

/** The 64-bit FNV-1a hash of a version and an action. It is stored in folder names, so it must never change. */
export const ticketOf = (version: string, action: Action): string =>
  encoder
    .encode(`${version} ${action === "delete" ? "" : action.realPath}`)
    .reduce((hash, byte) => BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n), 0xcbf29ce484222325n)
    .toString(16)

/**
 * The ticket of a claim that only reserves a file. recovery.ts uses it to take over another watcher's claim when the
 * handler has to run again.
 */
export const NO_TICKET = "0"

/** Whether the claimed file at `path` is in a folder with this ticket. */
export const hasTicket = (path: string, ticket: string): boolean =>
  baseName(parentOf(path)).startsWith(`${CLAIM_PREFIX}-${ticket}-`)

/**
 * Removes a folder if it is empty. Any watcher may do this at any time, because the call fails on a folder that holds
 * a file.
 */
export const removeIfEmpty = (folder: string): Effect.Effect<void, never, FileSystem> =>
  FileSystem.use((fs) => Effect.ignore(fs.remove(folder)))

export interface ClaimFolder {
  readonly path: string
  /** The ID in the folder's name. It stays the same when the folder is reused under another ticket. */
  readonly id: string
  /** The names of all the files that it has held. They are in lower case, because the disk may ignore case. */
  readonly names: Set<string>
}

/** A file that this watcher has claimed. Its `path` is inside `folder`. */
export interface Claim extends FileVersion {
  readonly folder: ClaimFolder
}

/**
 * Makes an empty claim folder beside a file. If it can, it renames one of `spareFolders`, the emptied folders of
 * earlier claims, which is much cheaper than making a folder and removing it.
 *
 * A folder that has held an `a.csv` is never reused for another `a.csv`, not even under a new ticket. An NFS client can
 * still reach a renamed folder by its old path, so it could delete the new `a.csv` when it means to delete the old one.
 */
export const makeClaimFolder: (
  originalPath: string,
  ticket: string,
  spareFolders?: Array<ClaimFolder>
) => FsEffect<ClaimFolder> = Effect.fnUntraced(function* (originalPath, ticket, spareFolders = []) {
  const fs = yield* FileSystem
  const prefix = join(parentOf(originalPath), `${CLAIM_PREFIX}-${ticket}-`)
  const name = baseName(originalPath).toLowerCase()
  const index = spareFolders.findIndex(({ names }) => !names.has(name))
  const [spare] = index >= 0 ? spareFolders.splice(index, 1) : []
  if (spare && (yield* Effect.isSuccess(fs.rename(spare.path, prefix + spare.id))))
    return { path: prefix + spare.id, id: spare.id, names: spare.names.add(name) }
  // Remove one spare folder for each new one, so that they do not pile up.
  const unusable = spare ?? spareFolders.pop()
  if (unusable) yield* removeIfEmpty(unusable.path)
  const id = uniqueId()
  yield* fs.makeDirectory(prefix + id)
  return { path: prefix + id, id, names: new Set([name]) }
})

/** Step 1: moves a file into a claim folder. Returns `undefined` if the file is gone. */
export const claim = (
  file: FileVersion,
  ticket: string,
  spareFolders?: Array<ClaimFolder>
): FsEffect<Claim | undefined> => {
  const { originalPath, path, version } = file
  const attempt = Effect.gen(function* () {
    const fs = yield* FileSystem
    const folder = yield* makeClaimFolder(originalPath, ticket, spareFolders)
    const claimedPath = join(folder.path, baseName(originalPath))
    yield* Effect.onError(fs.rename(path, claimedPath), () => removeIfEmpty(folder.path))
    // A file that was already claimed leaves its old claim folder behind.
    if (path !== originalPath) yield* removeIfEmpty(parentOf(path))
    return { path: claimedPath, originalPath, version, folder }
  })
  // If the file is still there after `NotFound`, another watcher removed the claim folder while it was empty.
  return Effect.catchIf(attempt, FileState.isNotFound, () => {
    const lookForFile = FileState.lstatIfExists(path)
    const attemptIfFileExists = Effect.flatMap(lookForFile, (info) => (info ? attempt : Effect.undefined))
    return FileState.retryNotFound(attemptIfFileExists, CLAIM_RETRIES)
  })
}

/** Moves a claimed file back to its original path, and returns whether that worked. */
export const putBack = (path: string, originalPath: string): Effect.Effect<boolean, never, FileSystem> =>
  Effect.gen(function* () {
    const fs = yield* FileSystem
    // If a folder replaced the file just before the claim, that folder was claimed instead. A folder cannot be
    // hard-linked, so it is renamed.
    const isFolder = (yield* fs.lstat(path)).type === "Directory"
    if (isFolder && (yield* FileState.lstatIfExists(originalPath))) return false
    yield* isFolder ? fs.rename(path, originalPath) : fs.link(path, originalPath)
    // Remove the claimed name. After a rename there is none.
    yield* FileState.skipNotFound(fs.remove(path))
    yield* removeIfEmpty(parentOf(path))
    return true
  }).pipe(Effect.orElseSucceed(() => false))

/** Gives up a claim on a file that has changed or vanished. Puts the file back if it can, and says which it was. */
export const abandon = (claimed: Claim): FsEffect<"changed" | "gone"> =>
  Effect.gen(function* () {
    if (yield* putBack(claimed.path, claimed.originalPath)) return "changed"
    return (yield* FileState.lstatIfExists(claimed.path)) ? "changed" : "gone"
  })

/**
 * Steps 1 and 2. Returns the claim if the file is the version that the handler saw, and otherwise says what happened.
 */
export const claimIfUnchanged: (
  file: FileVersion,
  action: Action,
  spareFolders: Array<ClaimFolder>
) => FsEffect<Claim | "changed" | "gone"> = Effect.fnUntraced(function* (file, action, spareFolders) {
  const ticket = ticketOf(file.version, action)
  const claimed = yield* claim(file, ticket, spareFolders)
  if (!claimed) return "gone"
  const info = yield* FileState.lstatIfExists(claimed.path)
  if (info && FileState.versionOf(info) === file.version) return claimed
  if (!info || !FileState.differsOnlyByInode(info, file.version)) return yield* abandon(claimed)

  // Only the inode differs. Either another file has taken the name, or the disk gives a file a new inode at each
  // rename, as FAT does under Windows. To find out which, rename the file once more, and see whether the inode changes
  // again.
  const reclaimed = (yield* claim(claimed, ticket)) ?? claimed
  const newInfo = yield* FileState.lstatIfExists(reclaimed.path)
  const isDiskTheCause = newInfo && FileState.differsOnlyByInode(newInfo, FileState.versionOf(info))
  return isDiskTheCause ? { ...reclaimed, version: FileState.versionOf(newInfo) } : yield* abandon(reclaimed)
})

/** Step 4: unlinks a claimed file unless it has changed, and adds its emptied folder to `spareFolders`. */
export const unlinkClaimed: (
  claimed: Claim,
  action: Action,
  spareFolders: Array<ClaimFolder>
) => FsEffect<"done" | "changed" | "gone"> = Effect.fnUntraced(function* (claimed, action, spareFolders) {
  const fs = yield* FileSystem
  // If the claimed file has changed since it was published, leave it in its claim folder, where the next pass finds it.
  // Unlike in step 2, do not put it back: it may be a hard link to the target's file, which the next write to the
  // original path would then change too. A deletion needs no second check, because it directly follows step 2.
  const status = action === "delete" ? "same" : yield* FileState.statusOf(claimed)
  if (status === "same") yield* FileState.skipNotFound(fs.remove(claimed.path))
  if (status !== "changed") spareFolders.push(claimed.folder)
  return status === "same" ? "done" : status
})
