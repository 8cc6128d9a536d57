/**
 * Scans the files of a tree. The files are grouped into batches, and a `Scanner` reads several batches at once.
 * Results and errors are still emitted in the order in which the walk found the files. `resultPages.ts` defines the
 * terms batch, result, diagnostic and result page.
 */
import * as Arr from "effect/Array"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Pull from "effect/Pull"
import type { Scope } from "effect/Scope"
import * as Stream from "effect/Stream"
import type { TextError, WalkError } from "../disk/FileError.ts"
import { checkRoot } from "../walk/directory.ts"
import { type FileGroup, fileGroups, reportMessage, type WalkMessage } from "../walk/files.ts"
import type * as Walk from "../walk/Walk.ts"
import type { PortableJob } from "./job.ts"
import { scanConfig, scanInput } from "./read.ts"
import * as Pages from "./resultPages.ts"
import { flatMapIterable, type Presenter, reportDiagnostic, unpackInOrder } from "./results.ts"
import { type Scanner, type Scanners, scannersFor } from "./scanner.ts"
import type { Input, TreeOptions } from "./types.ts"

interface Batch {
  readonly paths: Pages.JoinedPaths
  /** An error or notice from the walk, to report after the batch's files. */
  readonly message?: WalkMessage | undefined
}

/** Groups the walk's files into batches. Batches start small and double in size, so the first result comes early. */
const batchesOf = <E, R>(
  groups: Stream.Stream<FileGroup, E, R>,
  maxSize: number
): Stream.Stream<Batch, E, R> =>
  Stream.suspend(() => {
    let paths: Array<string> = []
    let size = 4
    // A batch is finished when it has no free slot. Each file uses one slot, and so does each directory. Otherwise a
    // half-full batch could be held back during a long walk that finds only directories.
    let freeSlots = size
    const finishBatch = (message?: WalkMessage) => {
      const batch = { paths: paths.join("\0"), message }
      paths = []
      freeSlots = size = Math.min(size * 2, maxSize)
      return batch
    }
    const addGroups = (groups: ReadonlyArray<FileGroup>) => {
      const finishedBatches: Array<Batch> = []
      for (const { message, files } of groups) {
        for (const { path } of files) {
          paths.push(path)
          if (--freeSlots === 0) finishedBatches.push(finishBatch())
        }
        if (message || --freeSlots === 0) finishedBatches.push(finishBatch(message))
      }
      return finishedBatches
    }
    const finishedBatches = Stream.filter(Stream.map(Stream.chunks(groups), addGroups), Arr.isArrayNonEmpty)
    return Stream.concat(Stream.flattenArray(finishedBatches), Stream.sync(finishBatch))
  })

/**
 * Submits the batches to the scanner, and emits their result pages in order. Only one batch is in progress at
 * first, so a consumer that stops early causes few reads. The number in progress doubles after each finished batch.
 */
const pagesOf = <E, R>(
  batches: Stream.Stream<Batch, E, R>,
  { maxPendingBatches, submit }: Scanner
): Stream.Stream<readonly [Batch, Pages.ResultPage<PlatformError>], E, R> =>
  Stream.transformPull(Stream.rechunk(batches, 1), (pull) =>
    Effect.sync(() => {
      const pendingBatches: Array<readonly [Batch, Effect.Effect<Pages.ResultPage<PlatformError>>]> = []
      let readAhead = 1
      let walkEnded = false
      const submitNextBatch = pull.pipe(
        Effect.flatMap(([batch]) =>
          Effect.map(submit(batch.paths), (nextPage) => void pendingBatches.push([batch, nextPage]))
        ),
        Pull.catchDone(() => Effect.sync(() => void (walkEnded = true)))
      )
      return Effect.gen(function* () {
        while (!walkEnded && pendingBatches.length < readAhead) yield* submitNextBatch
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

/** What `scanTree` does with the files. `A` is a result, and `X` an error of one file. */
export interface TreeScan<A, X> {
  /** Picks the scanner that reads the files. */
  readonly scanner: (scanners: Scanners) => Effect.Effect<Scanner, never, Scope>
  readonly result: Pages.ToResult<A>
  /** Logs a warning, or fails with an error. `scanTree` passes that error to `onError`. */
  readonly diagnostic: (path: string, diagnostic: Pages.Diagnostic<PlatformError>) => Effect.Effect<void, X>
}

/** Scans each file below the directory `top`. */
export const scanTree = <A, X, E, R>(
  top: Walk.Entry,
  options: Walk.Options<E, R, WalkError | X> & Walk.Selection,
  { diagnostic, result, scanner }: TreeScan<A, X>
): Stream.Stream<A, WalkError | X | E, FileSystem | R> => {
  const onError: (error: WalkError | X) => Effect.Effect<void, WalkError | X | E, R> =
    options.onError ?? Effect.fail
  const onDiagnostic = (path: string, it: Pages.Diagnostic<PlatformError>) =>
    Effect.catch(diagnostic(path, it), onError)
  const pages = Effect.map(
    FileSystem.use((fs) => scanner(scannersFor(fs))),
    (scanner) => pagesOf(batchesOf(fileGroups(top, options), scanner.maxBatchSize), scanner)
  )
  return flatMapIterable(Stream.unwrap(pages), function* ([{ message, paths }, page]) {
    if (Pages.resultCount(page) + page.diagnostics.length > 0)
      yield* unpackInOrder(page, Pages.splitPaths(paths), result, onDiagnostic)
    if (message && page.last) yield reportMessage(message, onError)
  })
}

/** Runs a job on each text file below `root`, or on `root` itself if it is not a directory. */
export const scanTextFiles = <A, X, E, R>(
  root: Input,
  job: PortableJob,
  presenter: Presenter<A, X>,
  options: TreeOptions<E, R, TextError | X> = {}
): Stream.Stream<A, TextError | X | E, FileSystem | R> =>
  Stream.unwrap(
    Effect.gen(function* () {
      const config = yield* scanConfig(root, job, options)
      const top = typeof root === "string" ? yield* checkRoot(root, options) : undefined
      if (top?.type !== "Directory") return scanInput(root, job, presenter, options)
      return scanTree<A, TextError | X, E, R>(top, options, {
        scanner: ({ texts }) => texts(config),
        result: presenter.result,
        diagnostic: (path, diagnostic) => reportDiagnostic(path, diagnostic, presenter.tooLong)
      })
    })
  )
