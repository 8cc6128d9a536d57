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
import { openSubdirectory } from "../../walk/depthFirst.ts"
import { openRoot, rootEntry } from "../../walk/directory.ts"
import { selectedBy } from "../../walk/filters.ts"
import * as Walk from "../../walk/Walk.ts"
import { isSystemFile } from "../systemFiles.ts"
import { type Listing, listWithClaims } from "./listing.ts"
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
  const { all, exclude, gitignore, maxDepth = Infinity, root, sameFileSystem } = source
  const { files: acceptsFile, folders: acceptsFolder } = source
  const fs = yield* FileSystem
  // `isSelected` applies the source's globs and extensions. The two `accepts…` functions are the caller's own tests.
  const isSelected = yield* selectedBy(root, source)
  const isWantedFile = (entry: Walk.Entry) =>
    entry.type === "File" && isSelected(entry) && (acceptsFile?.(entry) ?? true)
  const isSystem = (name: string) => !all && isSystemFile(name)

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
      if (Walk.isDirectory(entry) && depth < maxDepth) yield* visitSubfolder(directory, entry)
      if (!isWantedFile(entry)) continue
      if (isSystem(name)) visitor.onSkip(originalPath, "system files")
      else
        // Claimed files of this name come first, because they are older than a file at the original path.
        for (const path of [...(listing?.claims.get(name) ?? []), originalPath])
          yield* visitor.onFile({ path, originalPath, isUnfinished: (info) => isUnfinished(name, info) })
    }
  })

  const visitSubfolder = Effect.fnUntraced(function* (parent: Walk.Directory, entry: Walk.Entry) {
    if ((yield* isTarget(targets, entry)) || !(acceptsFolder?.(entry) ?? true)) return
    // A skipped folder is reported with a separator at its end.
    const shownPath = join(entry.path, "")
    if (isSystem(entry.name)) return visitor.onSkip(shownPath, "system files")
    if (!all && isUnfinishedFolder(entry.name)) return visitor.onSkip(shownPath, "what looks unfinished")
    yield* Effect.matchEffect(openSubdirectory(parent, entry), {
      onFailure: visitor.onError,
      // `None` means that the subfolder is on another file system.
      onSuccess: Option.match({ onNone: () => Effect.void, onSome: visit })
    })
  })

  // This is `Walk.open` without its validation of the filters, which `Watch.watch` does once, at the start.
  yield* rootEntry(root).pipe(
    Effect.flatMap((entry) => openRoot(entry, { exclude, gitignore, sameFileSystem })),
    // The opened root remembers this file system, and uses it to open every subfolder.
    Effect.provideService(FileSystem, putBackView),
    Effect.matchEffect({ onFailure: visitor.onRootError, onSuccess: visit })
  )
})
