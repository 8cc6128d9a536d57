/**
 * Starts the editor's web workers and talks to them. One compiler worker answers questions about the reader's code,
 * and a sandbox worker runs that code.
 */
import type { Report, StartSandbox } from "../checker/types.ts"
import type { AskCompiler } from "../compiler/types.ts"
import { loadScript, loadWorker } from "./scripts.ts"

/** Starts the compiler's worker, and sends it `types.js`: the files that the reader's code can import. */
const startCompiler = async () => {
  const files = loadScript("types.js")
  const worker = new Worker(await loadWorker("compiler.js"))
  worker.postMessage(await files)
  return worker
}

const compiler = startCompiler()

/** Calls a method of the compiler. Each call has its own channel, so replies cannot be mixed up. */
export const askCompiler: AskCompiler = async (method, ...args) => {
  const { port1, port2 } = new MessageChannel()
  const worker = await compiler
  worker.postMessage({ method, args }, [port2])
  return new Promise((resolve, reject) => {
    port1.onmessage = ({ data }) => {
      port1.close()
      if ("error" in data) reject(new Error(data.error))
      else resolve(data.value)
    }
  })
}

let sandboxUrl: Promise<string> | undefined

/**
 * Loads the sandbox's script, once, and returns a function that starts a run. Each run gets a new worker, so nothing
 * is left over from the previous run.
 */
export const loadSandbox = async (): Promise<StartSandbox> => {
  sandboxUrl ??= loadWorker("sandbox.js")
  const url = await sandboxUrl
  return (modules, onReport) => {
    const worker = new Worker(url)
    worker.onmessage = ({ data }: MessageEvent<Report>) => onReport(data)
    worker.onerror = (event) => {
      event.preventDefault()
      onReport({ _tag: "Failed", message: `The program ended with an error. ${event.message}` })
    }
    worker.postMessage(modules)
    return worker
  }
}
