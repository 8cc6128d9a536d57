/**
 * Lists a watched folder together with its claimed files.
 *
 * Before a watcher moves or deletes `inbox/a.csv`, it claims the file by renaming it into a hidden claim folder, as
 * `inbox/.treetell-claimed-TICKET-ID/a.csv` (see claim.ts). The TICKET records the file's version, such as its size and
 * time, and what is to be done with the file. The ID is random. If the watcher is then killed, the file stays there. So
 * that it is not forgotten, the listing of `inbox` shows it as `a.csv`.
 */
import * as Effect from "effect/Effect"
import { type DirectoryEntry, FileSystem } from "effect/FileSystem"
import type { WalkError } from "../../disk/FileError.ts"
import { join } from "../../disk/paths.ts"
import { toWalkError } from "../../disk/platformError.ts"
import * as Claims from "./claim.ts"
import { lstatIfExists, skipNotFound } from "./fileState.ts"
import type { FsEffect } from "./types.ts"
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
    // Move the file to a claim folder of our own first, so that no other watcher puts it back too. `NO_TICKET` only
    // reserves the file, and records no version.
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
      Effect.orElseSucceed(effect, (error) => errors.push(toWalkError(join(directory, name), error)))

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
        // Only files are claimed on purpose. But a folder or a link can replace a file just before its claim, and so be
        // claimed by accident. Put it back. If it has to stay, listing it does no harm, since poll.ts ignores it.
        const isPutBack = info.type !== "File" && (yield* Claims.putBack(path, join(directory, name)))
        if (!isPutBack) claims.set(name, [...(claims.get(name) ?? []), path])
      }
    })
    for (const { name } of entries)
      if (Claims.isClaimFolder(name)) yield* collectError(name, addClaimsIn(join(directory, name)))

    // Leave out the claim folders. Also leave out a file with the same name as a claimed file, so that the name is
    // listed once. For each name, scan.ts tries both the claimed paths and the original path.
    const others = entries.filter(({ name, type }) =>
      type === "File" ? !claims.has(name) : name !== Claims.CLAIM_PREFIX && !Claims.isClaimFolder(name)
    )
    const claimed = Array.from(claims.keys(), (name): DirectoryEntry => ({ name, type: "File" }))
    return { entries: [...others, ...claimed], claims, errors }
  }
)
