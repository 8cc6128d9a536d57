/**
 * Removes a file from a source safely, whatever writers and other watchers do meanwhile, and at whatever point
 * this process is killed.
 *
 * 1. Claim: rename the file into an empty folder beside it, `.treetell-claimed-TICKET-ID`. No ID is used twice for
 *    one file name, so no other file will ever have that path. A call on that path either reaches this file or gets
 *    `NotFound`.
 * 2. Check there that it is the version that the handler saw. If it is not, put it back.
 * 3. If it is to be moved, publish it: give it a name in the target (move.ts), and flush that folder (batch.ts).
 * 4. Release: check the version again, and unlink the claimed file.
 *
 * No file is lost. Only a claimed file is ever unlinked, and only if the version that the handler saw is meant to be
 * deleted or also exists under another name. Nothing is overwritten, because a claim goes to a new path and a file is
 * put back with a hard link. If that link cannot be made, the file stays in its claim folder and is delivered from
 * there.
 *
 * No file is stranded, and nobody has to know whether a claim's owner is alive. Every watcher treats a claimed file
 * as a file of the source (recovery.ts), and may claim it again or put it back. An owner that was only slow then
 * gets `NotFound`, which tells it that another watcher has taken over. The TICKET is a hash of the version and the
 * action, so a watcher that would take the same action starts at step 1 without running its handler.
 *
 * A target gets each file once. The file keeps its name throughout, so all watchers that publish it try the same
 * names in the same order, and every one but the first finds the same bytes already there.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { baseName, join, parentOf } from "../../disk/paths.ts"
import type { Action, FileVersion } from "./types.ts"
import * as Versions from "./version.ts"

export const CLAIMED = ".treetell-claimed"

export const isClaimFolder = (name: string): boolean => /^\.treetell-claimed-[\da-f]+-[\da-f]{16}$/.test(name)

const encoder = new TextEncoder()

/** The 64-bit FNV-1a hash of a version and an action. It is stored in folder names, so it must never change. */
export const ticketOf = (version: string, action: Action): string =>
  encoder
    .encode(`${version} ${action === "delete" ? "" : action.real}`)
    .reduce((hash, byte) => BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n), 0xcbf29ce484222325n)
    .toString(16)

/** The ticket of a file that has not been handled. */
export const NO_TICKET = "0"

export const hasTicket = (claimed: string, ticket: string): boolean =>
  baseName(parentOf(claimed)).startsWith(`${CLAIMED}-${ticket}-`)

/**
 * Removes a folder if it is empty. Any watcher may do this at any time, because the call fails on a folder that holds
 * a file.
 */
export const removeIfEmpty = (folder: string): Effect.Effect<void, never, FileSystem> =>
  FileSystem.use((fs) => Effect.ignore(fs.remove(folder)))

export interface ClaimFolder {
  readonly path: string
  readonly id: string
  /** The names of all the files that it has held, in lower case. */
  readonly names: Set<string>
}

export interface Claim extends FileVersion {
  readonly folder: ClaimFolder
}

/**
 * Makes an empty claim folder beside a file. It renames one of `spares` if it can, which is much cheaper than making
 * a folder and removing it. A folder is never reused for a file name that it has held before, not even under a new
 * ticket, because an NFS client can still reach the folder by its old path.
 */
export const makeClaimFolder: (
  original: string,
  ticket: string,
  spares?: Array<ClaimFolder>
) => Versions.OnDisk<ClaimFolder> = Effect.fnUntraced(function* (original, ticket, spares = []) {
  const fs = yield* FileSystem
  const prefix = join(parentOf(original), `${CLAIMED}-${ticket}-`)
  const name = baseName(original).toLowerCase()
  const index = spares.findIndex(({ names }) => !names.has(name))
  // If no spare will do, the last one is removed to make room for the new folder.
  const [spare] = spares.splice(index, 1)
  if (spare && index >= 0 && (yield* Effect.isSuccess(fs.rename(spare.path, prefix + spare.id))))
    return { path: prefix + spare.id, id: spare.id, names: spare.names.add(name) }
  if (spare) yield* removeIfEmpty(spare.path)
  const id = Versions.uniqueId()
  yield* fs.makeDirectory(prefix + id)
  return { path: prefix + id, id, names: new Set([name]) }
})

