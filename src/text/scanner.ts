/**
 * A scanner reads lists of files, called batches, and returns the results: matching lines, for example, or file
 * sizes. A batch can have very many results, so they are returned a limited number at a time, in result pages.
 * `files.ts` creates the batches and consumes the pages.
 *
 * This file has the default scanners, which work on any `FileSystem` and use one fiber for each batch.
 * `TunedFileSystem` replaces them with faster ones by calling `registerFastScanners`.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Queue from "effect/Queue"
import type { Scope } from "effect/Scope"
import type { PortableJob } from "./job.ts"
import { CHUNK_BYTES } from "./prefilter.ts"
import { type JoinedPaths, ResultCollector, type ResultPage, splitPaths } from "./resultPages.ts"
import { Scan, type ScanConfig } from "./scan.ts"
import { HEAD_BYTES } from "./sniff.ts"

/** Reads batches of files. Several batches can be in progress at once. */
export interface Scanner {
  /** The maximum number of files in one batch. */
  readonly maxBatchSize: number
  /** The maximum number of batches in progress at once. */
  readonly maxPendingBatches: number
  /**
   * Starts to scan a batch, and returns an effect. Each run of that effect returns the batch's next result page.
   * Consume the batches in the order of submission, each up to its last page.
   */
  readonly submit: (paths: JoinedPaths) => Effect.Effect<Effect.Effect<ResultPage<PlatformError>>>
}

/** Creates a scanner for each kind of work. Closing the scope stops the scanner. */
export interface Scanners {
  /** Runs `config.job`, such as a search, on the text of each file. */
  readonly texts: (config: ScanConfig<PortableJob>) => Effect.Effect<Scanner, never, Scope>
  /** Produces one result for each file: its size. */
  readonly sizes: Effect.Effect<Scanner, never, Scope>
}

/** Scans one file, and adds its results to `collector`. It must run `sendPage` whenever a result page is ready. */
type ScanFile = (
  path: string,
  collector: ResultCollector<PlatformError>,
  sendPage: Effect.Effect<unknown>
) => Effect.Effect<void, PlatformError>

/** Creates a scanner that forks a fiber for each batch. The fiber scans the files one after another. */
const fiberScanner = (scanFile: ScanFile): Effect.Effect<Scanner, never, Scope> =>
  Effect.map(Effect.scope, (scope) => ({
    maxBatchSize: 32,
    maxPendingBatches: 16,
    submit: Effect.fnUntraced(function* (paths: JoinedPaths) {
      const pages = yield* Queue.bounded<ResultPage<PlatformError>>(0)
      const collector = new ResultCollector<PlatformError>()
      // The queue has no capacity, so the fiber waits here until the consumer takes the page.
      const sendPage = Effect.suspend(() => Queue.offer(pages, collector.takePage({ last: false })))
      const recordFailure = (cause: PlatformError) =>
        Effect.sync(() => collector.addDiagnostic({ _tag: "Failed", cause }))
      const scanBatch = Effect.gen(function* () {
        for (const path of splitPaths(paths)) {
          yield* Effect.catch(scanFile(path, collector, sendPage), recordFailure)
          collector.finishFile()
        }
        yield* Queue.offer(pages, collector.takePage({ last: true }))
      })
      // A defect reaches the consumer through the queue.
      const scanOrFailQueue = Effect.catchCause(scanBatch, (cause) => Queue.failCause(pages, cause))
      return yield* Effect.as(Effect.forkIn(scanOrFailQueue, scope), Queue.take(pages))
    })
  }))

/** The scanners that read through the `open` and `stat` of `fs`. */
const defaultScanners = (fs: FileSystem): Scanners => ({
  texts: (config) => {
    // The buffers of finished files, for later files to reuse.
    const freeBuffers: Array<Uint8Array> = []
    return fiberScanner(
      Effect.fnUntraced(function* (path, collector, sendPage) {
        const file = yield* fs.open(path)
        const scan = new Scan(config, collector)
        // A job that usually needs only the first bytes of a file gets a small buffer.
        const buffer =
          freeBuffers.pop() ?? new Uint8Array(config.job.fromFirstBytes ? HEAD_BYTES : CHUNK_BYTES)
        while (!scan.done) {
          const length = yield* file.read(buffer)
          scan.push(buffer.subarray(0, length), /* last */ length === 0)
          collector.countBytesRead(length)
          if (collector.isPageReady) yield* sendPage
        }
        freeBuffers.push(buffer)
      }, Effect.scoped)
    )
  },
  sizes: fiberScanner((path, collector) =>
    Effect.map(fs.stat(path), ({ size }) => collector.addResult(Number(size)))
  )
})

/** The registered scanners of each `FileSystem`, with the `open` and `stat` that it had at the time. */
const fastScanners = new WeakMap<FileSystem, Scanners & Pick<FileSystem, "open" | "stat">>()

/**
 * Registers faster scanners for `fs`, and returns `fs`. They read the real disk directly, without calling `fs`.
 *
 * They are used only for this exact object, and only while its `open` and `stat` are unchanged. A layer that wraps
 * `fs`, for example to deny or count calls, therefore gets the default scanners and sees every call.
 */
export const registerFastScanners = (fs: FileSystem, scanners: Scanners): FileSystem => {
  fastScanners.set(fs, { ...scanners, open: fs.open, stat: fs.stat })
  return fs
}

/** Returns the fast scanners registered for `fs`, or else the default ones. */
export const scannersFor = (fs: FileSystem): Scanners => {
  const fast = fastScanners.get(fs)
  return fast?.open === fs.open && fast.stat === fs.stat ? fast : defaultScanners(fs)
}
