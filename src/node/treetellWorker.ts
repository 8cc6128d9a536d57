/**
 * The entry point of a worker thread. The calling thread, which runs the program, offers it lists of files, called
 * batches. The worker claims a batch, runs a job such as a search on each file (or, for the task `"sizes"`, only gets
 * its size), and posts the results back a limited number at a time, in pages. `workerProtocol.ts` describes the
 * messages.
 *
 * This file does not import Effect, so it starts quickly. A bundled app looks for this file beside the bundle, so the
 * file's name is chosen not to clash with the app's own files.
 */
import { parentPort, workerData } from "node:worker_threads"
import { contains, matchingLines, type Query } from "../programs/find/job.ts"
import { firstLine } from "../programs/firstLine/job.ts"
import { countLongLines, longLines } from "../programs/longLines/job.ts"
import { loadEncoding } from "../text/encodings.ts"
import type { Job } from "../text/job.ts"
import { readBatch } from "./syncReader.ts"
import * as Protocol from "./workerProtocol.ts"

/**
 * A job as plain data, because functions cannot be sent to a thread: the name under which a program's `job.ts` exports
 * the job, and the job's argument if it has one.
 */
type JobSpec =
  | { readonly name: "firstLine" }
  | { readonly name: "contains" | "matchingLines"; readonly query: Query }
  | { readonly name: "longLines" | "countLongLines"; readonly longerThan: number }

const JOBS = { contains, matchingLines, longLines, countLongLines }

const jobFrom = (spec: JobSpec): Job => {
  if ("query" in spec) return JOBS[spec.name](spec.query)
  return "longerThan" in spec ? JOBS[spec.name](spec.longerThan) : firstLine
}

const { backlog, number: workerNumber }: Protocol.WorkerData = workerData

/**
 * Sleeps while `MAX_QUEUED` pages have not been consumed. The calling thread wakes this one when it consumes a page.
 */
const waitForRoom = (state: Int32Array) => {
  // `Atomics.wait` does the sleeping, so the loop needs no body.
  while (Atomics.wait(state, Protocol.QUEUED_PAGES, Protocol.MAX_QUEUED) !== "not-equal");
}

/**
 * Claims the offered batch and reads it, unless another thread has claimed it first. `state` is an array that the
 * threads share. It holds the batch's owner at the index `OWNER`, and its number of unconsumed pages at `QUEUED_PAGES`.
 */
const onOffer = async ({ id, paths, state, task }: Protocol.Offer<JobSpec>) => {
  const encoding =
    task === "sizes" || task.encoding === undefined ? undefined : await loadEncoding(task.encoding)
  // `backlog` tells the calling thread how many offers are waiting for this worker. Remove this offer from that count.
  Atomics.sub(backlog, 0, 1)
  if (!Protocol.changeOwner(state, Protocol.NOBODY, workerNumber)) return
  const work = task === "sizes" ? task : { ...task, job: jobFrom(task.spec), encoding }
  // The reader yields after every read: a page if one is ready, and otherwise `undefined`.
  for (const page of readBatch(paths, work)) {
    if (page) {
      Atomics.add(state, Protocol.QUEUED_PAGES, 1)
      parentPort?.postMessage({ id, page } satisfies Protocol.PageMessage)
      if (!page.last) waitForRoom(state)
    }
    const cancelled = Atomics.load(state, Protocol.OWNER) !== workerNumber
    if (cancelled) return
  }
}

parentPort?.on("message", onOffer)
