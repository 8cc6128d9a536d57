/** The worker thread in which a learner's code runs. `sandbox.ts` starts it, and passes the code as `workerData`. */
import { createRequire, enableCompileCache } from "node:module"
import { parentPort, workerData } from "node:worker_threads"
import { evaluate } from "../checker/evaluate.ts"
import { sources } from "../library.ts"

enableCompileCache()
const require = createRequire(import.meta.url)
/** Loads a module that the learner's code imports. `treetell` and its subpaths resolve to this repository's sources. */
const load = (specifier: string): unknown => require(sources[specifier] ?? specifier)

// Load treetell, and with it most of Effect, before the run's time limit starts.
load("treetell")

await evaluate(workerData, load, (report) => parentPort?.postMessage(report))
