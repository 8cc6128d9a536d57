/** Worker threads for the programs that read every file of a tree. */
import * as Layer from "effect/Layer"
import { availableParallelism } from "node:os"
import { Worker } from "node:worker_threads"
import * as WorkerPool from "./workerPool.ts"
import type { WorkerData } from "./workerProtocol.ts"

/**
 * With four workers, the whole process uses up to about 200 MB in a long search. Each worker adds about 15 MB and five
 * file descriptors.
 */
const MAX_WORKERS = 4

const spawn = (workerData: WorkerData) => {
  // The worker's file has this file's extension: .ts in the source, .js once compiled, .cjs in the bundled command.
  const extension = import.meta.url.slice(import.meta.url.lastIndexOf("."))
  return new Worker(new URL(`./treetellWorker${extension}`, import.meta.url), {
    workerData,
    // The worker does not inherit the process's Node flags.
    execArgv: [],
    // A small heap for short-lived objects limits the worker's memory.
    resourceLimits: { maxYoungGenerationSizeMb: 8 },
    // The worker prints nothing, and these options stop Node from piping its streams to the process's.
    stdout: true,
    stderr: true
  })
}

/**
 * Like `layer`, but with a given number of workers. Tests pass `start` to observe the workers, or to make them fail.
 *
 * @internal
 */
export const make = (workers: number, start: (data: WorkerData) => Worker = spawn): Layer.Layer<never> =>
  Layer.effect(WorkerPool.WorkerPool, WorkerPool.make(workers, start))

/**
 * Lets `Find`, `FirstLine`, `LongLines` and `Sizes` read the files of a tree on worker threads. The results and
 * their order stay the same.
 *
 * Provide this layer together with `TunedFileSystem.layer`. It has no effect on any other `FileSystem`, including one
 * that wraps `TunedFileSystem`.
 *
 * There is one worker for each CPU core except the first, up to a maximum of four. The workers start only when a
 * program has found 120 files to read. All programs share the workers, which end when the layer closes.
 *
 * The layer never fails. If a worker cannot start or has died, the calling thread reads that worker's files. An
 * interrupted program stops at its next read.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, FileSystem, Layer, Stream } from "effect"
 * import { Find } from "treetell"
 * import { TunedFileSystem, WorkerScanner } from "treetell/node"
 *
 * const program = Effect.gen(function* () {
 *   const fs = yield* FileSystem.FileSystem
 *   const root = yield* fs.makeTempDirectoryScoped()
 *   yield* fs.writeFileString(`${root}/plan.txt`, "TODO: test")
 *   return yield* Stream.runCount(Find.findInFolder(root, "TODO"))
 * })
 *
 * const fastDisk = Layer.merge(TunedFileSystem.layer, WorkerScanner.layer)
 * console.log(await Effect.runPromise(program.pipe(Effect.scoped, Effect.provide(fastDisk)))) // => 1
 * ```
 */
export const layer: Layer.Layer<never> = Layer.suspend(() =>
  make(Math.min(availableParallelism() - 1, MAX_WORKERS))
)
