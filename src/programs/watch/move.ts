/**
 * Claims a file and publishes it in a target. The file is always whole in at least one place; claim.ts explains why.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { badArgument } from "effect/PlatformError"
import { baseName, join, parentOf, relativeTo } from "../../disk/paths.ts"
import type { Batch } from "./batch.ts"
import { type Claim, take } from "./claim.ts"
import { isSameFolder, makeFolders } from "./targets.ts"
import { canLink, copyInto, publishCopy } from "./temporaryFiles.ts"
import type { FileVersion, PreparedSource, Target } from "./types.ts"
import { cannotLink, createUnique } from "./uniqueName.ts"
import { type OnDisk, retryWhileGone, unlessGone } from "./version.ts"

const leadsBack = badArgument({
  module: "Watch",
  method: "move",
  description: "the target leads back to the source"
})

/** The folder in `target` that a file goes to. */
export const destinationOf = ({ original }: FileVersion, { root }: PreparedSource, target: Target): string =>
  parentOf(join(target.path, relativeTo(root)(original)))

/**
 * Claims a file and publishes it in `target`. Returns the claim, which the caller releases once the destination has
 * been flushed.
 */
export const move: (
  file: FileVersion,
  source: PreparedSource,
  target: Target,
  batch: Batch
) => OnDisk<Claim | "changed" | "gone"> = Effect.fnUntraced(function* (
  file: FileVersion,
  source: PreparedSource,
  target: Target,
  { linkable, spares }: Batch
) {
  const fs = yield* FileSystem
  const { original } = file
  const [from, to] = [parentOf(original), destinationOf(file, source, target)]
  const wanted = join(to, baseName(original))

  // A route is a source folder and its destination. It is taken out of `linkable` while it is in use, so that it is
  // checked again after an error.
  const route = `${from}\0${to}`
  const isChecked = linkable.delete(route)
  if (!isChecked) {
    yield* makeFolders(target, source.root, relativeTo(source.root)(original).split("/").slice(0, -1))
    if (yield* isSameFolder(from, to)) return yield* leadsBack
  }
  const usesLink = isChecked || (yield* canLink(file.path, to))
  if (!usesLink) source.foldersToTidy.add(from)
  // Copying before the claim keeps the claim short, so other watchers do not keep taking it over.
  const earlyCopy = usesLink ? undefined : yield* unlessGone(copyInto(to, file))

  const nameCopy = (copy: string | undefined) =>
    copy === undefined ? Effect.undefined : createUnique(copy, wanted, (path) => publishCopy(copy, path))

  const publish = Effect.fnUntraced(function* (claimed: FileVersion) {
    const asPlanned = usesLink
      ? createUnique(claimed.path, wanted, (path) => fs.link(claimed.path, path))
      : nameCopy(earlyCopy)
    let movedTo = yield* Effect.catchIf(unlessGone(asPlanned), cannotLink, () => Effect.undefined)
    if (usesLink && movedTo !== undefined) linkable.add(route)
    // Make a new copy if the link was refused, or if another watcher removed the early copy. If the claimed file
    // itself is gone, nothing is copied.
    movedTo ??= yield* retryWhileGone(Effect.scoped(Effect.flatMap(copyInto(to, claimed), nameCopy)), 8)
    if (movedTo !== undefined && movedTo !== wanted)
      yield* Effect.logWarning(`${original}: ${wanted} is taken, so moved to ${movedTo}`)
    return movedTo !== undefined
  })
  return yield* take(file, target, spares, publish)
}, Effect.scoped)
