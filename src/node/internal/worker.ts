/** A worker thread of `WorkerScanner`. It loads no Effect, so it is ready in the time a thread takes to start. */
import { closeSync, constants, openSync, readSync, statSync } from "node:fs"
import { parentPort } from "node:worker_threads"
import { fromSpec, type Job, type Spec } from "../../services/internal/text/jobs.ts"
import { BATCH_WEIGHT, Scan } from "../../services/internal/text/scan.ts"
import { HEAD } from "../../services/internal/text/sniff.ts"
import { nativePath } from "./nativePath.ts"

export interface Request {
  /** What to scan the files for. Without it, their sizes are wanted. */
  readonly task: { readonly spec: Spec; readonly encoding: string | undefined } | undefined
  /** The paths, joined by NULs: one string crosses threads faster than many. */
  readonly paths: string
  /** Set to 1 once nobody waits for the answer. */
  readonly cancelled: Int32Array
}

const buffer = new Uint8Array(64 * 1024)

const scanFiles = (
  job: Job<unknown, number>,
  encoding: string | undefined,
  firstRead: number,
  cancelled: Int32Array
) => {
  let room = BATCH_WEIGHT
  return (path: string) => {
    // A file that became a pipe since it was listed must not block the thread.
    const fd = openSync(nativePath(path), constants.O_RDONLY | constants.O_NONBLOCK)
    try {
      const scan = new Scan(job, encoding)
      for (
        let size = firstRead;
        !scan.done && scan.weight < room && !Atomics.load(cancelled, 0);
        size = buffer.length
      ) {
        // Only a read of nothing is the end: files in /proc come in short reads.
        let filled = 0
        for (let length = -1; length !== 0 && filled < size; filled += length) {
          length = readSync(fd, buffer, filled, size - filled, null)
        }
        scan.push(buffer.subarray(0, filled), filled < size)
      }
      if (scan.outcome) room -= scan.weight
      return scan.outcome
    } finally {
      closeSync(fd)
    }
  }
}

const sizeOf = (path: string) => statSync(nativePath(path)).size

parentPort?.on("message", ({ cancelled, paths, task }: Request) => {
  const handle = task
    ? scanFiles(
        fromSpec(task.spec),
        task.encoding,
        task.spec.name === "firstLine" ? HEAD : buffer.length,
        cancelled
      )
    : sizeOf
  const outcomes = paths.split("\0").map((path) => {
    try {
      return Atomics.load(cancelled, 0) ? undefined : handle(path)
    } catch {
      // The main thread tries this file again, and reports what is wrong with it.
      return undefined
    }
  })
  parentPort?.postMessage(outcomes)
})
