/**
 * Starts the move of a file from a watched folder (the source) to another folder (the target). First the file is
 * claimed: it is renamed into a hidden claim folder. Then it is published: it is hard-linked or copied into the target.
 * The caller finishes the move.
 *
 * Several watchers may share a source and a target, and none can tell whether another is alive. So another watcher may
 * take over this claim, or remove this watcher's temporary copy as abandoned. Even so, the file is always whole in at
 * least one place; claim.ts explains why.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { badArgument, type PlatformError } from "effect/PlatformError"
import type { Scope } from "effect/Scope"
import { baseName, join, parentOf, relativeTo } from "../../disk/paths.ts"
import type { Batch } from "./batch.ts"
import { abandon, type Claim, claimIfUnchanged, putBack } from "./claim.ts"
import { retryNotFound, skipNotFound } from "./fileState.ts"
import { isSameFolder, makeFolders } from "./targets.ts"
import { canLink, copyInto, publishCopy } from "./temporaryFiles.ts"
import type { FileVersion, PreparedSource, Target } from "./types.ts"
import { cannotLink, createUnique } from "./uniqueName.ts"

/** How many times to copy a file again, if other watchers keep removing the copy as abandoned. */
const COPY_RETRIES = 8

const sameFolderError = badArgument({
  module: "Watch",
  method: "move",
  description: "the target leads back to the source"
})

/** The folder in `target` that a file goes to: `done/2024` for `inbox/2024/a.csv`. */
export const destinationOf = (file: FileVersion, source: PreparedSource, target: Target): string =>
  parentOf(join(target.path, relativeTo(source.root)(file.originalPath)))

/**
 * Claims a file and publishes it in `target`. Returns the claim, or `"changed"` or `"gone"` if the file has changed or
 * vanished. The caller then flushes the destination folder to the disk, and deletes the claimed file.
 *
 * `spareFolders` are empty claim folders that can be reused.
 */
export const move = Effect.fnUntraced(function* (
  file: FileVersion,
  source: PreparedSource,
  target: Target,
  { linkedRoutes, spareFolders }: Batch
): Effect.fn.Return<Claim | "changed" | "gone", PlatformError, FileSystem | Scope> {
  const fs = yield* FileSystem
  // The destination depends on `originalPath`. `file.path` differs from it if the file is already in a claim folder.
  const { originalPath } = file
  const from = parentOf(originalPath)
  const to = destinationOf(file, source, target)
  const wanted = join(to, baseName(originalPath))

  // A route is a pair of folders, `from` and `to`. `linkedRoutes` holds the routes on which a recent file was
  // hard-linked. Their destinations are known to be ready, so the checks below are skipped.
  //
  // The route is removed from the set here, and `publish` adds it back on success. So after an error the checks run
  // again.
  const route = `${from}\0${to}`
  const hasLinkedBefore = linkedRoutes.delete(route)
  if (!hasLinkedBefore) {
    yield* makeFolders(target, source.root, relativeTo(source.root)(originalPath).split("/").slice(0, -1))
    if (yield* isSameFolder(from, to)) return yield* sameFolderError
  }
  const usesLink = hasLinkedBefore || (yield* canLink(file.path, to))
  // A watcher that is killed while copying leaves a temporary file in the destination. `tidyTargets` removes such files
  // later. It is given the source folder, and works out the destination from it.
  if (!usesLink) source.foldersToTidy.add(from)
  // Copy the file before claiming it. Any watcher may take over a claimed file, so if a slow copy came after the claim,
  // watchers could keep taking the file from each other.
  const earlyCopy = usesLink ? undefined : yield* skipNotFound(copyInto(to, file))

  /**
   * Gives a temporary copy its final name, and returns that path. `copy` is `undefined` if the file changed or vanished
   * while it was being copied.
   */
  const nameCopy = (copy: string | undefined) =>
    copy === undefined ? Effect.undefined : createUnique(copy, wanted, (path) => publishCopy(copy, path))

  const claimed = yield* claimIfUnchanged(file, target, spareFolders)
  if (claimed === "changed" || claimed === "gone") return claimed

  // These two functions return the file's new path in the target, or `undefined` if they did not publish the file.
  const firstTry = () =>
    usesLink ? createUnique(claimed.path, wanted, (path) => fs.link(claimed.path, path)) : nameCopy(earlyCopy)
  const copyAgain = () => Effect.scoped(Effect.flatMap(copyInto(to, claimed), nameCopy))

  const publish = Effect.gen(function* () {
    // The first try can fail because the link is refused, or because another watcher has removed the early copy.
    const path = yield* Effect.catchIf(skipNotFound(firstTry()), cannotLink, () => Effect.undefined)
    if (usesLink && path !== undefined) linkedRoutes.add(route)
    return path ?? (yield* retryNotFound(copyAgain(), COPY_RETRIES))
  })
  const movedTo = yield* Effect.tapError(publish, () => putBack(claimed.path, originalPath))
  // If not even a new copy could be published, the claimed file has changed or vanished.
  if (movedTo === undefined) return yield* abandon(claimed)
  if (movedTo !== wanted)
    yield* Effect.logWarning(`${originalPath}: ${wanted} is taken, so moved to ${movedTo}`)
  return claimed
}, Effect.scoped)