/** Step 1: moves a file into a claim folder. Returns `undefined` if the file is gone. */
export const claim: (
  file: FileVersion,
  ticket: string,
  spares?: Array<ClaimFolder>
) => Versions.OnDisk<Claim | undefined> = Effect.fnUntraced(
  function* ({ original, path, version }: FileVersion, ticket: string, spares?: Array<ClaimFolder>) {
    const fs = yield* FileSystem
    const folder = yield* makeClaimFolder(original, ticket, spares)
    const claimed = join(folder.path, baseName(original))
    yield* Effect.onError(fs.rename(path, claimed), () => removeIfEmpty(folder.path))
    if (path !== original) yield* removeIfEmpty(parentOf(path))
    return { path: claimed, original, version, folder }
  },
  // If the file is still there after `NotFound`, another watcher removed the claim folder while it was empty.
  (attempt, { path }) =>
    Effect.catchIf(attempt, Versions.isGone, () =>
      Versions.retryWhileGone(
        Effect.flatMap(Versions.lookUp(path), (info) => (info ? attempt : Effect.undefined)),
        100
      )
    )
)

/** Moves a claimed file back to its original path, and returns whether that worked. */
export const putBack: (claimed: Omit<FileVersion, "version">) => Effect.Effect<boolean, never, FileSystem> =
  Effect.fnUntraced(
    function* ({ original, path }: Omit<FileVersion, "version">) {
      const fs = yield* FileSystem
      // A folder may have taken the file's name just before the claim. It cannot be linked, so it is renamed.
      const isFolder = (yield* fs.lstat(path)).type === "Directory"
      if (isFolder && (yield* Versions.lookUp(original))) return false
      yield* isFolder ? fs.rename(path, original) : fs.link(path, original)
      yield* Versions.unlessGone(fs.remove(path))
      yield* removeIfEmpty(parentOf(path))
      return true
    },
    Effect.orElseSucceed(() => false)
  )

/**
 * Steps 1 to 3. Returns the claim, or the reason why there is nothing to release. `publish` returns true once the
 * target has the file.
 */
export const take: (
  file: FileVersion,
  action: Action,
  spares: Array<ClaimFolder>,
  publish?: (claimed: FileVersion) => Versions.OnDisk<boolean>
) => Versions.OnDisk<Claim | "changed" | "gone"> = Effect.fnUntraced(
  function* (file, action, spares, publish) {
    const ticket = ticketOf(file.version, action)
    let claimed = yield* claim(file, ticket, spares)
    if (!claimed) return "gone"
    let info = yield* Versions.lookUp(claimed.path)
    if (info && Versions.differsOnlyByInode(info, file.version)) {
      // FAT under Windows gives a file a new inode at each rename. A second claim shows whether this disk does so.
      const before = Versions.versionOf(info)
      claimed = (yield* claim(claimed, ticket)) ?? claimed
      info = yield* Versions.lookUp(claimed.path)
      if (info && Versions.differsOnlyByInode(info, before))
        claimed = { ...claimed, version: Versions.versionOf(info) }
    }
    const undo = putBack(claimed)
    const isSame = info !== undefined && Versions.versionOf(info) === claimed.version
    if (isSame && (!publish || (yield* Effect.tapError(publish(claimed), () => undo)))) return claimed
    return (yield* undo) || (yield* Versions.lookUp(claimed.path)) ? "changed" : "gone"
  }
)

/** Step 4: unlinks a claimed file, and adds its emptied folder to `spares`. */
export const release: (
  claimed: Claim,
  action: Action,
  spares: Array<ClaimFolder>
) => Versions.OnDisk<Versions.FileStatus> = Effect.fnUntraced(function* (claimed, action, spares) {
  const fs = yield* FileSystem
  // A published file that has changed stays claimed. It is linked to the target's file, so if it were put back,
  // the next writer of that name would overwrite both.
  const status = action === "delete" ? "same" : yield* Versions.statusOf(claimed)
  if (status === "same") yield* Versions.unlessGone(fs.remove(claimed.path))
  if (status !== "changed") spares.push(claimed.folder)
  return status
})
