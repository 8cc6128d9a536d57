/**
 * Polls one source, and passes on the files that have settled. Memory use depends on how many files the source holds,
 * not on how long polling has run.
 */
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { type File, FileSystem } from "effect/FileSystem"
import type { WalkError } from "../../disk/FileError.ts"
import { join } from "../../disk/paths.ts"
import { toWalkError } from "../../disk/platformError.ts"
import { recover } from "./recovery.ts"
import { type Candidate, scan, type SkipReason } from "./scan.ts"
import { removesFiles } from "./targets.ts"
import type { PreparedSource, Target, TrackedFile } from "./types.ts"
import { versionOf } from "./version.ts"

export interface PollSettings<E, R> {
  readonly interval: number
  readonly settle: number
  readonly once: boolean
  /** The targets of all sources. They are not watched. */
  readonly targets: ReadonlyArray<Target>
  readonly onReady: (files: ReadonlyArray<TrackedFile>) => Effect.Effect<unknown>
  readonly afterPass: Effect.Effect<unknown>
  readonly onError: (error: WalkError) => Effect.Effect<void, E, R>
}

const MAX_NAMES_IN_NOTICE = 5

const monotonicMillis = Effect.map(Clock.monotonicTimeNanos, (nanos) => Number(nanos / 1_000_000n))

/** Sleeps again if the timer fires early. */
const sleepAtLeast = Effect.fnUntraced(function* (millis: number) {
  const end = (yield* monotonicMillis) + millis
  for (let left = millis; left > 0; left = end - (yield* monotonicMillis)) yield* Effect.sleep(left)
})

/** Logs one notice for each reason, with the paths that were not already skipped in the pass before. */
const reportSkipped = Effect.fnUntraced(function* (
  skipped: ReadonlyMap<string, SkipReason>,
  before: ReadonlyMap<string, SkipReason>
) {
  for (const reason of new Set(skipped.values())) {
    const paths = Array.from(skipped.keys()).filter(
      (path) => skipped.get(path) === reason && !before.has(path)
    )
    if (paths.length === 0) continue
    const more = paths.splice(MAX_NAMES_IN_NOTICE)
    const names = paths.join(", ") + (more.length > 0 ? ` and ${more.length} more` : "")
    yield* Effect.logWarning(`passed over ${reason}: ${names} (taken with --all, or all: true)`)
    for (const path of more) yield* Effect.logDebug(`passed over ${reason}: ${path}`)
  }
})

export const poll = <E, R>(
  source: PreparedSource,
  { afterPass, interval, once, onError, onReady, settle, targets }: PollSettings<E, R>
): Effect.Effect<void, WalkError | E, FileSystem | R> =>
  Effect.gen(function* () {
    const { root } = source
    const fs = yield* FileSystem
    const tracked = new Map<string, TrackedFile>()
    const unsettled = new Map<string, Candidate>()
    const ready: Array<TrackedFile> = []
    let pass = 0
    let unreadable = new Set<string>()
    let unreadableBefore = unreadable
    let skipped = new Map<string, SkipReason>()

    const sendReady = Effect.suspend(() => (ready.length > 0 ? onReady(ready.splice(0)) : Effect.void))

    // An error is reported only in the first pass that meets it. A file that has just vanished is not an error.
    const onUnreadable = (error: WalkError) => {
      const isNew = !unreadable.has(error.path) && !unreadableBefore.has(error.path)
      unreadable.add(error.path)
      return isNew && error._tag !== "NotFound" ? onError(error) : Effect.void
    }

    const track = Effect.fnUntraced(function* (candidate: Candidate, info: File.Info) {
      const { original, path } = candidate
      if (info.type !== "File") return
      if (candidate.isUnfinished(info)) return void skipped.set(original, "what looks unfinished")
      const now = yield* monotonicMillis
      const version = versionOf(info)
      let file = tracked.get(path)
      if (file?.version !== version || file.state === "removed") {
        const { dev, ino, size } = info
        const isReportedOpen = file?.isReportedOpen
        file = { path, original, version, dev, ino, size, since: now, pass, state: "waiting", isReportedOpen }
        tracked.set(path, file)
      }
      file.pass = pass
      if (file.state !== "waiting") return
      if (now - file.since < settle) return void unsettled.set(path, candidate)
      if (path !== original && !file.due) {
        file = { ...file, ...(yield* recover(file, [source.after, source.failedTo])) }
        tracked.set(file.path, file)
      }
      file.state = "queued"
      ready.push(file)
      // Files that will be moved or deleted are passed on together, so that one search for writers serves them all.
      if (!removesFiles(source)) yield* sendReady
    })

    const examine = (candidate: Candidate) =>
      Effect.matchEffect(fs.lstat(candidate.path), {
        onFailure: (error) => onUnreadable(toWalkError(candidate.path, error)),
        onSuccess: (info) => track(candidate, info)
      })

    const walk = scan<WalkError | E, FileSystem | R>(source, targets, {
      file: examine,
      unreadable: onUnreadable,
      folder: (path) => pass === 0 && source.foldersToTidy.add(path),
      skip: (path, reason) => skipped.set(path, reason),
      // An unreadable root is fatal only at the start. Later it may be a mount that comes back.
      unreadableRoot: (error) => {
        if (pass === 0) return Effect.fail(error)
        unreadable.add(root)
        return unreadableBefore.has(root) ? Effect.void : Effect.logWarning(`${error.message}; trying again`)
      }
    })

    /**
     * Forgets the files that this pass did not see. A file that is only unreadable for now is remembered, because it
     * would otherwise be delivered again when it becomes readable.
     */
    const forgetMissingFiles = () => {
      const folders = Array.from(unreadable, (path) => join(path, ""))
      for (const [path, file] of tracked) {
        const isUnreadable = () => unreadable.has(path) || folders.some((folder) => path.startsWith(folder))
        if (file.pass !== pass && (file.state === "removed" || !isUnreadable())) tracked.delete(path)
      }
    }

    for (; ; pass++) {
      const skippedBefore = skipped
      unreadableBefore = unreadable
      unreadable = new Set()
      skipped = new Map()
      unsettled.clear()
      // The files that were found before an error are still delivered.
      yield* Effect.tapError(walk, () => sendReady)
      forgetMissingFiles()
      yield* reportSkipped(skipped, skippedBefore)
      yield* sendReady

      // Files that have not settled are examined again once the settle time has passed, without another walk.
      const recheck = once || settle < interval ? Array.from(unsettled.values()) : []
      unsettled.clear()
      if (recheck.length > 0) yield* sleepAtLeast(settle)
      yield* Effect.tapError(Effect.forEach(recheck, examine), () => sendReady)
      yield* sendReady
      yield* afterPass
      if (once) break
      yield* Effect.sleep(recheck.length > 0 ? interval - settle : interval)
    }
    for (const { original } of unsettled.values())
      yield* Effect.logWarning(`${original}: still changing, so left for the next run`)
  })
