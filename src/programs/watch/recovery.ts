/** Deals with the claims that a watcher finds, whether a killed run left them or another watcher is still at work. */
import * as Effect from "effect/Effect"
import { type DirectoryEntry, FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { PlatformError } from "effect/PlatformError"
import { join, parentOf } from "../../disk/paths.ts"
import * as Claims from "./claim.ts"
import type { Action, FileVersion } from "./types.ts"
import { findName } from "./uniqueName.ts"
import { differsOnlyByInode, lookUp, type OnDisk, unlessGone, versionOf } from "./version.ts"

export interface Listing {
  readonly entries: ReadonlyArray<DirectoryEntry>
  /** The paths of the claimed files, by name. */
  readonly claims: ReadonlyMap<string, ReadonlyArray<string>>
  /** The claim folders that could not be read. */
  readonly errors: ReadonlyArray<readonly [string, PlatformError]>
}

/** Lists a claim folder, and removes it if it is empty. A link with such a name is not followed. */
const namesIn = Effect.fnUntraced(function* (folder: string) {
  if ((yield* lookUp(folder))?.type !== "Directory") return []
  const names = (yield* unlessGone(FileSystem.use((fs) => fs.readDirectory(folder)))) ?? []
  if (names.length === 0) yield* Claims.removeIfEmpty(folder)
  return names
})

/**
 * Puts back the files in the single claim folder that the first version of treetell used. If a file's name is taken,
 * it becomes `name.1.ext`.
 */
const emptySharedFolder = Effect.fnUntraced(function* (directory: string) {
  const folder = join(directory, Claims.CLAIMED)
  for (const name of yield* namesIn(folder)) {
    const path = join(folder, name)
    const original = (yield* findName(path, join(directory, name))).path
    const claimed = yield* Claims.claim({ path, original, version: "" }, Claims.NO_TICKET)
    if (claimed) yield* Claims.putBack(claimed)
  }
})

/** Lists a folder as it would be without claims, so that the filters see a claimed file under its original path. */
export const list: (directory: string) => OnDisk<Listing> = Effect.fnUntraced(function* (directory) {
  const fs = yield* FileSystem
  const claims = new Map<string, Array<string>>()
  const errors: Array<readonly [string, PlatformError]> = []
  const recordError = (name: string) =>
    Effect.catch((error: PlatformError) => Effect.sync(() => errors.push([join(directory, name), error])))

  let all = yield* fs.readDirectoryEntries(directory)
  if (all.some(({ name }) => name === Claims.CLAIMED)) {
    yield* emptySharedFolder(directory).pipe(recordError(Claims.CLAIMED))
    all = yield* fs.readDirectoryEntries(directory)
  }

  const read = Effect.fnUntraced(function* (folder: string) {
    for (const name of yield* namesIn(folder)) {
      const path = join(folder, name)
      const info = yield* lookUp(path)
      if (
        !info ||
        (info.type !== "File" && (yield* Claims.putBack({ path, original: join(directory, name) })))
      )
        continue
      claims.set(name, [...(claims.get(name) ?? []), path])
    }
  })
  for (const { name } of all)
    if (Claims.isClaimFolder(name)) yield* read(join(directory, name)).pipe(recordError(name))
  const unclaimed = all.filter(({ name, type }) =>
    type === "File" ? !claims.has(name) : name !== Claims.CLAIMED && !Claims.isClaimFolder(name)
  )
  const claimed = Array.from(claims.keys(), (name): DirectoryEntry => ({ name, type: "File" }))
  return { entries: [...unclaimed, ...claimed], claims, errors }
})

/**
 * Whether this user owns the file's claim folder. Only such claims are trusted, because anyone who can write to the
 * source could forge a ticket to skip the handler. `FileSystem` does not tell who the user is, so this makes a folder
 * and compares the owners.
 */
const isOwnedByThisUser = Effect.fnUntraced(
  function* ({ original, path }: FileVersion) {
    const fs = yield* FileSystem
    const { uid } = yield* fs.lstat(parentOf(path))
    const fresh = (yield* Claims.makeClaimFolder(original, Claims.NO_TICKET)).path
    const ours = yield* Effect.ensuring(fs.lstat(fresh), Claims.removeIfEmpty(fresh))
    return Option.getOrUndefined(uid) === Option.getOrUndefined(ours.uid)
  },
  Effect.orElseSucceed(() => false)
)

/**
 * Decides what to do with a claimed file. If its ticket matches one of `actions`, only that action is due. Otherwise
 * it has to be delivered, and is first put back if that is safe.
 */
export const recover: (
  file: FileVersion,
  actions: ReadonlyArray<Action | undefined>
) => Effect.Effect<FileVersion & { readonly due?: Action }, never, FileSystem> = Effect.fnUntraced(
  function* (file, actions) {
    const { original, version } = file
    const due = actions.find(
      (action) => action && Claims.hasTicket(file.path, Claims.ticketOf(version, action))
    )
    if (due && (yield* isOwnedByThisUser(file))) return { ...file, due }
    // Claiming it without a ticket stops any other watcher from linking it into a target from now on.
    const reclaimed = Claims.hasTicket(file.path, Claims.NO_TICKET)
      ? undefined
      : yield* Effect.orElseSucceed(Claims.claim(file, Claims.NO_TICKET), () => undefined)
    const { path } = reclaimed ?? file
    const info = yield* Effect.orElseSucceed(lookUp(path), () => undefined)
    // A file that is already linked into a target is not put back, because writing to the original path would then
    // overwrite the target's file too.
    const hasOneName = info !== undefined && !Option.exists(info.nlink, (count) => count > 1)
    return {
      original,
      path: hasOneName && (yield* Claims.putBack({ path, original })) ? original : path,
      version: info && differsOnlyByInode(info, version) ? versionOf(info) : version
    }
  }
)
