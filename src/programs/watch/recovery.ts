/**
 * Decides what a watcher does with a half-moved or half-deleted file, whether a killed run left it or another watcher
 * is still at work on it.
 *
 * A watcher first passes a file to the user's callback (the handler). Before it moves or deletes the file, it claims
 * it: `inbox/a.csv` is renamed to `inbox/.treetell-claimed-TICKET-ID/a.csv`. The ticket is a hash of the action (move
 * or delete) and the file's version (its type, size, time and inode). The special ticket `NO_TICKET` matches no action,
 * and only reserves the file. claim.ts has the whole protocol.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import { parentOf } from "../../disk/paths.ts"
import * as Claims from "./claim.ts"
import { differsOnlyByInode, lstatIfExists, versionOf } from "./fileState.ts"
import type { Action, FileVersion, PreparedSource } from "./types.ts"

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
 * Takes a file away from any watcher that is still moving it, by renaming it into a new claim that only reserves it.
 * Returns the file's new path. If the file has gone, or the rename fails, it returns the old path, and the caller looks
 * at what is there.
 */
const reserve = Effect.fnUntraced(function* (file: FileVersion) {
  // No watcher moves a file that is only reserved.
  if (Claims.hasTicket(file.path, Claims.NO_TICKET)) return file.path
  const claimed = yield* Effect.orElseSucceed(Claims.claim(file, Claims.NO_TICKET), () => undefined)
  return claimed?.path ?? file.path
})

/** Prepares a claimed file to be handled again, and returns where it is afterwards. */
const startOver = Effect.fnUntraced(function* (file: FileVersion) {
  const { originalPath, version } = file
  const path = yield* reserve(file)
  const info = yield* Effect.orElseSucceed(lstatIfExists(path), () => undefined)
  // Another watcher has taken the file. The caller will find it gone, and skip it.
  if (!info) return { originalPath, path, version }

  // Normally the file is put back at its original path. But a move may already have hard-linked it into its
  // destination, and a write to the original path would then change the moved file too. Such a file stays in the claim
  // folder, and is handled from there.
  const hasOtherLinks = Option.exists(info.nlink, (count) => count > 1)
  const isPutBack = !hasOtherLinks && (yield* Claims.putBack(path, originalPath))
  // On FAT under Windows, the rename in `Claims.claim` gave the file a new inode. That must not count as a change to
  // the file.
  const newVersion = differsOnlyByInode(info, version) ? versionOf(info) : version
  return { originalPath, path: isPutBack ? originalPath : path, version: newVersion }
})

/**
 * Takes over a claimed file.
 *
 * If the claim's ticket matches the source's action after a success or after a failure, the handler has already run on
 * this version of the file. That action is returned as `pendingAction`, for the caller to finish. Otherwise the handler
 * must run again.
 */
export const recover = Effect.fnUntraced(function* (
  file: FileVersion,
  { after, failedTo }: PreparedSource
): Effect.fn.Return<FileVersion & { readonly pendingAction?: Action }, never, FileSystem> {
  const matchesTicket = (action: Action) => Claims.hasTicket(file.path, Claims.ticketOf(file.version, action))
  const pendingAction = [after, failedTo].find((action) => action && matchesTicket(action))
  if (pendingAction && (yield* isOwnedByThisUser(file))) return { ...file, pendingAction }
  return yield* startOver(file)
})
