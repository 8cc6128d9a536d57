/**
 * The messages and shared memory between the calling thread, which runs the program, and the workers of
 * `WorkerScanner`. A batch is a list of files to read, and a cell is one integer in shared memory.
 *
 * 1. The calling thread posts an `Offer` of a batch to every worker.
 * 2. A thread with nothing to do, which may be the calling one, claims the batch: it atomically changes the `OWNER`
 *    cell from `NOBODY` to its own number. The other threads ignore the offer.
 * 3. A worker posts the results a limited number at a time, in pages. It adds one to the `QUEUED_PAGES` cell for each
 *    page, and waits while that cell equals `MAX_QUEUED`. The calling thread subtracts one for each page that it
 *    consumes.
 * 4. To cancel a batch, the calling thread takes it back, by setting `OWNER` to `CALLER`. The worker notices after its
 *    next read.
 */
import type { JoinedPaths, ResultPage } from "../text/resultPages.ts"
import type { CallFailure } from "./syncReader.ts"

/** What to do with each file: run the job, such as a search, that `spec` describes, or get the file's size. */
export type Task<Spec = object> =
  | { readonly spec: Spec; readonly encoding: string | undefined; readonly binaryAsText: boolean }
  | "sizes"

/** A batch of files that any one thread may claim. */
export interface Offer<Spec = object> {
  readonly id: number
  readonly task: Task<Spec>
  readonly paths: JoinedPaths
  /** Shared memory with two cells, at the indexes `OWNER` and `QUEUED_PAGES`. */
  readonly state: Int32Array
}

/** The next results of a batch, sent by the worker that claimed it. */
export interface PageMessage {
  /** The `id` of the offer. */
  readonly id: number
  readonly page: ResultPage<CallFailure>
}

/** The index of the cell that says which thread reads the batch: `NOBODY`, `CALLER`, or a worker's number. */
export const OWNER = 0
/** The value of the `OWNER` cell until a thread claims the batch. */
export const NOBODY = 0
/** The value of the `OWNER` cell for the calling thread. */
export const CALLER = -1

/** Atomically changes a batch's owner from `from` to `to`. Returns false if `from` was not the owner. */
export const changeOwner = (state: Int32Array, from: number, to: number): boolean =>
  Atomics.compareExchange(state, OWNER, from, to) === from

/** The index of the cell that counts the pages that the worker has sent and the calling thread has not consumed. */
export const QUEUED_PAGES = 1

/**
 * A thread pauses when this many of a batch's pages have not been consumed yet. That limits memory use, however many
 * results there are.
 */
export const MAX_QUEUED = 4

/** What a worker is started with. */
export interface WorkerData {
  /** The worker's number, from 1. */
  readonly number: number
  /**
   * Shared memory with one cell: how many offers are waiting in the worker's message queue. A worker that has too many
   * gets no new ones.
   */
  readonly backlog: Int32Array
}
