/**
 * How `TunedFileSystem` reads many files at once, for programs such as `Find`. It uses synchronous calls.
 *
 * The files are submitted in lists, called batches. A batch's output comes back a limited amount at a time, in pages.
 * A page has results, such as matching lines, and diagnostics, which are warnings or errors about a file.
 *
 * Each batch is offered to the worker threads, if there are any. The calling thread, which runs the program, reads too.
 * It claims the first batch that no worker has claimed, and reads it for a few milliseconds at a time, so that the
 * event loop still runs.
 */
import * as Effect from "effect/Effect"
import * as Latch from "effect/Latch"
import type { PlatformError } from "effect/PlatformError"
import * as Pages from "../text/resultPages.ts"
import type { MakeScanner, Work } from "../text/scanner.ts"
import { platformError } from "./calls.ts"
import { type BatchReader, type CallFailure, readBatch } from "./syncReader.ts"
import { hasTime, inTimeSlice } from "./timeSlice.ts"
import { type OfferHandle, WorkerPool } from "./workerPool.ts"
import { MAX_QUEUED, type Task } from "./workerProtocol.ts"

/** A scan of fewer files than this would end before a worker has started. */
const MIN_FILES_FOR_WORKERS = 120

/** A batch that has been submitted, and whose last page has not been consumed yet. */
interface PendingBatch {
  readonly paths: Pages.JoinedPaths
  /** The pages that have been read and not yet consumed. */
  readonly pages: Array<Pages.ResultPage<CallFailure>>
  /** Set if the batch has been offered to the workers. */
  offer?: OfferHandle | undefined
  /** Set once the calling thread has claimed the batch. */
  reader?: BatchReader
  /**
   * Counts the pages that a worker has sent. If the worker dies, the calling thread reads the batch again from the
   * start, and discards that many pages because they are repeats.
   */
  pagesFromWorker: number
}

/** Reads the batch on this thread, until a page is ready or it is time to let the event loop run. */
const readSome = (batch: PendingBatch) => {
  do {
    // Each call of `next` makes one read, which may not complete a page.
    const page = batch.reader?.next().value
    if (!page) continue
    // If a worker died on this batch, skip the pages that it had sent. Never skip the last page, which tells the
    // consumer that the batch has ended.
    if (batch.pagesFromWorker === 0 || page.last) return void batch.pages.push(page)
    batch.pagesFromWorker--
  } while (hasTime())
}

/** Claims a batch for this thread, unless a worker has it. A batch that is not on offer to the workers is free. */
const tryClaim = ({ offer }: PendingBatch) => offer === undefined || offer.claim()

/** Stops whichever thread is reading the batch, which then closes its file. */
const release = ({ offer, reader }: PendingBatch) => {
  offer?.withdraw()
  reader?.return()
}

/** Converts a diagnostic's `CallFailure`, if it has one, to a `PlatformError`. */
const withPlatformError = (
  diagnostic: Pages.PlacedDiagnostic<CallFailure>
): Pages.PlacedDiagnostic<PlatformError> => {
  if (diagnostic._tag !== "Failed") return diagnostic
  const error = Object.assign(new Error(), diagnostic.cause)
  return { ...diagnostic, cause: platformError(error.syscall ?? "open", error.path, error) }
}

/** Converts `work`, which says what to do with each file, to plain data that can be sent to a worker. */
const taskFor = (work: Work): Task =>
  work === "sizes"
    ? work
    : { spec: work.job.spec, encoding: work.encoding?.name, binaryAsText: work.binaryAsText }

/** Creates a scanner that reads with `node:fs`, on this thread and on any workers. */
export const makeSyncScanner: MakeScanner = Effect.fnUntraced(function* (work) {
  // `undefined` unless `WorkerScanner.layer` is provided.
  const pool = yield* WorkerPool
  // Wakes this thread when a worker sends a page or dies.
  const workerEvent = Latch.makeUnsafe()
  // Oldest first.
  const batches: Array<PendingBatch> = []
  let filesSeen = 0
  yield* Effect.addFinalizer(() => Effect.sync(() => batches.forEach(release)))

  /**
   * Returns the batch that this thread is reading. If the thread has none, it claims the first unclaimed batch.
   *
   * Returns `undefined` if there is nothing to claim, or if the thread's batch is paused because `MAX_QUEUED` of its
   * pages have not been consumed. The thread claims no other batch meanwhile, because a paused one keeps its file open.
   */
  const batchToRead = () => {
    for (const batch of batches) {
      // Skip a batch whose last page has been read.
      if (batch.pages.at(-1)?.last) continue
      if (!batch.reader && tryClaim(batch)) batch.reader = readBatch(batch.paths, work)
      if (batch.reader) return batch.pages.length < MAX_QUEUED ? batch : undefined
    }
    return undefined
  }

  /**
   * Returns the next page of the oldest batch. Until that page is ready, this thread reads whichever batch it can, or
   * else waits for a worker.
   */
  const nextPage = (oldest: PendingBatch): Effect.Effect<Pages.ResultPage<PlatformError>> =>
    inTimeSlice(() => {
      const page = oldest.pages.shift()
      if (page) {
        // After the last page, remove the batch. After any other page, tell the worker that it may send one more.
        if (page.last) batches.splice(0, 1).forEach(release)
        else oldest.offer?.acknowledge()
        return Effect.succeed({ ...page, diagnostics: page.diagnostics.map(withPlatformError) })
      }
      const batch = batchToRead()
      if (batch) {
        readSome(batch)
        return nextPage(oldest)
      }
      workerEvent.closeUnsafe()
      return Effect.andThen(workerEvent.await, nextPage(oldest))
    })

  const offerToWorkers = (batch: PendingBatch) =>
    pool?.offer(taskFor(work), batch.paths, {
      onPage: (page) => {
        batch.pagesFromWorker++
        batch.pages.push(page)
        workerEvent.openUnsafe()
      },
      onWorkerExit: () => {
        batch.offer = undefined
        workerEvent.openUnsafe()
      }
    })

  /**
   * Queues a batch, and returns the effect that fetches its next page. The caller runs that effect once for each page,
   * and only after it has taken all the pages of earlier batches. So by then this batch is the oldest.
   */
  const submit = (paths: Pages.JoinedPaths) => {
    const batch: PendingBatch = { paths, pages: [], pagesFromWorker: 0 }
    batches.push(batch)
    if (filesSeen < MIN_FILES_FOR_WORKERS) filesSeen += Pages.splitPaths(paths).length
    // An empty batch is not worth a message to the workers.
    if (filesSeen >= MIN_FILES_FOR_WORKERS && paths !== "") batch.offer = offerToWorkers(batch)
    return nextPage(batch)
  }

  return {
    maxBatchSize: 256,
    // Workers need a queue of batches to stay busy. Without workers, one batch at a time is enough.
    maxPendingBatches: pool ? 24 : 1,
    submit: (paths: Pages.JoinedPaths) => Effect.sync(() => submit(paths))
  }
})
