/**
 * Reads every file of a tree, for `Find`, `FirstLine`, `LongLines` and `Sizes`.
 *
 * 1. `batchesOf` groups the files that the walk finds into lists, called batches.
 * 2. `pagesOf` submits several batches at once to a `Scanner`, which reads the files. A batch's output comes back a
 *    limited amount at a time, in pages. A page has results, such as matching lines, and diagnostics, which are
 *    warnings or errors about a file.
 * 3. `scanTree` emits the results and reports the diagnostics, in the order in which the walk found the files.
 */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Pull from "effect/Pull"
import * as Stream from "effect/Stream"
import type { TextError, WalkError } from "../disk/FileError.ts"
import { checkRoot } from "../walk/directory.ts"
import { type FileGroup, fileGroups, reportMessage, type WalkMessage } from "../walk/files.ts"
import type * as Walk from "../walk/Walk.ts"
import type { PortableJob } from "./job.ts"
import { scanConfig, scanInput } from "./read.ts"
import * as Pages from "./resultPages.ts"
import { flatMapIterable, type Presenter } from "./results.ts"
import { makeScanner, type Scanner, type Work } from "./scanner.ts"
import type { Input, TreeOptions } from "./types.ts"

interface Batch {
  readonly paths: Pages.JoinedPaths
  /** An error or log message from the walk, to report after the batch's files. */
  readonly message?: WalkMessage | undefined
}

/**
 * Collects the walk's files into batches. The walk yields them in groups, usually one for each directory. Batches start
 * small and double in size, so the first result comes early.
 */
const batchesOf = <E, R>(
  groups: Stream.Stream<FileGroup, E, R>,
  maxSize: number
): Stream.Stream<Batch, E, R> =>
  Stream.suspend(() => {
    let paths: Array<string> = []
    let size = 4
    // A batch is finished when it has no free slot. Each file uses one slot. Each directory uses one too, even if it
    // has no files. If only files used slots, a half-full batch would wait, unread, while the walk went through
    // thousands of empty directories.
    let freeSlots = size
    const finishBatch = (message?: WalkMessage) => {
      const batch = { paths: paths.join("\0"), message }
      paths = []
      size = Math.min(size * 2, maxSize)
      freeSlots = size
      return batch
    }
    /** Adds the files to the current batch, and returns the batches that this finishes. */
    const addGroups = (chunk: ReadonlyArray<FileGroup>) => {
      const finishedBatches: Array<Batch> = []
      for (const { message, files } of chunk) {
        for (const { path } of files) {
          paths.push(path)
          if (--freeSlots === 0) finishedBatches.push(finishBatch())
        }
        // A message ends the batch, because it must be reported before any later file. Otherwise the group, which
        // stands for its directory, uses a slot.
        if (message || --freeSlots === 0) finishedBatches.push(finishBatch(message))
      }
      return finishedBatches
    }
    const batchArrays = Stream.map(Stream.chunks(groups), addGroups)
    // When the walk ends, the last batch is finished too, even if it is empty.
    return Stream.concat(Stream.flattenIterable(batchArrays), Stream.sync(finishBatch))
  })

/**
 * Submits the batches to the scanner, and emits their pages in order, each with its batch. Only one batch is in
 * progress at first, so a consumer that stops early causes few reads. The number of batches in progress doubles after
 * each finished batch.
 */
const pagesOf = <E, R>(
  batches: Stream.Stream<Batch, E, R>,
  { maxPendingBatches, submit }: Scanner
): Stream.Stream<readonly [Batch, Pages.ResultPage<PlatformError>], E, R> =>
  Stream.transformPull(Stream.rechunk(batches, 1), (pull) =>
    Effect.sync(() => {
      // The batches in progress, oldest first, each with the effect that returns its next page.
      const pendingBatches: Array<readonly [Batch, Effect.Effect<Pages.ResultPage<PlatformError>>]> = []
      let readAhead = 1
      let walkEnded = false
      // `pull` returns an array of batches, which `rechunk` has limited to one. It fails with `Done` after the last.
      const submitNextBatch = Effect.gen(function* () {
        const [batch] = yield* pull
        pendingBatches.push([batch, yield* submit(batch.paths)])
      })
      const markEnded = () => Effect.sync(() => (walkEnded = true))
      // Each pull of the stream runs this effect, which returns an array of one element: the next page of the oldest
      // batch.
      return Effect.gen(function* () {
        while (!walkEnded && pendingBatches.length < readAhead)
          yield* Pull.catchDone(submitNextBatch, markEnded)
        // If no batch is left, `Cause.done` ends the stream.
        const [batch, nextPage] = pendingBatches[0] ?? (yield* Cause.done())
        const page = yield* nextPage
        if (page.last) {
          pendingBatches.shift()
          readAhead = Math.min(readAhead * 2, maxPendingBatches)
        }
        return [[batch, page]] as const
      })
    })
  )

/**
 * Streams the results of `work` for each file below the directory `top`. Errors below `top`, which include those that
 * `presenter` reports, go to `options.onError`.
 */
export const scanTree = <A, ReadError, E, R>(
  top: Walk.Entry,
  work: Work,
  presenter: Presenter<A, ReadError>,
  options: Walk.Options<E, R, WalkError | ReadError> & Walk.Selection
): Stream.Stream<A, WalkError | ReadError | E, FileSystem | R> => {
  const onError: (error: WalkError | ReadError) => Effect.Effect<void, WalkError | ReadError | E, R> =
    options.onError ?? Effect.fail
  const onDiagnostic = (path: string, diagnostic: Pages.Diagnostic<PlatformError>) =>
    Effect.catch(presenter.report(path, diagnostic), onError)
  const startScanner = FileSystem.use((fs) => makeScanner(fs, work))
  const pages = Effect.map(startScanner, (scanner) =>
    pagesOf(batchesOf(fileGroups(top, options), scanner.maxBatchSize), scanner)
  )
  // A page becomes a list of steps, which `flatMapIterable` takes in order: arrays of results to emit, and effects to
  // run. This is an ordinary generator that produces those steps. It runs no effect itself.
  function* stepsOf([{ message, paths }, page]: readonly [Batch, Pages.ResultPage<PlatformError>]) {
    yield* Pages.unpackInOrder(page, Pages.splitPaths(paths), presenter.result, onDiagnostic)
    if (message && page.last) yield reportMessage(message, onError)
  }
  return flatMapIterable(Stream.unwrap(pages), stepsOf)
}

/**
 * Runs `job`, such as a search, on the text of each file below `root`, or on `root` itself if it is a file or a stream
 * such as stdin. `presenter` turns each value that the job emits into an `A`, and may report an overlong line as
 * its own `LineError`.
 */
export const scanTextFiles = <A, LineError, E, R>(
  root: Input,
  job: PortableJob,
  presenter: Presenter<A, TextError | LineError>,
  options: TreeOptions<E, R, TextError | LineError> = {}
): Stream.Stream<A, TextError | LineError | E, FileSystem | R> =>
  Stream.unwrap(
    Effect.gen(function* () {
      // `work` is the job together with the options for decoding. Only a directory needs it, but building it first
      // reports a bad `encoding` before any error about the root.
      const work = yield* scanConfig(root, job, options)
      const top = typeof root === "string" ? yield* checkRoot(root, options) : undefined
      if (top?.type !== "Directory") return scanInput(root, job, presenter, options)
      return scanTree<A, TextError | LineError, E, R>(top, work, presenter, options)
    })
  )
