/** Delivers one file: runs its handler, and then deletes or moves it. */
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
import { release, take } from "./claim.ts"
import { destinationOf, move } from "./move.ts"
import type { OpenFiles } from "./openFiles.ts"
import { removesFiles } from "./targets.ts"
import type { Action, Delivery, Options, PreparedSource, TrackedFile } from "./types.ts"
import { type FileStatus, retryWhileGone, statusOf } from "./version.ts"

interface DeliveryContext<E2, R2, E, R> extends Pick<Options<E, R, E2>, "once" | "onFailure"> {
  readonly batch: Batch
  readonly openFiles: OpenFiles
  readonly handler: (delivery: Delivery) => Effect.Effect<unknown, E2, R2>
}

/** A file that cannot be examined counts as changed, because it is not known to be gone. */
const currentStatus = (file: TrackedFile) => Effect.orElseSucceed(statusOf(file), () => "changed" as const)

/** If a process has the file open for writing, leaves it for a later pass and returns true. */
const postponeIfOpen = Effect.fnUntraced(function* (file: TrackedFile, openFiles: OpenFiles) {
  const isOpen = yield* openFiles.hasWriter(file)
  if (isOpen && !file.isReportedOpen)
    yield* Effect.logWarning(`${file.original}: still open for writing, so left until it is closed`)
  file.isReportedOpen = isOpen
  if (isOpen) file.state = "waiting"
  return isOpen
})

const recordResult = (file: TrackedFile, status: FileStatus) => {
  file.state = "removed"
  if (status === "same") return Effect.void
  return status === "changed"
    ? Effect.logWarning(`${file.original}: changed during its delivery, so left alone`)
    : Effect.logDebug(`${file.original}: went away during its delivery`)
}

const recordError = Effect.fnUntraced(function* (file: TrackedFile, action: Action, cause: PlatformError) {
  const path = file.original
  const verb = action === "delete" ? "delete it" : `move it to ${action.path}`
  if (cause.reason._tag !== "Busy")
    return yield* new Unreadable({ path, reason: `cannot ${verb}: ${describeError(cause)}`, cause })
  // On Windows, a program that has a file open can forbid renaming it.
  if (!file.due) yield* Effect.logWarning(`${path}: in use by another program, so cannot ${verb} yet`)
  file.due = action
  file.state = "waiting"
})

/** Deletes or moves a file whose handler has run. */
const remove = (file: TrackedFile, source: PreparedSource, action: Action, batch: Batch) => {
  const record = Effect.matchEffect({
    onSuccess: (status: FileStatus) => recordResult(file, status),
    onFailure: (cause: PlatformError) => recordError(file, action, cause)
  })
  const attempt = Effect.gen(function* () {
    const status = yield* statusOf(file)
    if (status !== "same") return status
    const claimed = yield* action === "delete"
      ? take(file, action, batch.spares)
      : move(file, source, action, batch)
    if (typeof claimed === "string") return claimed
    const lastStep = release(claimed, action, batch.spares)
    if (action === "delete") return yield* lastStep
    batch.published.push({ folder: destinationOf(file, source, action), release: record(lastStep) })
    return status
  })
  // The file or its folder can vanish at any call. The next attempt finds out what happened.
  return record(retryWhileGone(attempt, 3))
}

export const deliver = Effect.fnUntraced(function* <E2, R2, E, R>(
  source: PreparedSource,
  file: TrackedFile,
  { batch, handler, once, onFailure, openFiles }: DeliveryContext<E2, R2, E, R>
): Effect.fn.Return<void, Unreadable | E | E2, FileSystem | R | R2> {
  const { after, failedTo, label, root } = source
  const { due, original, path, size } = file
  const finish = Effect.fnUntraced(function* (action: Action, handlerNanos: bigint) {
    // A writer may have opened the file while the handler ran.
    if (yield* postponeIfOpen(file, openFiles)) file.due = action
    else yield* remove(file, source, action, batch)
    yield* batch.afterFile(handlerNanos)
  })
  if (due) return yield* finish(due, 0n)
  if (removesFiles(source) && (yield* postponeIfOpen(file, openFiles))) return

  const status = yield* currentStatus(file)
  if (status !== "same") {
    file.state = "waiting"
    if (status === "gone") return yield* Effect.logDebug(`${original}: went away before its turn`)
    const log = once ? Effect.logWarning : Effect.logDebug
    return yield* log(`${original}: changed before its turn, so not delivered yet`)
  }

  const delivery = {
    path,
    relativePath: relativeTo(root)(original),
    label: label ?? root,
    bytes: Number(size)
  }
  const span = { attributes: { path }, captureStackTrace: false }
  const start = yield* Clock.monotonicTimeNanos
  const exit = yield* Effect.exit(Effect.withSpan(handler(delivery), "Watch.deliver", span))
  const handlerNanos = (yield* Clock.monotonicTimeNanos) - start
  if (Exit.isSuccess(exit)) return yield* after ? finish(after, handlerNanos) : Effect.void
  const error = Cause.findErrorOption(exit.cause)
  if (Option.isNone(error) || Cause.hasDies(exit.cause)) return yield* Effect.failCause(exit.cause)

  // With `after`, a missing file means that another watcher took it, so the failure does not count. Without `after`,
  // the handler itself may have removed the file.
  if (after && (yield* currentStatus(file)) === "gone") {
    file.state = "removed"
    return yield* Effect.logWarning(
      `${original}: went away while its handler ran, so that failure does not count`
    )
  }
  if (!failedTo) return yield* Effect.failCause(exit.cause)
  yield* onFailure
    ? onFailure(error.value, delivery)
    : Effect.logWarning(`${original}: its handler failed`, exit.cause)
  yield* finish(failedTo, handlerNanos)
})
