/**
 * Walks a watched folder (a source) once for poll.ts, and finds the files that pass its filters. That includes claimed
 * files: those that a watcher has renamed into a claim folder, in order to move or delete them (see claim.ts).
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
import { isUnfinishedFolder, unfinishedAmong } from "./unfinished.ts"

/** A file that passed the filters. No `stat` has been made yet, so it may turn out not to exist. */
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
  readonly folder: (path: string) => void
  readonly skip: (path: string, reason: SkipReason) => void
  readonly file: (candidate: Candidate) => Effect.Effect<void, E, R>
  readonly unreadableRoot: (error: WalkError) => Effect.Effect<void, E, R>
  readonly unreadable: (error: WalkError) => Effect.Effect<void, E, R>
}

/**
 * Walks `source` depth first, and tells `visitor` of each file that the source's filters select. It does not enter
 * `targets`, the folders that files are moved to. Unless `source.all` is set, it skips system files, and the folders
 * that belong to the system or look unfinished.
 */
export const scan = Effect.fnUntraced(function* <E, R>(
  source: PreparedSource,
  targets: ReadonlyArray<Target>,
  visitor: Visitor<E, R>
): Effect.fn.Return<void, E, FileSystem | R> {
  const { all, exclude, files, folders, gitignore, maxDepth = Infinity, root, sameFileSystem } = source
  const fs = yield* FileSystem
  const selected = yield* selectedBy(root, source)

  // The walk lists folders through `unclaimedView`, a file system that hides the claim folders and shows each claimed
  // file at its original path. `listings` keeps each folder's claims and errors until `visit` needs them.
  const listings = new Map<string, Listing>()
  const readDirectoryEntries = (path: string) =>
    Effect.map(Effect.provideService(listWithClaims(path), FileSystem, fs), (listing) => {
      listings.set(path, listing)
      return listing.entries
    })
  const unclaimedView = FileSystem.of({ ...fs, readDirectoryEntries })

  const visit = Effect.fnUntraced(function* (
    directory: Walk.Directory
  ): Effect.fn.Return<void, E, FileSystem | R> {
    const listing = listings.get(directory.path)
    listings.delete(directory.path)
    visitor.folder(directory.path)
    for (const error of listing?.errors ?? []) yield* visitor.unreadable(error)
    const isUnfinished = all ? () => false : unfinishedAmong(listing?.entries ?? [], source)

    for (const entry of directory.entries) {
      const { depth, name, path: originalPath } = entry
      // `TEMP_PREFIX` marks a watcher's own temporary files.
      if (depth > maxDepth || name.startsWith(TEMP_PREFIX)) continue
      const isSystem = !all && isSystemFile(name)

      const isWantedFile = entry.type === "File" && (selected?.(entry) ?? true) && (files?.(entry) ?? true)
      if (isWantedFile && isSystem) visitor.skip(originalPath, "system files")
      else if (isWantedFile)
        // Claimed files of this name come first, because they are older than a file at the original path.
        for (const path of [...(listing?.claims.get(name) ?? []), originalPath])
          yield* visitor.file({ path, originalPath, isUnfinished: (info) => isUnfinished(name, info) })

      if (!Walk.isDirectory(entry) || depth === maxDepth) continue
      const isWantedFolder = !(yield* isTarget(targets, entry)) && (folders?.(entry) ?? true)
      if (!isWantedFolder) continue
      // A skipped folder is reported with a separator at its end, which `join` adds.
      if (isSystem) visitor.skip(join(originalPath, ""), "system files")
      else if (!all && isUnfinishedFolder(name)) visitor.skip(join(originalPath, ""), "what looks unfinished")
      else
        yield* Effect.matchEffect(directory.descend(entry, Effect.succeed), {
          onFailure: visitor.unreadable,
          onSuccess: Option.match({ onNone: () => Effect.void, onSome: visit })
        })
    }
  })

  // This is `Walk.open` without its validation of the filters, which `Watch.watch` does once, at the start.
  yield* rootEntry(root).pipe(
    Effect.flatMap((entry) => openRoot(entry, { exclude, gitignore, sameFileSystem })),
    Effect.provideService(FileSystem, unclaimedView),
    Effect.matchEffect({ onFailure: visitor.unreadableRoot, onSuccess: visit })
  )
})
