/**
 * Speeds up moving or deleting many files in a row. A batch checks each destination folder only once, flushes it to the
 * disk only once, and reuses each emptied claim folder for a later file.
 *
 * A move has three parts (see claim.ts):
 *
 * 1. Claim: rename the file into a hidden folder of its own, the claim folder, where nothing else can replace it.
 * 2. Publish: hard-link or copy the file into its destination folder.
 * 3. Commit: flush the destination folder, and unlink the file from the claim folder.
 *
 * A deletion only claims and unlinks the file, so it gains just the reuse of claim folders. In a move, the first two
 * parts happen as soon as the file's handler (the user's callback) returns. The commit is done later, for the whole
 * batch at once. If the process is killed first, the next run finishes the move and skips the handler.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Latch from "effect/Latch"
import * as Semaphore from "effect/Semaphore"
import type { Unreadable } from "../../disk/FileError.ts"
import { type ClaimFolder, removeIfEmpty } from "./claim.ts"

type Work = Effect.Effect<void, Unreadable, FileSystem>

export interface Batch {
  /** Empty claim folders, ready for reuse. */
  readonly spareFolders: Array<ClaimFolder>
  /**
   * The pairs of folders between which a file has been hard-linked since the last commit. The link shows that the
   * destination exists and accepts links, so move.ts need not check that for the next file. Each commit forgets the
   * pairs, in case the folders have changed. Each pair is stored as the string `from\0to`.
   */
  readonly linkedRoutes: Set<string>
  /**
   * Published files. `unlink` removes the file from its claim folder, and runs after the destination `folder` has been
   * flushed.
   */
  readonly pendingUnlinks: Array<{ readonly folder: string; readonly unlink: Work }>
  /** Call this after each file, with the time that its handler took. It commits now, or schedules a commit. */
  readonly afterFile: (handlerNanos: bigint) => Work
  /** Finishes every move, and removes the spare claim folders. The batch can be used again afterwards. */
  readonly finish: Work
}

/** Once `pendingUnlinks` holds this many files, `afterFile` runs the commit itself, which holds up the next file. */
const MAX_FILES = 256
/** How long a background commit waits for more files to join it. */
const COMMIT_DELAY_MILLIS = 15

/**
 * Batching gains little if the handler is slow. A call of the handler is slow if it takes over a millisecond. Batching
 * is off until the first quick call, and this many slow calls in a row turn it off again. (One slow call is not enough,
 * because a busy system can delay a few quick ones.) While batching is off, each move is finished before the next file
 * is handled.
 */
const SLOW_STREAK = 16
const SLOW_HANDLER_NANOS = 1_000_000n

/** Flushes a folder to the disk. Errors are ignored, because not every system can flush a folder. */
const flush = (folder: string) =>
  Effect.ignore(Effect.scoped(FileSystem.use((fs) => Effect.flatMap(fs.open(folder), (file) => file.sync))))

/** Makes a batch, and forks a child fiber that commits it in the background. */
export const make: Effect.Effect<Batch, never, FileSystem> = Effect.gen(function* () {
  const spareFolders: Batch["spareFolders"] = []
  const linkedRoutes = new Set<string>()
  const pendingUnlinks: Batch["pendingUnlinks"] = []
  const lock = yield* Semaphore.make(1)
  const hasWork = yield* Latch.make()
  // Starting at the limit means that batching is off.
  let slowStreak = SLOW_STREAK

  /** Flushes the destination folders of the files published so far, and then unlinks the claimed files. */
  const commit = Effect.gen(function* () {
    yield* hasWork.close
    linkedRoutes.clear()
    const files = pendingUnlinks.slice()
    yield* Effect.forEach(new Set(files.map(({ folder }) => folder)), flush, { concurrency: 4 })
    // A file whose unlink fails stays in `pendingUnlinks`. The background fiber ignores the error, but the next commit
    // tries again and can report it.
    for (const { unlink } of files) {
      yield* unlink
      pendingUnlinks.shift()
    }
  }).pipe(lock.withPermits(1), Effect.uninterruptible)

  const removeSpares = Effect.suspend(() =>
    Effect.forEach(spareFolders.splice(0), ({ path }) => removeIfEmpty(path))
  )
  const finish = Effect.ensuring(commit, removeSpares)

  // Commits run in the background, so files are still handled during a flush, and a slow handler does not delay the
  // removal of earlier files.
  yield* hasWork.await.pipe(
    Effect.andThen(Effect.delay(Effect.ignore(commit), COMMIT_DELAY_MILLIS)),
    Effect.forever,
    Effect.forkChild
  )

  const afterFile = (handlerNanos: bigint) => {
    slowStreak = handlerNanos > SLOW_HANDLER_NANOS ? slowStreak + 1 : 0
    if (slowStreak >= SLOW_STREAK) return finish
    return pendingUnlinks.length >= MAX_FILES ? commit : Effect.asVoid(hasWork.open)
  }

  return { spareFolders, linkedRoutes, pendingUnlinks, afterFile, finish }
})
