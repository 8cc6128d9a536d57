/**
 * A scanner reads lists of files, called batches, and returns the results: matching lines, for example, or file
 * sizes. A batch can have very many results, so they are returned a limited number at a time, in result pages.
 * `files.ts` creates the batches and consumes the pages.
 *
 * This file has the default scanner, which works on any `FileSystem` and uses one fiber for each batch.
 * `TunedFileSystem` replaces it with a faster one by calling `registerFastScanner`.
 */
import * as Effect from "effect/Effect"
import type { File, FileSystem } from "effect/FileSystem"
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
   * The outer effect starts to scan a batch. Each run of the inner effect returns the batch's next result page.
   * Take all the pages of one batch before those of the next, in the order in which the batches were submitted.
   */
  readonly submit: (paths: JoinedPaths) => Effect.Effect<Effect.Effect<ResultPage<PlatformError>>>
}

/** What a scanner does with each file: run a job, such as a search, on its text, or produce its size as one result. */
export type Work = ScanConfig<PortableJob> | "sizes"

/** Creates a scanner. Closing the scope stops it. */
export type MakeScanner = (work: Work) => Effect.Effect<Scanner, never, Scope>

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
      // `nextPage` is returned without being run. The caller runs it once for each page.
      const nextPage = Queue.take(pages)
      return yield* Effect.as(Effect.forkIn(scanOrFailQueue, scope), nextPage)
    })
  }))

/**
 * Reads until `buffer` is full or the file ends, and returns the number of bytes read. Most files are then examined in
 * one piece, which is fastest.
 */
const fill = (file: File, buffer: Uint8Array, filled = 0): Effect.Effect<number, PlatformError> =>
  Effect.flatMap(file.read(filled === 0 ? buffer : buffer.subarray(filled)), (length) =>
    length === 0 || filled + length === buffer.length
      ? Effect.succeed(filled + length)
      : fill(file, buffer, filled + length)
  )

/** Returns a `ScanFile` that reads through `fs.open`, and runs `config.job` on the text. */
const textReader = (fs: FileSystem, config: ScanConfig): ScanFile => {
  // A job that usually needs only the first bytes of a file gets a small buffer.
  const bufferBytes = config.job.fromFirstBytes ? HEAD_BYTES : CHUNK_BYTES
  // The buffers of finished files, for later files to reuse.
  const freeBuffers: Array<Uint8Array> = []
  return Effect.fnUntraced(function* (path, collector, sendPage) {
    const file = yield* fs.open(path)
    // A `Scan` decodes one file's bytes chunk by chunk, runs the job on the text, and adds the results to `collector`.
    const scan = new Scan(config, collector)
    const buffer = freeBuffers.pop() ?? new Uint8Array(bufferBytes)
    while (!scan.done) {
      const length = yield* fill(file, buffer)
      scan.push(buffer.subarray(0, length), /* last */ length < buffer.length)
      collector.countBytesRead(length)
      if (collector.isPageReady) yield* sendPage
    }
    freeBuffers.push(buffer)
  }, Effect.scoped)
}

/** Maps a `FileSystem` to its faster scanner. `open` and `stat` are saved to detect whether they are replaced later. */
const fastScanners = new WeakMap<FileSystem, { make: MakeScanner } & Pick<FileSystem, "open" | "stat">>()

/**
 * Registers a faster scanner for `fs`, and returns `fs`. That scanner reads the real disk, without calling `fs`.
 *
 * It is used only for this exact object, and only while its `open` and `stat` are unchanged. A layer that wraps `fs`,
 * for example to deny or count calls, therefore gets the default scanner and sees every call.
 */
export const registerFastScanner = (fs: FileSystem, make: MakeScanner): FileSystem => {
  fastScanners.set(fs, { make, open: fs.open, stat: fs.stat })
  return fs
}

/** Creates the fast scanner that is registered for `fs`, or else the default one. */
export const makeScanner = (fs: FileSystem, work: Work): Effect.Effect<Scanner, never, Scope> => {
  const fast = fastScanners.get(fs)
  if (fast?.open === fs.open && fast.stat === fs.stat) return fast.make(work)
  const readSize: ScanFile = (path, collector) =>
    Effect.map(fs.stat(path), ({ size }) => collector.addResult(Number(size)))
  return fiberScanner(work === "sizes" ? readSize : textReader(fs, work))
}
