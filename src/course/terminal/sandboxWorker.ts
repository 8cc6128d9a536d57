/** The worker thread that `sandbox.ts` starts. */
import { createRequire, enableCompileCache } from "node:module"
import { parentPort, workerData } from "node:worker_threads"
import { evaluate } from "../checker/evaluate.ts"
import { sources } from "../library.ts"

enableCompileCache()
const require = createRequire(import.meta.url)
const load = (specifier: string): unknown => require(sources[specifier] ?? specifier)

// Load treetell, and with it most of Effect, before the time limit starts.
load("treetell")

await evaluate(workerData, load, (report) => parentPort?.postMessage(report))
