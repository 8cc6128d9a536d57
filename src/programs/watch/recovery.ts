/**
 * Deals with the half-finished moves and deletions that a watcher finds in a watched folder, whether a killed run left
 * them or another watcher is still at work.
 *
 * A watcher passes each file to the user's callback (the handler). Then, before moving or deleting the file, the
 * watcher claims it by renaming it into a hidden claim folder beside its original path. That folder's name includes a
 * ticket: a hash of the action (move or delete) and the file's version (its type, size, time and inode). A claim with
 * no ticket only reserves the file, and does not show that the handler has run.
 *
 * A move hard-links the claimed file into its destination, and then removes the claimed name. claim.ts has the whole
 * protocol.
 */
import * as Effect from "effect/Effect"
import { type DirectoryEntry, FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { WalkError } from "../../disk/FileError.ts"
import { join, parentOf } from "../../disk/paths.ts"
import { toWalkError } from "../../disk/platformError.ts"
import * as Claims from "./claim.ts"
import { differsOnlyByInode, lstatIfExists, skipNotFound, versionOf } from "./fileState.ts"
import type { Action, FileVersion, FsEffect } from "./types.ts"
import { findName } from "./uniqueName.ts"

export interface Listing {
  /** The entries as they would be if every claimed file were put back: with those files, and no claim folders. */
  readonly entries: ReadonlyArray<DirectoryEntry>
  /** For each file name, the paths of the claimed files with that name. Several claim folders can each hold one. */
  readonly claims: ReadonlyMap<string, ReadonlyArray<string>>
  /** An error for each claim folder that could not be read. */
  readonly errors: ReadonlyArray<WalkError>
}

/**
 * Lists a claim folder, and removes it if it is empty. The list is empty if `folder` is missing or is a symbolic link.
 */
const listOrRemove = Effect.fnUntraced(function* (folder: string) {
  if ((yield* lstatIfExists(folder))?.type !== "Directory") return []
  const names = (yield* skipNotFound(FileSystem.use((fs) => fs.readDirectory(folder)))) ?? []
  if (names.length === 0) yield* Claims.removeIfEmpty(folder)
  return names
})

/**
 * Puts back the files that treetell's first release claimed. It kept all of a directory's claimed files in one folder,
 * whose name is just the prefix `.treetell-claimed`, with no ticket. A claimed `a.csv` is put back as `a.1.csv` if its
 * name is taken.
 */
const putBackLegacyClaims = Effect.fnUntraced(function* (directory: string) {
  const folder = join(directory, Claims.CLAIM_PREFIX)
  for (const name of yield* listOrRemove(folder)) {
    const path = join(folder, name)
    const originalPath = (yield* findName(path, join(directory, name))).path
    // Take the file out of the shared folder first, so that no other watcher puts it back too. A claim without a ticket
    // needs no version.
    const claimed = yield* Claims.claim({ path, originalPath, version: "" }, Claims.NO_TICKET)
    if (claimed) yield* Claims.putBack(claimed.path, originalPath)
  }
})

/**
 * Lists a folder together with its claimed files, so that `include` and `exclude` match each claimed file by its
 * original path. On the way, it removes empty claim folders, and puts back anything claimed that is not a regular file.
 */
export const listWithClaims: (directory: string) => FsEffect<Listing> = Effect.fnUntraced(
  function* (directory) {
    const fs = yield* FileSystem
    const claims = new Map<string, Array<string>>()
    const errors: Array<WalkError> = []
    const collectError = (name: string, effect: FsEffect) =>
      Effect.catch(effect, (error) =>
        Effect.sync(() => errors.push(toWalkError(join(directory, name), error)))
      )

    let entries = yield* fs.readDirectoryEntries(directory)
    if (entries.some(({ name }) => name === Claims.CLAIM_PREFIX)) {
      yield* collectError(Claims.CLAIM_PREFIX, putBackLegacyClaims(directory))
      entries = yield* fs.readDirectoryEntries(directory)
    }

    const addClaimsIn = Effect.fnUntraced(function* (folder: string) {
      for (const name of yield* listOrRemove(folder)) {
        const path = join(folder, name)
        const info = yield* lstatIfExists(path)
        if (!info) continue
        // A folder or a link gets claimed if it replaces a file just before the claim. Put it back. If that fails, list
        // it anyway: poll.ts calls `lstat` on each path, and ignores anything but a regular file.
        if (info.type !== "File" && (yield* Claims.putBack(path, join(directory, name)))) continue
        claims.set(name, [...(claims.get(name) ?? []), path])
      }
    })
    for (const { name } of entries)
      if (Claims.isClaimFolder(name)) yield* collectError(name, addClaimsIn(join(directory, name)))

    // Leave out the claim folders. Also leave out a file with the same name as a claimed file, so that the name is
    // listed once. scan.ts visits both files through that one entry.
    const others = entries.filter(({ name, type }) =>
      type === "File" ? !claims.has(name) : name !== Claims.CLAIM_PREFIX && !Claims.isClaimFolder(name)
    )
    const claimed = Array.from(claims.keys(), (name): DirectoryEntry => ({ name, type: "File" }))
    return { entries: [...others, ...claimed], claims, errors }
  }
)

/**
 * Whether this user owns the file's claim folder. Only such claims are trusted, because anyone who can write to the
 * watched folder could forge a ticket to skip the handler. `FileSystem` does not tell who the user is, so this makes a
 * folder and compares the owners.
 */
const isOwnedByThisUser = Effect.fnUntraced(
  function* ({ originalPath, path }: FileVersion) {
    const fs = yield* FileSystem
    const { uid } = yield* fs.lstat(parentOf(path))
    const fresh = (yield* Claims.makeClaimFolder(originalPath, Claims.NO_TICKET)).path
    const ours = yield* Effect.ensuring(fs.lstat(fresh), Claims.removeIfEmpty(fresh))
    return Option.getOrUndefined(uid) === Option.getOrUndefined(ours.uid)
  },
  Effect.orElseSucceed(() => false)
)

/**
 * Decides what to do with a claimed file, and returns where the file is afterwards. `actions` are this watcher's
 * actions on success and on failure. One that is not configured is `undefined`.
 *
 * 1. If this user made the claim, and its ticket matches one of `actions`, the handler has already run. That action is
 *    returned as `pendingAction`, for the caller to finish.
 * 2. Otherwise the handler must run again. The file is first renamed into a new claim folder, so that no other watcher
 *    can finish moving it.
 * 3. The file is then put back at its original path, unless it is already hard-linked into a destination. A file that
 *    is not put back stays in its claim folder, and is handled from there.
 */
export const recover: (
  file: FileVersion,
  actions: ReadonlyArray<Action | undefined>
) => Effect.Effect<FileVersion & { readonly pendingAction?: Action }, never, FileSystem> = Effect.fnUntraced(
  function* (file, actions) {
    const { originalPath, version } = file
    // Step 1.
    const matchesTicket = (action: Action) => Claims.hasTicket(file.path, Claims.ticketOf(version, action))
    const pendingAction = actions.find((action) => action && matchesTicket(action))
    if (pendingAction && (yield* isOwnedByThisUser(file))) return { ...file, pendingAction }
    // Step 2. Rename the file into a claim folder with no ticket, unless it is in one already. Another watcher that is
    // about to link the file into a destination then no longer finds it.
    const reclaimed = Claims.isTicketless(file.path)
      ? undefined
      : yield* Effect.orElseSucceed(Claims.claim(file, Claims.NO_TICKET), () => undefined)
    const { path } = reclaimed ?? file
    const info = yield* Effect.orElseSucceed(lstatIfExists(path), () => undefined)
    // Step 3. If the file has a second hard link, that link may be in a destination. Putting the file back would then
    // let a later write to the original path change the moved file too.
    const isOnlyLink = info !== undefined && !Option.exists(info.nlink, (count) => count > 1)
    const isPutBack = isOnlyLink && (yield* Claims.putBack(path, originalPath))
    // Claiming the file again has renamed it, and on FAT under Windows a rename changes the inode. Return the version
    // with the new inode, so that the file does not count as changed.
    const newVersion = info && differsOnlyByInode(info, version) ? versionOf(info) : version
    return { originalPath, path: isPutBack ? originalPath : path, version: newVersion }
  }
)
