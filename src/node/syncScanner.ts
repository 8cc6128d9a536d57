/**
 * The scanners of `TunedFileSystem`, which read the real disk with synchronous calls.
 *
 * Each batch is offered to the worker threads, if there are any. The calling thread does not sit idle while it
 * waits for them: it claims the first batch that no worker has, and reads it in short time slices.
 */
import * as Effect from "effect/Effect"
import * as Latch from "effect/Latch"
import type { PlatformError } from "effect/PlatformError"
import type { Scope } from "effect/Scope"
import {
  dropFirst,
  type JoinedPaths,
  type Page,
  type PlacedRemark,
  resultCount,
  splitPaths
} from "../text/findings.ts"
import type { Scanner, Scanners } from "../text/scanner.ts"
import { platformError } from "./calls.ts"
import { type BatchReader, type CallFailure, readSizes, readTexts } from "./syncReader.ts"
import { hasTime, sliced } from "./timeSlice.ts"
import { type OfferHandle, WorkerPool } from "./workerPool.ts"
import { MAX_UNREAD, type Task } from "./workerProtocol.ts"

/** A scan of fewer files is over before a worker has started. */
const MIN_FILES_FOR_WORKERS = 120

interface PendingBatch {
  readonly paths: JoinedPaths
  /** The pages that have been read and not yet consumed. */
  readonly pages: Array<Page<CallFailure>>
  /** Set if the batch has been offered to the workers. */
  offer?: OfferHandle | undefined
  /** Set once the calling thread has claimed the batch. */
  reader?: BatchReader
  /** Whether the last page has been read. */
  finished: boolean
  /** How much a worker has sent. If it dies, the calling thread reads the batch again and skips this much. */
  sentResults: number
  sentRemarks: number
}

const addPage = (batch: PendingBatch, page: Page<CallFailure>) => {
  batch.pages.push(page)
  batch.finished = page.last
}

/** Reads the batch on this thread, until a page is ready or the time slice is over. */
const readSome = (batch: PendingBatch) => {
  do {
    const page = batch.reader?.next().value
    if (!page) continue
    const results = Math.min(batch.sentResults, resultCount(page))
    const remarks = Math.min(batch.sentRemarks, page.remarks.length)
    batch.sentResults -= results
    batch.sentRemarks -= remarks
    return addPage(batch, dropFirst(page, results, remarks))
  } while (hasTime())
}

const release = ({ offer, reader }: PendingBatch) => {
  offer?.withdraw()
  reader?.return()
}

/** Converts each `CallFailure` in the page to a `PlatformError`. */
const withPlatformErrors = (page: Page<CallFailure>, joined: JoinedPaths): Page<PlatformError> => {
  let paths: ReadonlyArray<string> | undefined
  const remarks = page.remarks.map(({ after, file, remark }): PlacedRemark<PlatformError> => {
    if (remark._tag !== "Failed") return { after, file, remark }
    const error = Object.assign(new Error(), remark.cause)
    const cause = platformError(error.syscall ?? "open", (paths ??= splitPaths(joined))[file] ?? "", error)
    return { after, file, remark: { _tag: "Failed", cause } }
  })
  return { ...page, remarks }
}

/** `task` describes the work to a worker, and `startReading` does the same work on this thread. */
const makeScanner: (
  task: Task,
  startReading: (paths: JoinedPaths) => BatchReader
) => Effect.Effect<Scanner, never, Scope> = Effect.fnUntraced(function* (task, startReading) {
  const pool = yield* WorkerPool
  // Opens when a worker sends a page or dies.
  const workerEvent = Latch.makeUnsafe()
  const batches: Array<PendingBatch> = []
  let filesSeen = 0
  yield* Effect.addFinalizer(() => Effect.sync(() => batches.forEach(release)))

  /**
   * The first unfinished batch that this thread owns or can claim. If that batch has too many unread pages, the
   * thread waits instead of claiming another, so that it never has more than one file open.
   */
  const batchToRead = () => {
    for (const batch of batches) {
      if (batch.finished) continue
      if (!batch.reader && (batch.offer?.claim() ?? true)) batch.reader = startReading(batch.paths)
      if (batch.reader) return batch.pages.length < MAX_UNREAD ? batch : undefined
    }
    return undefined
  }

  const nextPage = (oldest: PendingBatch): Effect.Effect<Page<PlatformError>> =>
    sliced(() => {
      const page = oldest.pages.shift()
      if (page) {
        if (page.last) batches.splice(0, 1).forEach(release)
        else oldest.offer?.acknowledge()
        return Effect.succeed(withPlatformErrors(page, oldest.paths))
      }
      const batch = batchToRead()
      if (batch) readSome(batch)
      else workerEvent.closeUnsafe()
      return batch ? nextPage(oldest) : Effect.andThen(workerEvent.await, nextPage(oldest))
    })

  const offerToWorkers = (batch: PendingBatch) =>
    pool?.offer(task, batch.paths, {
      onPage: (page) => {
        batch.sentResults += resultCount(page)
        batch.sentRemarks += page.remarks.length
        addPage(batch, page)
        workerEvent.openUnsafe()
      },
      onWorkerExit: () => {
        batch.offer = undefined
        workerEvent.openUnsafe()
      }
    })

  const submit = (paths: JoinedPaths) => {
    const batch: PendingBatch = { paths, pages: [], finished: false, sentResults: 0, sentRemarks: 0 }
    batches.push(batch)
    if (filesSeen < MIN_FILES_FOR_WORKERS) filesSeen += splitPaths(paths).length
    if (filesSeen >= MIN_FILES_FOR_WORKERS && paths !== "") batch.offer = offerToWorkers(batch)
    return nextPage(batch)
  }

  return {
    maxBatchSize: 256,
    maxPendingBatches: pool ? 24 : 1,
    submit: (paths: JoinedPaths) => Effect.sync(() => submit(paths))
  }
})

export const syncScanners: Scanners = {
  texts: (config) => {
    const { binaryAsText, encoding, job } = config
    const task = { spec: job.spec, encoding: encoding?.name, binaryAsText }
    return makeScanner(task, (paths) => readTexts(paths, config))
  },
  sizes: makeScanner("sizes", readSizes)
}
