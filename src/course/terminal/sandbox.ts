/** Runs a learner's code in a worker thread, which can be stopped. */
import { Worker } from "node:worker_threads"
import type { StartSandbox } from "../checker/types.ts"

export const startSandbox: StartSandbox = (modules, onReport) => {
  const worker = new Worker(new URL("sandboxWorker.ts", import.meta.url), {
    workerData: modules,
    resourceLimits: { maxOldGenerationSizeMb: 1024 },
    // Keep the worker's own stdout and stderr off the terminal. Only its reports are shown.
    stdout: true,
    stderr: true
  })
  const fail = (message: string) => onReport({ _tag: "Failed", message })
  worker.on("message", onReport)
  worker.on("error", (error) => fail(`The program ended with an error. ${String(error)}`))
  // Every worker exits, but the caller ignores this report if it already has a result or an error.
  worker.on("exit", () => fail("It ended without a result. Does it wait for something that never comes?"))
  return { terminate: () => void worker.terminate() }
}
