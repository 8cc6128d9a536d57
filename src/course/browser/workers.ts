/** The page's side of its two kinds of worker. */
import type { Report, StartSandbox } from "../checker/types.ts"
import type { AskCompiler } from "../compiler/types.ts"
import { loadScript, loadWorker } from "./scripts.ts"

const startCompiler = async () => {
  const files = loadScript("types.js")
  const worker = new Worker(await loadWorker("compiler.js"))
  worker.postMessage(await files)
  return worker
}

const compiler = startCompiler()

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

let sandboxAddress: Promise<string> | undefined

/** Loads the sandbox's script. Each run gets a new worker, so nothing is left over from the previous run. */
export const loadSandbox = async (): Promise<StartSandbox> => {
  const address = await (sandboxAddress ??= loadWorker("sandbox.js"))
  return (modules, onReport) => {
    const worker = new Worker(address)
    worker.onmessage = ({ data }: MessageEvent<Report>) => onReport(data)
    worker.onerror = (event) => {
      event.preventDefault()
      onReport({ _tag: "Failed", message: `It ended with an error. ${event.message}` })
    }
    worker.postMessage(modules)
    return worker
  }
}
