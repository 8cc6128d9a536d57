/**
 * Delivers one file of a watched folder (a source). It runs the handler, the user's callback, on the file. If the
 * source asks for it, the file is then deleted or moved. The files come from the poller (poll.ts), which queues a file
 * once it has stopped changing, if its `state` is `waiting`.
 *
 * A file's `originalPath` is where it arrived, and its `path` is where it is now. They differ only if a watcher has
 * begun to move or delete it, and has left it in a hidden folder (see claim.ts).
 */
import * as Cause from "effect/Cause"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { PlatformError } from "effect/PlatformError"
import { Unreadable } from "../../disk/FileError.ts"
import { relativeTo } from "../../disk/paths.ts"
import { describeError } from "../../disk/platformError.ts"
import type { Batch } from "./batch.ts"
import { claimIfUnchanged, unlinkClaimed } from "./claim.ts"
import { retryNotFound, statusOf } from "./fileState.ts"
import { claimAndPublish, destinationOf } from "./move.ts"
import type { OpenFiles } from "./openFiles.ts"
import { movesOrDeletes } from "./targets.ts"
import type { Action, Delivery, Options, PreparedSource, TrackedFile } from "./types.ts"

/** How many times to start a move or deletion again, if the file or a folder vanishes in the middle of it. */
const REMOVE_RETRIES = 3

/** What all the deliveries of one run share. `E2` and `R2` are the handler's, and `E` and `R` are `onFailure`'s. */
interface DeliveryContext<E2, R2, E, R> extends Pick<Options<E, R, E2>, "once" | "onFailure"> {
  readonly batch: Batch
  readonly openFiles: OpenFiles
  readonly handler: (delivery: Delivery) => Effect.Effect<unknown, E2, R2>
}

/** Like `statusOf`, but a file that cannot be examined counts as changed, because it is not known to be gone. */
const currentStatus = (file: TrackedFile) => Effect.orElseSucceed(statusOf(file), () => "changed" as const)

/** If a process has the file open for writing, leaves the file for the poller to queue again, and returns true. */
const postponeIfOpen = Effect.fnUntraced(function* (file: TrackedFile, openFiles: OpenFiles) {
  const isOpen = yield* openFiles.hasWriter(file)
  if (isOpen && !file.hasWarnedOpen)
    yield* Effect.logWarning(`${file.originalPath}: still open for writing, so left until it is closed`)
  file.hasWarnedOpen = isOpen
  if (isOpen) file.state = "waiting"
  return isOpen
})

/** How a move or deletion ended: it was done, or the file was left alone because it had changed or gone. */
type Outcome = "done" | "changed" | "gone"

/** Marks the file `stale`, so that the poller treats any file at this path as new. Logs it if it was left alone. */
const recordResult = (file: TrackedFile, outcome: Outcome) => {
  file.state = "stale"
  if (outcome === "done") return Effect.void
  return outcome === "changed"
    ? Effect.logWarning(`${file.originalPath}: changed during its delivery, so left alone`)
    : Effect.logDebug(`${file.originalPath}: went away during its delivery`)
}

/** After a failed move or deletion, postpones the action if the file is in use, or else fails with `Unreadable`. */
const recordError = Effect.fnUntraced(function* (file: TrackedFile, action: Action, cause: PlatformError) {
  const path = file.originalPath
  const verb = action === "delete" ? "delete it" : `move it to ${action.path}`
  if (cause.reason._tag !== "Busy")
    return yield* new Unreadable({ path, reason: `cannot ${verb}: ${describeError(cause)}`, cause })
  // On Windows, a program that has a file open can forbid renaming it.
  if (!file.pendingAction)
    yield* Effect.logWarning(`${path}: in use by another program, so cannot ${verb} yet`)
  file.pendingAction = action
  file.state = "waiting"
})

/**
 * Deletes or moves a file whose handler has run, by the steps in claim.ts. First the file is claimed: it is renamed
 * into a hidden claim folder. If it is to be moved, it is then published: linked or copied to its destination. Last, it
 * is unlinked from the claim folder.
 *
 * `batch` lets several files share the costly steps. It keeps empty claim folders for reuse, and it unlinks moved files
 * later, once it has flushed their destination folder to the disk.
 */
