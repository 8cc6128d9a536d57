/**
 * Polls folders, and hands each new or changed file to a handler. A source is a watched folder. A target is a folder
 * that handled files are moved to.
 */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type { FileSystem } from "effect/FileSystem"
import * as Queue from "effect/Queue"
import type { WalkError } from "../../disk/FileError.ts"
import { checkCount, millisOf } from "../../disk/options.ts"
import { checkRoot, rootEntry, warnAllExcluded } from "../../walk/directory.ts"
import { excludedBy } from "../../walk/filters.ts"
import * as Walk from "../../walk/Walk.ts"
import * as Batch from "./batch.ts"
import { deliver } from "./deliver.ts"
import * as OpenFiles from "./openFiles.ts"
import { poll } from "./poll.ts"
import { makeTarget, movesOrDeletes, targetsOf } from "./targets.ts"
import { tidyTargets } from "./temporaryFiles.ts"
import type { Delivery, Options, PreparedSource, Source, TrackedFile } from "./types.ts"

export type { Delivery, Options, Source } from "./types.ts"

/**
 * Creates a source's targets, and warns if `exclude` matches `source.root`. Fails if a target is one of the watched
 * `roots`.
 */
const prepare = Effect.fnUntraced(function* (source: Source, roots: ReadonlyArray<string>) {
  const { after, exclude = [], failedTo, root } = source
  const matcher = exclude.length > 0 ? yield* excludedBy(root, exclude, { matchAncestors: true }) : undefined
  const isRootExcluded = matcher !== undefined && matcher(yield* rootEntry(root))
  if (isRootExcluded) yield* warnAllExcluded(root)
  return {
    ...source,
    // A pattern may exclude the root by naming a folder above it. The walk would not notice that, so give it `*`.
    exclude: isRootExcluded ? ["*"] : exclude,
    foldersToTidy: new Set<string>(),
    after: typeof after === "object" ? yield* makeTarget(after.moveTo, root, roots) : after,
    failedTo: failedTo === undefined ? undefined : yield* makeTarget(failedTo, root, roots)
  }
})

/**
 * Polls the `sources`, and runs `handler` on each file once it has stopped changing, one file at a time. By default a
 * file must stay unchanged for 2 seconds, which the option `settle` sets. A file that changes is delivered again. The
 * effect runs until it fails or is interrupted; with `once`, it ends after one walk over each source.
 *
 * A source's `after` option moves or deletes each file once `handler` has succeeded. On Linux, a file that will be
 * moved or deleted is not delivered while a process has it open for writing. Notices, for example that a root can no
 * longer be read, go to Effect's log.
 *
 * **Fails with**
 *
 * - the handler's error. The file then stays where it is. If the source has a `failedTo` folder, the file is moved
 *   there instead, and the run goes on.
 * - a `WalkError` if a root cannot be read at the start. If `onError` is not given, an unreadable file or folder below
 *   a root also fails the run.
 * - `Unreadable`, which is one kind of `WalkError`, if an option or a glob is invalid, or if a file cannot be moved or
 *   deleted.
 *
 * **Warnings**
 *
 * - Delivery is at least once. No list of delivered files is stored, so a restart or a second watcher may deliver a
 *   file again.
 * - Interruption waits for the current handler. If the handler can hang, wrap it in `Effect.timeout`.
 *
 * **Example**
 *
 * ```ts
 * import { Console, Effect, FileSystem } from "effect"
 * import { MemoryFileSystem, Watch } from "treetell"
 *
 * const program = Effect.gen(function* () {
 *   const fs = yield* FileSystem.FileSystem
 *   yield* Watch.watch(
 *     [{ root: "inbox", extensions: ["csv"], after: { moveTo: "done" } }],
 *     (file) => Effect.flatMap(fs.readFileString(file.path), Console.log), // => tea,3
 *     { once: true, settle: 0 }
 *   )
 *   console.log(yield* fs.readDirectory("done")) // => ["orders.csv"]
 * })
 *
 * const disk = MemoryFileSystem.layer({ "inbox/orders.csv": "tea,3", "inbox/notes.txt": "" })
 * await Effect.runPromise(Effect.provide(program, disk))
 * ```
 */
