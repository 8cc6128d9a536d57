/** Walks a source once, and finds the files that pass its filters. */
import * as Effect from "effect/Effect"
import { type File, FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { WalkError } from "../../disk/FileError.ts"
import { join } from "../../disk/paths.ts"
import { toWalkError } from "../../disk/platformError.ts"
import { openRoot, rootEntry } from "../../walk/directory.ts"
import { selectedBy } from "../../walk/filters.ts"
import * as Walk from "../../walk/Walk.ts"
import { isSystemFile } from "../systemFiles.ts"
import { list, type Listing } from "./recovery.ts"
import { isTarget } from "./targets.ts"
import { PARTIAL } from "./temporaryFiles.ts"
import type { PreparedSource, Target } from "./types.ts"
import { isUnfinishedFolder, unfinishedAmong } from "./unfinished.ts"

/** A file that passed the filters, and has not been examined yet. */
export interface Candidate {
  readonly path: string
  readonly original: string
  readonly isUnfinished: (info: File.Info) => boolean
}

/** Why a file or folder is not delivered, in the words of the notice. */
export type SkipReason = "what looks unfinished" | "system files"

export interface Visitor<E, R> {
  readonly folder: (path: string) => void
  readonly skip: (path: string, reason: SkipReason) => void
  readonly file: (candidate: Candidate) => Effect.Effect<void, E, R>
  readonly unreadableRoot: (error: WalkError) => Effect.Effect<void, E, R>
  readonly unreadable: (error: WalkError) => Effect.Effect<void, E, R>
}

export const scan = <E, R>(
  source: PreparedSource,
  targets: ReadonlyArray<Target>,
  visitor: Visitor<E, R>
): Effect.Effect<void, E, FileSystem | R> =>
  Effect.gen(function* () {
    const { all, exclude, files, folders, gitignore, maxDepth = Infinity, root, sameFileSystem } = source
    const fs = yield* FileSystem
    const selected = yield* selectedBy(root, source)

    // The walk lists folders through the `withoutClaims` file system, so it sees claimed files under their own names,
    // and no claim folders.
    const listings = new Map<string, Listing>()
    const withoutClaims = FileSystem.of({
      ...fs,
      readDirectoryEntries: (path) =>
        list(path).pipe(
          Effect.map((listing) => (listings.set(path, listing), listing.entries)),
          Effect.provideService(FileSystem, fs)
        )
    })

    const visit = Effect.fnUntraced(function* (
      directory: Walk.Directory
    ): Effect.fn.Return<void, E, FileSystem | R> {
      const listing = listings.get(directory.path)
      listings.delete(directory.path)
      visitor.folder(directory.path)
      for (const [path, error] of listing?.errors ?? []) yield* visitor.unreadable(toWalkError(path, error))
      const isUnfinished = all ? () => false : unfinishedAmong(listing?.entries ?? [], source)

      for (const entry of directory.entries) {
        const { depth, name, path: original } = entry
        if (depth > maxDepth || name.startsWith(PARTIAL)) continue
        const isSystem = !all && isSystemFile(name)
        if (entry.type === "File" && (selected?.(entry) ?? true) && (files?.(entry) ?? true)) {
          if (isSystem) visitor.skip(original, "system files")
          else
            for (const path of [...(listing?.claims.get(name) ?? []), original])
              yield* visitor.file({ path, original, isUnfinished: (info) => isUnfinished(name, info) })
        }
        if (!Walk.isDirectory(entry) || depth === maxDepth) continue
        if ((yield* isTarget(targets, entry)) || !(folders?.(entry) ?? true)) continue
        if (isSystem) visitor.skip(join(original, ""), "system files")
        else if (!all && isUnfinishedFolder(name)) visitor.skip(join(original, ""), "what looks unfinished")
        else
          yield* Effect.matchEffect(directory.descend(entry, Effect.succeed), {
            onFailure: visitor.unreadable,
            onSuccess: Option.match({ onNone: () => Effect.void, onSome: visit })
          })
      }
    })

    // Unlike `Walk.open`, this does not validate the filters again on every pass.
    const top = Effect.flatMap(rootEntry(root), (entry) =>
      openRoot(entry, { exclude, gitignore, sameFileSystem })
    )
    yield* Effect.matchEffect(Effect.provideService(top, FileSystem, withoutClaims), {
      onFailure: visitor.unreadableRoot,
      onSuccess: visit
    })
  })
