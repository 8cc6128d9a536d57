/**
 * A lower bound on what a job can cost in Node. It lists a tree and makes each file's system calls on two threads,
 * with no matching, ordering, error handling or output.
 *
 *     floor read|head|stat ROOT
 */
import { closeSync, openSync, readdirSync, readSync, statSync } from "node:fs"
import { isMainThread, parentPort, Worker } from "node:worker_threads"

interface Batch {
  readonly paths: string
  readonly taken: Int32Array
}

const [mode, root = "."] = process.argv.slice(2)
const buffer = new Uint8Array(mode === "head" ? 8192 : 1 << 18)

const touch = (path: string) => {
  if (mode === "stat") return void statSync(path)
  const fd = openSync(path, "r")
  while (readSync(fd, buffer, 0, buffer.length, -1) === buffer.length && mode === "read");
  closeSync(fd)
}

const take = ({ paths, taken }: Batch) => {
  if (Atomics.exchange(taken, 0, 1) === 0 && paths !== "") paths.split("\0").forEach(touch)
}

if (!isMainThread)
  parentPort?.on("message", (batch: Batch | null) => (batch ? take(batch) : parentPort?.close()))
else if (statSync(root).isFile()) touch(root)
else {
  const worker = new Worker(process.argv[1] ?? "", { argv: process.argv.slice(2) })
  const batches: Array<Batch> = []
  const files: Array<string> = []
  const sendBatch = () => {
    batches.push({ paths: files.splice(0).join("\0"), taken: new Int32Array(new SharedArrayBuffer(4)) })
    worker.postMessage(batches.at(-1))
  }
  const directories = [root]
  for (const directory of directories) {
    for (const entry of readdirSync(directory, { withFileTypes: true })) {
      if (entry.isDirectory()) directories.push(`${directory}/${entry.name}`)
      else if (entry.isFile() && files.push(`${directory}/${entry.name}`) === 256) sendBatch()
    }
  }
  sendBatch()
  worker.postMessage(null)
  // The worker goes forwards and this thread backwards, until they meet.
  batches.reverse().forEach(take)
}
