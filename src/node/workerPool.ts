/**
 * The pool of worker threads behind `WorkerScanner`. Searches that run at the same time share it. The calling thread,
 * which runs the search, offers a list of files, called a batch, to every worker. The first thread to claim the batch
 * reads it. A worker sends the results back a limited number at a time, in pages. `workerProtocol.ts` describes the
 * messages and the shared memory.
 *
 * A program waits for a worker only after that worker has claimed a batch. So if a worker is busy, fails to start or
 * dies, the program only becomes slower. The pool uses Node's `Worker` directly, because `effect/workers` would load
 * Effect again in every thread.
 */
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import type { Worker } from "node:worker_threads"
import type { JoinedPaths } from "../text/resultPages.ts"
import * as Protocol from "./workerProtocol.ts"

/** Receives the events of a batch that was offered to the workers. */
export interface OfferListener {
  /** Called with each result page that the worker sends. */
  readonly onPage: (page: Protocol.PageMessage["page"]) => void
  /** Called if the worker that claimed the batch dies. The calling thread must then read the batch. */
  readonly onWorkerExit: () => void
}

/** What the calling thread can do with a batch that it has offered. */
export interface OfferHandle {
  /** Claims the batch for the calling thread. Returns false if a worker has already claimed it. */
  readonly claim: () => boolean
  /** Tells the worker that one of its pages has been consumed. */
  readonly acknowledge: () => void
  /** Ends the offer, and stops any worker that is reading the batch. */
  readonly withdraw: () => void
}

export interface WorkerPool {
  /** Offers a batch to all workers, and starts them on first use. Returns `undefined` if no worker is running. */
  readonly offer: (
    task: Protocol.Task,
    paths: JoinedPaths,
    listener: OfferListener
  ) => OfferHandle | undefined
}

/** The pool that `WorkerScanner.layer` provides, or `undefined` without that layer. */
export const WorkerPool: Context.Reference<WorkerPool | undefined> = Context.Reference<
  WorkerPool | undefined
>("treetell/node/WorkerPool", { defaultValue: () => undefined })

/**
 * A worker gets no new offers while this many are waiting in its message queue. Offers can pile up while the worker is
 * paused, waiting for a slow program to consume its pages.
 */
const MAX_BACKLOG = 256

/** Allocates `count` integers that all threads can read and write. */
const sharedCells = (count: number) => new Int32Array(new SharedArrayBuffer(4 * count))

/** The handle for an offer whose shared memory is `state`. `onWithdraw` lets the pool forget the offer. */
const offerHandle = (state: Int32Array, onWithdraw: () => void): OfferHandle => {
  const acknowledge = () => {
    Atomics.sub(state, Protocol.QUEUED_PAGES, 1)
    Atomics.notify(state, Protocol.QUEUED_PAGES)
  }
  return {
    claim: () => Protocol.changeOwner(state, Protocol.NOBODY, Protocol.CALLER),
    acknowledge,
    withdraw: () => {
      // The worker stops when it sees that it no longer owns the batch.
      Atomics.store(state, Protocol.OWNER, Protocol.CALLER)
      // This wakes the worker if it is waiting for its pages to be consumed.
      acknowledge()
      onWithdraw()
    }
  }
}

/** Creates a pool of up to `size` workers. Closing the scope terminates them. */
export const make = (
  size: number,
  spawn: (data: Protocol.WorkerData) => Worker
): Effect.Effect<WorkerPool, never, Scope> =>
  Effect.gen(function* () {
    const workers = new Map<Worker, Protocol.WorkerData>()
    const openOffers = new Map<number, { readonly state: Int32Array; readonly listener: OfferListener }>()
    let workersToStart = size
    let nextId = 0

    const closeOffer = (id: number) => {
      // Idle workers must not keep the process alive.
      if (openOffers.delete(id) && openOffers.size === 0) for (const worker of workers.keys()) worker.unref()
    }

    const startWorker = (data: Protocol.WorkerData) => {
      const worker = spawn(data)
      // If the worker dies, the batches that it had claimed pass to the calling thread.
      const takeBackBatches = () => {
        workers.delete(worker)
        for (const [id, { listener, state }] of openOffers) {
          if (!Protocol.changeOwner(state, data.number, Protocol.CALLER)) continue
          closeOffer(id)
          listener.onWorkerExit()
        }
      }
      worker.on("message", ({ id, page }: Protocol.PageMessage) => openOffers.get(id)?.listener.onPage(page))
      worker.on("error", takeBackBatches).on("exit", takeBackBatches)
      workers.set(worker, data)
    }

    const offer: WorkerPool["offer"] = (task, paths, listener) => {
      try {
        // The workers are numbered from `size` down to 1.
        while (workersToStart > 0) startWorker({ number: workersToStart--, backlog: sharedCells(1) })
      } catch {
        // A worker could not be created. Go on with those that were, if any.
        workersToStart = 0
      }
      if (workers.size === 0) return undefined
      const id = nextId++
      const state = sharedCells(2)
      const message: Protocol.Offer = { id, task, paths, state }
      openOffers.set(id, { state, listener })
      for (const [worker, { backlog }] of workers) {
        // While an offer is open, the workers keep the process alive.
        worker.ref()
        if (Atomics.load(backlog, 0) >= MAX_BACKLOG) continue
        Atomics.add(backlog, 0, 1)
        worker.postMessage(message)
      }
      return offerHandle(state, () => closeOffer(id))
    }

    const terminateAll = Effect.promise(() => {
      workersToStart = 0
      const terminations = Array.from(workers.keys(), (worker) => worker.terminate())
      // Forget the workers, so that a later `closeOffer` cannot unref them. If it did, the process could exit
      // before they have ended.
      workers.clear()
      return Promise.all(terminations)
    })
    yield* Effect.addFinalizer(() => terminateAll)
    return { offer }
  })
