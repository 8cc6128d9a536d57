/**
 * Lets `Find`, `FirstLine`, `LongLines` and `Sizes` read a tree's files on worker threads, with the same
 * results in the same order.
 *
 * The threads read the real disk, and not the `FileSystem` in context: provide this layer only beside a
 * `FileSystem` that is the real disk too.
 */
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Semaphore from "effect/Semaphore"
import { availableParallelism } from "node:os"
import { Worker } from "node:worker_threads"
import { plain, Scanner } from "../services/internal/Scanner.ts"
import * as Pool from "./internal/pool.ts"

/** Each thread costs memory and descriptors, and one walk cannot keep more than this busy. */
const MAX_THREADS = 6

/** Batches double in size, so a job with no batch this big is over before a thread would be ready. */
const BIG_BATCH = 64

// The worker is TypeScript beside the source, and JavaScript beside the build.
const spawn = () =>
  new Worker(
    new URL(`./internal/worker${import.meta.url.slice(import.meta.url.lastIndexOf("."))}`, import.meta.url),
    {
      execArgv: []
    }
  )

/** @internal */
export const make = (threads: number, start: () => Worker = spawn): Layer.Layer<never> =>
  Layer.effect(
    Scanner,
    Effect.map(Pool.make(threads, start), ({ ask, started }): Scanner => {
      const worthIt = (paths: ReadonlyArray<string>) => paths.length >= (started() ? 1 : BIG_BATCH)
      // One batch at a time on this thread keeps its open files few.
      const here = Semaphore.makeUnsafe(1).withPermits(1)
      return {
        concurrency: threads * 4,
        scan: (paths, job, encoding) =>
          worthIt(paths) ? ask(paths, { spec: job.spec, encoding }) : here(plain.scan(paths, job, encoding)),
        sizes: (paths) => (worthIt(paths) ? ask(paths, undefined) : here(plain.sizes(paths)))
      }
    })
  )

/**
 * Starts a thread per core, six at most, once a job has more than about a hundred files, and ends them
 * with the layer. An interrupted job stops at its next read. A thread that dies fails the job as `Unreadable`.
 */
export const layer: Layer.Layer<never> = Layer.suspend(() =>
  make(Math.min(availableParallelism(), MAX_THREADS))
)
