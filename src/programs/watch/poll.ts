/**
 * Polls one watched folder (a source), and passes on the files that have settled, that is, stopped changing. deliver.ts
 * then runs the user's handler on each, and may move or delete it. Each walk over the source is a pass. Memory use
 * depends on how many files the source holds, not on how long polling has run.
 *
 * A file's `path` and `originalPath` are usually equal. They differ if a watcher has begun to move or delete the file,
 * because it first renames `inbox/a.csv` to a hidden path such as `inbox/.treetell-claimed-…/a.csv`.
 */
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { WalkError } from "../../disk/FileError.ts"
import { join } from "../../disk/paths.ts"
import { lstat } from "../../disk/platformError.ts"
import { versionOf } from "./fileState.ts"
import { recover } from "./recovery.ts"
import { type Candidate, scan, type SkipReason } from "./scan.ts"
import { movesOrDeletes } from "./targets.ts"
import type { PreparedSource, Target, TrackedFile } from "./types.ts"

export interface PollSettings<E, R> {
  /** The pause between passes, in milliseconds. */
  readonly interval: number
  /** How long a file must stay unchanged, in milliseconds. */
  readonly settle: number
  /** Whether to stop after one pass. */
  readonly once: boolean
  /** The targets: the folders that any source moves its files to. They are not watched. */
  readonly targets: ReadonlyArray<Target>
  /** Receives the files that have settled. Polling waits for it. */
  readonly onReady: (source: PreparedSource, files: ReadonlyArray<TrackedFile>) => Effect.Effect<unknown>
  /** Runs at the end of each pass. */
  readonly afterPass: (source: PreparedSource) => Effect.Effect<unknown>
  /** Receives the error for each path that becomes unreadable. Without it, polling fails with that error. */
  readonly onError: ((error: WalkError) => Effect.Effect<void, E, R>) | undefined
}

const MAX_NAMES_IN_NOTICE = 5

const monotonicMillis = Effect.map(Clock.monotonicTimeNanos, (nanos) => Number(nanos / 1_000_000n))

/** Sleeps for the whole of `millis`. A timer can fire early, and a file would then seem not to have settled yet. */
const sleepAtLeast = Effect.fnUntraced(function* (millis: number) {
  const end = (yield* monotonicMillis) + millis
  let left = millis
  while (left > 0) {
    yield* Effect.sleep(left)
    left = end - (yield* monotonicMillis)
  }
})

/**
 * Logs the paths that this pass skipped and the previous pass did not. There is one notice for each `SkipReason`, which
 * also names the option that includes them.
 */
const reportSkipped = Effect.fnUntraced(function* (
  skipped: ReadonlyMap<string, SkipReason>,
  before: ReadonlyMap<string, SkipReason>
) {
  for (const reason of new Set(skipped.values())) {
    const paths = [...skipped.keys()].filter((path) => skipped.get(path) === reason && !before.has(path))
    if (paths.length === 0) continue
    const more = paths.splice(MAX_NAMES_IN_NOTICE)
    const names = paths.join(", ") + (more.length > 0 ? ` and ${more.length} more` : "")
    yield* Effect.logWarning(`passed over ${reason}: ${names} (taken with --all, or all: true)`)
    for (const path of more) yield* Effect.logDebug(`passed over ${reason}: ${path}`)
  }
})

/**
 * Forgets the files that this pass did not see. A file that is only unreadable for now is remembered, so that it does
 * not count as new when it becomes readable again. deliver.ts marks a file `stale` once it has been moved, deleted or
 * replaced. Such a file is forgotten even if its path is unreadable.
 */
const forgetMissingFiles = (tracked: Map<string, TrackedFile>, pass: number, unreadable: Set<string>) => {
  const folders = Array.from(unreadable, (path) => join(path, ""))
  for (const [path, file] of tracked) {
    if (file.lastSeenInPass === pass) continue
    const isUnreadable = unreadable.has(path) || folders.some((folder) => path.startsWith(folder))
    if (file.state === "stale" || !isUnreadable) tracked.delete(path)
  }
}

/**
 * Makes passes over `source` for ever, or just one with `once`. A pass has three steps:
 *
 * 1. Walk the source, and note the version of each file: its type, size, modification time and inode. Send the files
 *    that have settled to `onReady`.
 * 2. Forget the files that have gone, and log the ones that are newly skipped.
 * 3. If `settle` is shorter than `interval`, or with `once`, wait for `settle` and examine the unsettled files again.
 */
