/**
 * Scans one watched folder (a source) for the files that pass its filters. poll.ts calls this for each pass.
 *
 * Before a watcher moves or deletes a file, it claims the file by renaming it into a hidden claim folder (see
 * claim.ts). The scan finds such files too.
 */
import * as Effect from "effect/Effect"
import { type File, FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { WalkError } from "../../disk/FileError.ts"
import { join } from "../../disk/paths.ts"
import { openRoot, rootEntry } from "../../walk/directory.ts"
import { selectedBy } from "../../walk/filters.ts"
import * as Walk from "../../walk/Walk.ts"
import { isSystemFile } from "../systemFiles.ts"
import { type Listing, listWithClaims } from "./recovery.ts"
import { isTarget } from "./targets.ts"
import { TEMP_PREFIX } from "./temporaryFiles.ts"
import type { PreparedSource, Target } from "./types.ts"
import { isUnfinishedFolder, unfinishedTestFor } from "./unfinished.ts"

/** A file that passed the filters. Its `path` may not exist, because the file may have been claimed or removed. */
export interface Candidate {
  /** Where to look for the file: at `originalPath`, or in a claim folder. */
  readonly path: string
  readonly originalPath: string
  /** Whether it looks like the temporary file of a download, an editor or the like. */
  readonly isUnfinished: (info: File.Info) => boolean
}

/** Why a file or folder is skipped. poll.ts logs these words in a warning: "passed over system files: …". */
export type SkipReason = "what looks unfinished" | "system files"

/** What `scan` calls for each thing that it finds. */
export interface Visitor<E, R> {
  /** Called for each folder that the walk enters, including the root. */
  readonly onFolder: (path: string) => void
  readonly onSkip: (path: string, reason: SkipReason) => void
  readonly onFile: (candidate: Candidate) => Effect.Effect<void, E, R>
  readonly onRootError: (error: WalkError) => Effect.Effect<void, E, R>
  readonly onError: (error: WalkError) => Effect.Effect<void, E, R>
}

/**
 * Walks `source` depth first, and tells `visitor` of each file that the source's filters select. It does not enter
 * `targets`, the folders that files are moved to. Unless `source.all` is set, it skips system files and folders, such
 * as `.DS_Store` and `.Trash`, and folders that are named like unfinished downloads.
 */
export const scan = Effect.fnUntraced(function* <E, R>(
  source: PreparedSource,
  targets: ReadonlyArray<Target>,
  visitor: Visitor<E, R>
): Effect.fn.Return<void, E, FileSystem | R> {
  const { all, exclude, files, folders, gitignore, maxDepth = Infinity, root, sameFileSystem } = source
  const fs = yield* FileSystem
  const isSelected = yield* selectedBy(root, source)

  // The walk must see each claimed file under its original name. So it gets a file system, `putBackView`, whose
  // `readDirectoryEntries` lists a folder as if those files had been put back. That method also saves each listing in
  // `listings`, where `visit` reads its claims and errors.
  const listings = new Map<string, Listing>()
  const readDirectoryEntries = (path: string) =>
    Effect.map(Effect.provideService(listWithClaims(path), FileSystem, fs), (listing) => {
      listings.set(path, listing)
      return listing.entries
    })
  const putBackView = FileSystem.of({ ...fs, readDirectoryEntries })

  const visit = Effect.fnUntraced(function* (
    directory: Walk.Directory
  ): Effect.fn.Return<void, E, FileSystem | R> {
    const listing = listings.get(directory.path)
    listings.delete(directory.path)
    visitor.onFolder(directory.path)
    for (const error of listing?.errors ?? []) yield* visitor.onError(error)
    const isUnfinished = all ? () => false : unfinishedTestFor(listing?.entries ?? [], source)

    for (const entry of directory.entries) {
      const { depth, name, path: originalPath } = entry
      // `TEMP_PREFIX` marks a watcher's own temporary files.
      if (depth > maxDepth || name.startsWith(TEMP_PREFIX)) continue
      const isSystem = !all && isSystemFile(name)

      // `isSelected` applies the globs and extensions. `files`, and `folders` below, are the caller's predicates.
      const isWantedFile = entry.type === "File" && (isSelected?.(entry) ?? true) && (files?.(entry) ?? true)
      if (isWantedFile && isSystem) visitor.onSkip(originalPath, "system files")
      else if (isWantedFile)
        // Claimed files of this name come first, because they are older than a file at the original path.
        for (const path of [...(listing?.claims.get(name) ?? []), originalPath])
          yield* visitor.onFile({ path, originalPath, isUnfinished: (info) => isUnfinished(name, info) })

      if (!Walk.isDirectory(entry) || depth === maxDepth) continue
      const isWantedFolder = !(yield* isTarget(targets, entry)) && (folders?.(entry) ?? true)
      if (!isWantedFolder) continue
      // A skipped folder is reported with a separator at its end, which `join` adds.
      if (isSystem) visitor.onSkip(join(originalPath, ""), "system files")
      else if (!all && isUnfinishedFolder(name))
        visitor.onSkip(join(originalPath, ""), "what looks unfinished")
      else
        // Open the subfolder before visiting it, so that only an error from opening it goes to `onError`. The result is
        // `None` if the subfolder is on another file system.
        yield* Effect.matchEffect(directory.descend(entry, Effect.succeed), {
          onFailure: visitor.onError,
          onSuccess: Option.match({ onNone: () => Effect.void, onSome: visit })
        })
    }
  })

  // This is `Walk.open` without its validation of the filters, which `Watch.watch` does once, at the start.
  yield* rootEntry(root).pipe(
    Effect.flatMap((entry) => openRoot(entry, { exclude, gitignore, sameFileSystem })),
    // The opened root remembers this file system, and uses it for every `descend`.
    Effect.provideService(FileSystem, putBackView),
    Effect.matchEffect({ onFailure: visitor.onRootError, onSuccess: visit })
  )
})