const moveOrDelete = (file: TrackedFile, source: PreparedSource, action: Action, batch: Batch) => {
  const record = Effect.matchEffect({
    onSuccess: (outcome: Outcome) => recordResult(file, outcome),
    onFailure: (cause: PlatformError) => recordError(file, action, cause)
  })
  const attempt = Effect.gen(function* () {
    const status = yield* statusOf(file)
    if (status !== "same") return status
    const claimed =
      action === "delete"
        ? yield* claimIfUnchanged(file, action, batch.spareFolders)
        : yield* claimAndPublish(file, source, action, batch)
    if (claimed === "changed" || claimed === "gone") return claimed
    const unlink = unlinkClaimed(claimed, action, batch.spareFolders)
    if (action === "delete") return yield* unlink
    // The destination now has the file. `batch` runs the unlink later, when this function has long returned, so the
    // unlink needs its own `record` to deal with an error.
    batch.pendingUnlinks.push({ folder: destinationOf(file, source, action), unlink: record(unlink) })
    return "done"
  })
  // The file or its folder can vanish at any call. The next attempt finds out what happened.
  return record(retryNotFound(attempt, REMOVE_RETRIES))
}

/**
 * Runs the handler on a file, and then takes the source's action: `source.after` if the handler succeeded, or the move
 * to `source.failedTo` if it failed. Without `failedTo`, the handler's error is passed on, and ends the run.
 *
 * The handler is not run if the file has changed since it was queued, or if it is to be moved or deleted and is still
 * open for writing. The file then goes back to `waiting`, so that the poller can queue it again.
 */
export const deliver = Effect.fnUntraced(function* <E2, R2, E, R>(
  source: PreparedSource,
  file: TrackedFile,
  { batch, handler, once, onFailure, openFiles }: DeliveryContext<E2, R2, E, R>
): Effect.fn.Return<void, Unreadable | E | E2, FileSystem | R | R2> {
  const { after, failedTo, label, root } = source
  const { pendingAction, originalPath, path, size } = file
  /** Moves or deletes the file, or notes that this is still to be done. */
  const finish = Effect.fnUntraced(function* (action: Action, handlerNanos: bigint) {
    // A writer may have opened the file while the handler ran.
    if (yield* postponeIfOpen(file, openFiles)) file.pendingAction = action
    else yield* moveOrDelete(file, source, action, batch)
    yield* batch.afterFile(handlerNanos)
  })

  // If the handler ran earlier and only the move or deletion was postponed, do just that.
  if (pendingAction) return yield* finish(pendingAction, /* handlerNanos */ 0n)

  // 1. Check that the file is ready for the handler.
  if (movesOrDeletes(source) && (yield* postponeIfOpen(file, openFiles))) return
  const status = yield* currentStatus(file)
  if (status !== "same") {
    file.state = "waiting"
    if (status === "gone") return yield* Effect.logDebug(`${originalPath}: went away before its turn`)
    // With `once` there is no later scan to pick the file up, so the user must be told.
    const log = once ? Effect.logWarning : Effect.logDebug
    return yield* log(`${originalPath}: changed before its turn, so not delivered yet`)
  }

  // 2. Run the handler, and time it, because `batch` stops batching moves if the handler is slow.
  const relativePath = relativeTo(root)(originalPath)
  const delivery = { path, relativePath, label: label ?? root, bytes: Number(size) }
  const span = { attributes: { path }, captureStackTrace: false }
  const start = yield* Clock.monotonicTimeNanos
  const exit = yield* Effect.exit(Effect.withSpan(handler(delivery), "Watch.deliver", span))
  const handlerNanos = (yield* Clock.monotonicTimeNanos) - start
  if (Exit.isSuccess(exit)) return yield* after ? finish(after, handlerNanos) : Effect.void

  // 3. The handler has failed. A defect or an interruption is not the file's fault, so it always ends the run.
  const error = Cause.findErrorOption(exit.cause)
  if (Option.isNone(error) || Cause.hasDies(exit.cause)) return yield* Effect.failCause(exit.cause)
  // If `after` is set, watchers move or delete the files that they have handled. So if the file is gone, the handler
  // probably failed only because another watcher was quicker, and the error is ignored.
  if (after && (yield* currentStatus(file)) === "gone") {
    file.state = "stale"
    return yield* Effect.logWarning(
      `${originalPath}: went away while its handler ran, so that failure does not count`
    )
  }
  if (!failedTo) return yield* Effect.failCause(exit.cause)
  if (onFailure) yield* onFailure(error.value, delivery)
  else yield* Effect.logWarning(`${originalPath}: its handler failed`, exit.cause)
  yield* finish(failedTo, handlerNanos)
})