export const poll = Effect.fnUntraced(function* <E, R>(
  source: PreparedSource,
  { afterPass, interval, once, onError, onReady, settle, targets }: PollSettings<E, R>
): Effect.fn.Return<void, WalkError | E, FileSystem | R> {
  const { root } = source
  /** Every file that is known to be in the source, by path. */
  const tracked = new Map<string, TrackedFile>()
  /** The files of this pass that changed too recently, by path. */
  const unsettled = new Map<string, Candidate>()
  /** Files that have settled, and have not been sent to `onReady` yet. */
  const ready: Array<TrackedFile> = []
  let pass = 0
  // Each pass collects the paths that it could not read, and those that it skipped. It compares them with those of the
  // pass before, and reports only the new ones.
  let unreadable = new Set<string>()
  let unreadableBefore = unreadable
  let skipped = new Map<string, SkipReason>()

  const sendReady = Effect.suspend(() => (ready.length > 0 ? onReady(source, ready.splice(0)) : Effect.void))

  /** Reports an error, unless it is already known. A file that has just vanished is not an error. */
  const onUnreadable = (error: WalkError): Effect.Effect<void, WalkError | E, R> => {
    const isNew = !unreadable.has(error.path) && !unreadableBefore.has(error.path)
    unreadable.add(error.path)
    if (!isNew || error._tag === "NotFound") return Effect.void
    return onError ? onError(error) : Effect.fail(error)
  }

  /**
   * Notes the version of a file, and adds the file to `ready` if it has settled. A file's `state` is `waiting` until
   * then, `queued` afterwards, and `stale` once it has been moved or deleted. If deliver.ts has to postpone a file, it
   * sets the state back to `waiting`.
   */
  const examine = Effect.fnUntraced(function* (candidate: Candidate) {
    const { originalPath, path } = candidate
    const info = yield* Effect.catch(lstat(path), (error) => Effect.as(onUnreadable(error), undefined))
    if (info?.type !== "File") return
    if (candidate.isUnfinished(info)) return void skipped.set(originalPath, "what looks unfinished")
    const now = yield* monotonicMillis
    const version = versionOf(info)
    let file = tracked.get(path)
    // A new or changed file starts its wait from now.
    if (file?.version !== version || file.state === "stale") {
      const { dev, ino, size } = info
      file = {
        path,
        originalPath,
        version,
        dev,
        ino,
        size,
        unchangedSince: now,
        lastSeenInPass: pass,
        state: "waiting",
        // deliver.ts warns once if a file is open for writing. Remember that, so that each change brings no new
        // warning.
        hasWarnedOpen: file?.hasWarnedOpen
      }
      tracked.set(path, file)
    }
    file.lastSeenInPass = pass
    if (file.state !== "waiting") return
    if (now - file.unchangedSince < settle) return void unsettled.set(path, candidate)
    // Another watcher began to move or delete this file, and may have been killed. Taking the file over is safe even if
    // that watcher is alive. `recover` sets `pendingAction` if only the move or deletion is left to do. Otherwise the
    // delivery runs the handler again.
    if (path !== originalPath && !file.pendingAction) {
      file = { ...file, ...(yield* recover(file, source)) }
      tracked.set(file.path, file)
    }
    file.state = "queued"
    ready.push(file)
    // A file that stays in the source is sent now. Files that will be moved or deleted are sent together after the
    // walk, so that one search for processes that are still writing covers them all (see openFiles.ts).
    if (!movesOrDeletes(source)) yield* sendReady
  })

  const walk = scan<WalkError | E, FileSystem | R>(source, targets, {
    onFile: examine,
    onError: onUnreadable,
    // `inbox/x/a.csv` is moved to `done/x/a.csv`, so a killed run may have left a temporary file in `done/x`. Record
    // `inbox/x` on the first pass, so that temporaryFiles.ts knows where to look.
    onFolder: (path) => pass === 0 && source.foldersToTidy.add(path),
    onSkip: (path, reason) => skipped.set(path, reason),
    // An unreadable root is fatal only at the start. Later it may be a mount that comes back.
    onRootError: (error) => {
      if (pass === 0) return Effect.fail(error)
      unreadable.add(root)
      return unreadableBefore.has(root) ? Effect.void : Effect.logWarning(`${error.message}; trying again`)
    }
  })

  for (; ; pass++) {
    const skippedBefore = skipped
    unreadableBefore = unreadable
    unreadable = new Set()
    skipped = new Map()
    unsettled.clear()
    // The files that were found before an error are still delivered.
    yield* Effect.tapError(walk, () => sendReady)
    forgetMissingFiles(tracked, pass, unreadable)
    yield* reportSkipped(skipped, skippedBefore)
    yield* sendReady

    const recheck = once || settle < interval ? Array.from(unsettled.values()) : []
    unsettled.clear()
    if (recheck.length > 0) yield* sleepAtLeast(settle)
    yield* Effect.tapError(Effect.forEach(recheck, examine), () => sendReady)
    yield* sendReady
    yield* afterPass(source)
    if (once) break
    // The wait for files to settle counts towards the interval.
    yield* Effect.sleep(recheck.length > 0 ? interval - settle : interval)
  }
  // This is reached only with `once`.
  for (const { originalPath } of unsettled.values())
    yield* Effect.logWarning(`${originalPath}: still changing, so left for the next run`)
})
