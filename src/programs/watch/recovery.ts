/**
 * Deals with the half-finished moves and deletions that a watcher finds in a watched folder, whether a killed run left
 * them or another watcher is still at work.
 *
 * A watcher passes each file to the handler, the user's callback. Then, before moving or deleting the file, the watcher
 * claims it by renaming it into a hidden claim folder beside its original path. That folder's name includes a ticket: a
 * hash of the action (move or delete) and the file's version (its type, size, time and inode). claim.ts has the whole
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
  /** The paths of the claimed files, by name. */
  readonly claims: ReadonlyMap<string, ReadonlyArray<string>>
  /** An error for each claim folder that could not be read. */
  readonly errors: ReadonlyArray<WalkError>
}

/** Lists a claim folder, and removes it if it is empty. A link with such a name is not followed. */
const namesIn = Effect.fnUntraced(function* (folder: string) {
  if ((yield* lstatIfExists(folder))?.type !== "Directory") return []
  const names = (yield* skipNotFound(FileSystem.use((fs) => fs.readDirectory(folder)))) ?? []
  if (names.length === 0) yield* Claims.removeIfEmpty(folder)
  return names
})

/**
 * Puts back the files that an older treetell has claimed. That release keeps a directory's claimed files in one
 * folder, `.treetell-claimed`, with no ticket. A claimed `a.csv` is put back as `a.1.csv` if its name is taken.
 */
const putBackLegacyClaims = Effect.fnUntraced(function* (directory: string) {
  const folder = join(directory, Claims.CLAIM_PREFIX)
  for (const name of yield* namesIn(folder)) {
    const path = join(folder, name)
    const originalPath = (yield* findName(path, join(directory, name))).path
    const claimed = yield* Claims.claim({ path, originalPath, version: "" }, Claims.NO_TICKET)
    if (claimed) yield* Claims.putBack(claimed.path, originalPath)
  }
})

/**
 * Lists a folder together with its claimed files, so that the filters see each of them under its original path. On the
 * way, it removes empty claim folders, and puts back anything claimed that is not a regular file.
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
      for (const name of yield* namesIn(folder)) {
        const path = join(folder, name)
        const info = yield* lstatIfExists(path)
        if (!info) continue
        if (info.type !== "File" && (yield* Claims.putBack(path, join(directory, name)))) continue
        claims.set(name, [...(claims.get(name) ?? []), path])
      }
    })
    for (const { name } of entries)
      if (Claims.isClaimFolder(name)) yield* collectError(name, addClaimsIn(join(directory, name)))

    // A name is listed once, even if both a claimed file and a newer file have it.
    const unclaimed = entries.filter(({ name, type }) =>
      type === "File" ? !claims.has(name) : name !== Claims.CLAIM_PREFIX && !Claims.isClaimFolder(name)
    )
    const claimed = Array.from(claims.keys(), (name): DirectoryEntry => ({ name, type: "File" }))
    return { entries: [...unclaimed, ...claimed], claims, errors }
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
 * Decides what to do with a claimed file, and returns the file's resulting path and version.
 *
 * - If this user made the claim, and its ticket matches one of `actions`, the handler has already run. That action is
 *   returned as `pendingAction`.
 * - Otherwise the file has to be passed to the handler. It is first put back at its original path, if that is safe.
 */
export const recover: (
  file: FileVersion,
  actions: ReadonlyArray<Action | undefined>
) => Effect.Effect<FileVersion & { readonly pendingAction?: Action }, never, FileSystem> = Effect.fnUntraced(
  function* (file, actions) {
    const { originalPath, version } = file
    const matchesTicket = (action: Action) => Claims.hasTicket(file.path, Claims.ticketOf(version, action))
    const pendingAction = actions.find((action) => action && matchesTicket(action))
    if (pendingAction && (yield* isOwnedByThisUser(file))) return { ...file, pendingAction }
    // Another watcher may still be moving the file, which it does by hard-linking it into a destination. To stop that,
    // change the file's path by claiming it again, without a ticket.
    const reclaimed = Claims.hasTicket(file.path, Claims.NO_TICKET)
      ? undefined
      : yield* Effect.orElseSucceed(Claims.claim(file, Claims.NO_TICKET), () => undefined)
    const { path } = reclaimed ?? file
    const info = yield* Effect.orElseSucceed(lstatIfExists(path), () => undefined)
    // A file that is already linked into a destination is not put back, because writing to the original path would
    // then overwrite the moved file too.
    const hasOneName = info !== undefined && !Option.exists(info.nlink, (count) => count > 1)
    const isPutBack = hasOneName && (yield* Claims.putBack(path, originalPath))
    // Claiming the file again has renamed it, and on FAT under Windows a rename changes the inode. Return the version
    // with the new inode, so that the file does not count as changed.
    const newVersion = info && differsOnlyByInode(info, version) ? versionOf(info) : version
    return { originalPath, path: isPutBack ? originalPath : path, version: newVersion }
  }
)
