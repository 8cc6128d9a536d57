/** Sends requests to the example server, in a project that has the package installed, and prints the results as JSON. */
import { Effect, Layer, Tracer } from "effect"
import { HttpServer } from "effect/http"
import { readdirSync, readlinkSync } from "node:fs"
import { TunedFileSystem, WorkerScanner } from "treetell/node"
import { server } from "./server.ts"

const [root = "", slowRoot = ""] = process.argv.slice(2)
const spans = new Set<string>()
const tracer = Tracer.make({
  span(options) {
    const span = new Tracer.NativeSpan(options)
    const parent =
      options.parent._tag === "Some" && options.parent.value._tag === "Span" ? options.parent.value.name : ""
    spans.add(`${parent} > ${span.name}`)
    return span
  }
})

const get = (query: string) =>
  HttpServer.addressFormattedWith((url) =>
    Effect.promise(async () => {
      const response = await fetch(url + query)
      return { status: response.status, body: await response.json() }
    })
  )

const openFilesBelow = (folder: string) =>
  readdirSync("/proc/self/fd").filter((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`).startsWith(folder)
    } catch {
      return false
    }
  }).length

const disk = Layer.merge(TunedFileSystem.layer, WorkerScanner.layer)
const badRequests = [
  "/find",
  "/count?path=../",
  "/count?path=out",
  "/count?path=gone",
  "/count?path=0/text",
  "/find?path=0/0.png&text=x"
]

const usual = Effect.all({
  count: get("/count?path=0"),
  many: get("/find?path=many&text=x"),
  concurrent: Effect.forEach(Array(20).keys(), (n) => get(`/find?path=${n}&text=x`), {
    concurrency: "unbounded"
  }),
  statuses: Effect.forEach(badRequests, (query) => Effect.map(get(query), ({ status }) => status))
}).pipe(Effect.provide(server(root, "1 minute", disk)))

const slow = Effect.gen(function* () {
  let during = 0
  const watchOpenFiles = Effect.forever(
    Effect.delay(
      Effect.sync(() => (during = Math.max(during, openFilesBelow(slowRoot)))),
      1
    )
  )
  const { status } = yield* Effect.raceFirst(get("/find?text=x"), watchOpenFiles)
  return { status, during, after: openFilesBelow(slowRoot) }
}).pipe(Effect.provide(server(slowRoot, "2 seconds", TunedFileSystem.layer)))

const seen = await Effect.runPromise(Effect.withTracer(Effect.all({ usual, slow }), tracer))
console.log(JSON.stringify({ ...seen.usual, slow: seen.slow, spans: Array.from(spans) }))
