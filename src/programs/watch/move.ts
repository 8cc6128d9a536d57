/**
 * Starts the move of a file from a watched folder (the source) to another folder (the target). First the file is
 * claimed: it is renamed into a hidden claim folder. Then it is published: it is hard-linked or copied into the target.
 * The caller finishes the move.
 *
 * Several watchers may share a source and a target, and none can tell whether another is alive. So another watcher may
 * take over this claim, or remove this watcher's temporary copy as stale. Even so, the file is always whole in at least
 * one place; claim.ts explains why.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { badArgument, type PlatformError } from "effect/PlatformError"
import type { Scope } from "effect/Scope"
import { baseName, join, parentOf, relativeTo } from "../../disk/paths.ts"
import type { Batch } from "./batch.ts"
import { abandon, type Claim, claimIfUnchanged, putBack } from "./claim.ts"
import { isNotFound, retryNotFound, skipNotFound } from "./fileState.ts"
import { isSameFolder, makeFolders } from "./targets.ts"
import { canLink, copyInto, publishCopy } from "./temporaryFiles.ts"
import type { FileVersion, PreparedSource, Target } from "./types.ts"
import { cannotLink, createUnique } from "./uniqueName.ts"

/** How many times to copy a file again, if other watchers keep removing the copy as stale. */
const COPY_RETRIES = 8

const sameFolderError = badArgument({
  module: "Watch",
  method: "move",
  description: "the target leads back to the source"
})

/** The folder in `target` that a file goes to: `done/2024` for `inbox/2024/a.csv`. */
export const destinationOf = (file: FileVersion, source: PreparedSource, target: Target): string =>
  parentOf(join(target.path, relativeTo(source.root)(file.originalPath)))

/** Whether a link was refused, or a file was missing, such as a copy that another watcher has removed. */
const needsNewCopy = (error: PlatformError) => cannotLink(error) || isNotFound(error)

/** Hard-links a claimed file into the target, and returns its new path. */
const publishByLink = (claimed: Claim, wanted: string) =>
  FileSystem.use((fs) => createUnique(claimed.path, wanted, (path) => fs.link(claimed.path, path)))

/** Gives a temporary copy its final name, and returns that path. Returns `undefined` if there is no copy. */
const nameCopy = (copy: string | undefined, wanted: string) =>
  copy === undefined ? Effect.undefined : createUnique(copy, wanted, (path) => publishCopy(copy, path))

/** Copies a claimed file into the target. Returns its new path, or `undefined` if the file has changed or vanished. */
const publishByCopy = (claimed: Claim, wanted: string) =>
  retryNotFound(
    Effect.scoped(Effect.flatMap(copyInto(parentOf(wanted), claimed), (copy) => nameCopy(copy, wanted))),
    COPY_RETRIES
  )

/**
 * Claims a file and publishes it in `target`. Returns the claim, or `"changed"` or `"gone"` if the file has changed or
 * vanished. The caller then flushes the destination folder to the disk, and deletes the claimed file.
 */
export const claimAndPublish = Effect.fnUntraced(function* (
  file: FileVersion,
  source: PreparedSource,
  target: Target,
  { linkedRoutes, spareFolders }: Batch
): Effect.fn.Return<Claim | "changed" | "gone", PlatformError, FileSystem | Scope> {
  // A file that was taken over from another watcher is in a claim folder already, so go by its original path.
  const { originalPath } = file
  const from = parentOf(originalPath)
  const to = destinationOf(file, source, target)
  const wanted = join(to, baseName(originalPath))

  // 1. Prepare the destination, unless a recent file was hard-linked between the same two folders.
  const route = `${from}\0${to}`
  const hasLinkedBefore = linkedRoutes.has(route)
  // Step 4 adds the route back if it succeeds. After an error, the next move prepares the destination again.
  linkedRoutes.delete(route)
  if (!hasLinkedBefore) {
    // Each new folder gets the permissions of its counterpart in the source.
    const subfolders = relativeTo(source.root)(originalPath).split("/").slice(0, -1)
    yield* makeFolders(target, source.root, subfolders)
    if (yield* isSameFolder(from, to)) return yield* sameFolderError
  }
  const usesLink = hasLinkedBefore || (yield* canLink(file.path, to))
  // A watcher that is killed while copying leaves a temporary file behind. So if files are copied, add their
  // folder to `foldersToTidy`. After the pass, temporaryFiles.ts removes any such files from that folder's destination.
  if (!usesLink) source.foldersToTidy.add(from)

  // 2. If a link will not work, copy the file now. A claim that is held for long gets taken over by other watchers, so
  // the slow copy comes before the claim.
  const earlyCopy = usesLink ? undefined : yield* skipNotFound(copyInto(to, file))

  // 3. Claim the file. The claim folder is beside it, and its name records the target. `spareFolders` are empty claim
  //    folders that can be reused.
  const claimed = yield* claimIfUnchanged(file, target, spareFolders)
  if (claimed === "changed" || claimed === "gone") return claimed

  // 4. Publish it with the link or the early copy. If that gives no path, make a new copy.
  const publish = Effect.gen(function* () {
    const firstTry = usesLink ? publishByLink(claimed, wanted) : nameCopy(earlyCopy, wanted)
    const path = yield* Effect.catchIf(firstTry, needsNewCopy, () => Effect.undefined)
    if (path === undefined) return yield* publishByCopy(claimed, wanted)
    if (usesLink) linkedRoutes.add(route)
    return path
  })
  const movedTo = yield* Effect.tapError(publish, () => putBack(claimed.path, originalPath))
  // The file has changed or vanished. `abandon` puts it back if it can, and says which it was.
  if (movedTo === undefined) return yield* abandon(claimed)
  if (movedTo !== wanted)
    yield* Effect.logWarning(`${originalPath}: ${wanted} is taken, so moved to ${movedTo}`)
  return claimed
}, Effect.scoped)