export const watch: <E2, R2, E = never, R = never>(
  sources: ReadonlyArray<Source>,
  handler: (delivery: Delivery) => Effect.Effect<unknown, E2, R2>,
  options?: Options<E, R, NoInfer<E2>>
) => Effect.Effect<void, WalkError | E | E2, FileSystem | R | R2> = Effect.fn("Watch.watch")(function* (
  sources,
  handler,
  options = {}
) {
  // Every option and every root is checked before any target is created.
  const { capacity = 16, once = false, onError, onFailure } = options
  const roots = sources.map(({ root }) => root)
  const pathForErrors = roots[0] ?? "."
  const interval = yield* millisOf(pathForErrors, "interval", options.interval ?? "5 seconds")
  const settle = yield* millisOf(pathForErrors, "settle", options.settle ?? "2 seconds")
  yield* checkCount(pathForErrors, "capacity", capacity, 1)
  // `Walk.open` is called only to fail early if a root cannot be listed.
  for (const source of sources) yield* Effect.andThen(checkRoot(source.root, source), Walk.open(source.root))
  const prepared = yield* Effect.forEach(sources, (source) => prepare(source, roots))
  const targets = prepared.flatMap(targetsOf)

  // Files that are moved in quick succession share one flush to the disk. `batch.finish` finishes the pending moves.
  const batch = yield* Batch.make
  const openFiles = OpenFiles.make()
  const context = { batch, handler, once, onFailure, openFiles }
  const deliveryJob = (source: PreparedSource, file: TrackedFile) => deliver(source, file, context)

  // Each source has a fiber that polls it and queues jobs. A job is an effect, usually the delivery of one file. The
  // current fiber runs the jobs, one at a time.
  type Job = ReturnType<typeof deliveryJob>
  const queue = yield* Queue.bounded<Job, WalkError | Effect.Error<Job> | Cause.Done>(capacity)

  // If the files are to be moved or deleted, two more jobs surround their deliveries. The first clears the cache of
  // which files are open for writing, since it may be out of date. The last finishes the moves.
  const enqueue = Effect.fnUntraced(function* (source: PreparedSource, files: ReadonlyArray<TrackedFile>) {
    if (movesOrDeletes(source)) yield* Queue.offer(queue, openFiles.invalidate)
    for (const file of files) yield* Queue.offer(queue, deliveryJob(source, file))
    if (movesOrDeletes(source)) yield* Queue.offer(queue, batch.finish)
  })

  // After each walk, remove any temporary files that a killed run left in the targets.
  const afterPass = (source: PreparedSource) => Queue.offer(queue, tidyTargets(source))

  const settings = { interval, settle, once, targets, onError, onReady: enqueue, afterPass }
  const pollAll = Effect.forEach(prepared, (source) => poll(source, settings), { concurrency: "unbounded" })
  // When polling ends or fails, so does the queue, after the jobs that are already in it.
  const polling = yield* Effect.forkChild(Queue.into(pollAll, queue))

  // Interruption waits for the current job. Only the wait is uninterruptible: the job runs in its own fiber, so that a
  // timeout in the handler can still interrupt it.
  const runJob = (job: Job) =>
    Effect.uninterruptible(Effect.flatMap(Effect.forkChild(job, { startImmediately: true }), Fiber.join))
  // Without `disableYield`, `forever` would wait for the event loop after each job, which is slow.
  const runJobs = Effect.forever(Effect.flatMap(Queue.take(queue), runJob), { disableYield: true })
  // An error in finishing the moves must not hide why the run ended. The next run finishes them.
  const shutDown = Effect.andThen(Fiber.interrupt(polling), Effect.ignore(batch.finish))
  // `Done` means that the queue has ended normally.
  yield* Effect.catchIf(runJobs, Cause.isDone, () => Effect.void).pipe(Effect.ensuring(shutDown))
})
