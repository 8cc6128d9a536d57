/** Polls folders, and hands each new or changed file to a handler. */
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
import { makeTarget, removesFiles, targetsOf } from "./targets.ts"
import { tidyTargets } from "./temporaryFiles.ts"
import type { Delivery, Options, PreparedSource, Source, TrackedFile } from "./types.ts"

export type { Delivery, Options, Source } from "./types.ts"

/** Checks every root and its filters before it creates any target. */
const prepare = Effect.fnUntraced(function* (sources: ReadonlyArray<Source>) {
  const roots = sources.map(({ root }) => root)
  for (const source of sources) yield* Effect.andThen(checkRoot(source.root, source), Walk.open(source.root))
  return yield* Effect.forEach(
    sources,
    Effect.fnUntraced(function* (source): Effect.fn.Return<PreparedSource, WalkError, FileSystem> {
      const { after, exclude = [], failedTo, root } = source
      const isExcluded =
        exclude.length > 0 &&
        (yield* excludedBy(root, exclude, { matchAncestors: true }))(yield* rootEntry(root))
      if (isExcluded) yield* warnAllExcluded(root)
      return {
        ...source,
        exclude: isExcluded ? ["*"] : exclude,
        foldersToTidy: new Set(),
        after: typeof after === "object" ? yield* makeTarget(after.moveTo, root, roots) : after,
        failedTo: failedTo === undefined ? undefined : yield* makeTarget(failedTo, root, roots)
      }
    })
  )
})

/**
 * Polls the `sources`, and runs `handler` on each file once it has stopped changing, one file at a time. A file that
 * changes is delivered again. The effect runs until it fails or is interrupted; with `once`, it ends after one pass.
 *
 * A source can have each file moved or deleted `after` its handler. On Linux, such a file waits while a process has
 * it open for writing. Notices, such as for a source that has gone away for a while, go to Effect's log.
 *
 * **Fails with**
 *
 * - the handler's error, unless the source has `failedTo`. The file stays where it is.
 * - a `WalkError` if a root cannot be read at the start, or if something below it cannot and there is no `onError`.
 * - `Unreadable` if an option or a glob is invalid, or if a file cannot be moved or deleted.
 *
 * **Warnings**
 *
 * - Delivery is at least once. Nothing is stored, so a restart or a second watcher may deliver a file again.
 * - Interruption waits for the current handler. Give a handler that can hang an `Effect.timeout`.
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
) => Effect.Effect<void, WalkError | E | E2, FileSystem | R | R2> = Effect.fn("Watch.watch")(function* <
  E2,
  R2,
  E,
  R
>(
  sources: ReadonlyArray<Source>,
  handler: (delivery: Delivery) => Effect.Effect<unknown, E2, R2>,
  options: Options<E, R, E2> = {}
) {
  const { capacity = 16, once = false, onFailure } = options
  const onError: (error: WalkError) => Effect.Effect<void, WalkError | E, R> = options.onError ?? Effect.fail
  const first = sources[0]?.root ?? "."
  const interval = yield* millisOf(first, "interval", options.interval ?? "5 seconds")
  const settle = yield* millisOf(first, "settle", options.settle ?? "2 seconds")
  yield* checkCount(first, "capacity", capacity, 1)
  const prepared = yield* prepare(sources)
  const targets = prepared.flatMap(targetsOf)

  type Job = Effect.Effect<void, WalkError | E | E2, FileSystem | R | R2>
  const queue = yield* Queue.bounded<Job, WalkError | E | Cause.Done>(capacity)

  const batch = yield* Batch.make
  const openFiles = OpenFiles.make()
  const context = { batch, handler, once, onFailure, openFiles }

  const enqueue = Effect.fnUntraced(function* (source: PreparedSource, files: ReadonlyArray<TrackedFile>) {
    if (removesFiles(source)) yield* Queue.offer(queue, openFiles.invalidate)
    for (const file of files) yield* Queue.offer(queue, deliver(source, file, context))
    if (removesFiles(source)) yield* Queue.offer(queue, batch.close)
  })

  const pollAll = Effect.forEach(
    prepared,
    (source) =>
      poll(source, {
        interval,
        settle,
        once,
        targets,
        onReady: (files) => enqueue(source, files),
        afterPass: Queue.offer(queue, tidyTargets(source)),
        onError
      }),
    { concurrency: "unbounded" }
  )

  const polling = yield* Effect.forkChild(Queue.into(pollAll, queue))
  // Interruption waits for the current job. The job runs in its own fiber, so that a handler's timeout still works.
  yield* Queue.take(queue).pipe(
    Effect.flatMap((job) =>
      Effect.uninterruptible(Effect.flatMap(Effect.forkChild(job, { startImmediately: true }), Fiber.join))
    ),
    (step) => Effect.forever(step, { disableYield: true }),
    Effect.catchIf(Cause.isDone, () => Effect.void),
    Effect.ensuring(Effect.andThen(Fiber.interrupt(polling), Effect.ignore(batch.close)))
  )
})
