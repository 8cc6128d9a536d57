/**
 * The entry point of a worker thread; `workerProtocol.ts` describes its messages. It does not import Effect, so it
 * starts quickly. A bundled app looks for this file beside its bundle, so its name must differ from the app's own files.
 */
import { parentPort, workerData } from "node:worker_threads"
import { contains, matchingLines, type Query } from "../programs/find/job.ts"
import { firstLine } from "../programs/firstLine/job.ts"
import { countLongLines, longLines } from "../programs/longLines/job.ts"
import { loadEncoding } from "../text/encodings.ts"
import type { Job } from "../text/job.ts"
import { readSizes, readTexts } from "./syncReader.ts"
import * as Protocol from "./workerProtocol.ts"

/** The `spec` of each `PortableJob`. `name` is the function that creates the job. */
type JobSpec =
  | { readonly name: "firstLine" }
  | { readonly name: "contains" | "matchingLines"; readonly query: Query }
  | { readonly name: "longLines" | "countLongLines"; readonly longerThan: number }

const JOBS = { contains, matchingLines, longLines, countLongLines }

const jobFrom = (spec: JobSpec): Job => {
  if ("query" in spec) return JOBS[spec.name](spec.query)
  return "longerThan" in spec ? JOBS[spec.name](spec.longerThan) : firstLine
}

const { backlog, number }: Protocol.WorkerData = workerData

const onOffer = async ({ id, paths, state, task }: Protocol.Offer<JobSpec>) => {
  const encoding =
    task === "sizes" || task.encoding === undefined ? undefined : await loadEncoding(task.encoding)
  Atomics.sub(backlog, 0, 1)
  const claimed = Atomics.compareExchange(state, Protocol.OWNER, Protocol.NOBODY, number) === Protocol.NOBODY
  if (!claimed) return
  const reader =
    task === "sizes"
      ? readSizes(paths)
      : readTexts(paths, { job: jobFrom(task.spec), encoding, binaryAsText: task.binaryAsText })
  for (const page of reader) {
    if (page) {
      Atomics.add(state, Protocol.UNREAD, 1)
      parentPort?.postMessage({ id, page } satisfies Protocol.PageMessage)
      while (!page.last && Atomics.wait(state, Protocol.UNREAD, Protocol.MAX_UNREAD) !== "not-equal");
    }
    const cancelled = Atomics.load(state, Protocol.OWNER) !== number
    if (cancelled) return
  }
}

parentPort?.on("message", onOffer)
