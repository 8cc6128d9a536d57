/** For the shared-counter lesson: an HTTP server on 127.0.0.1, and a client that sends it many requests at once. */
import * as NodeHttpServer from "@effect/platform-node/NodeHttpServer"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as FetchHttpClient from "effect/http/FetchHttpClient"
import * as HttpClient from "effect/http/HttpClient"
import type { HttpClientError } from "effect/http/HttpClientError"
import * as HttpServer from "effect/http/HttpServer"
import type { ServeError } from "effect/http/HttpServerError"
import type { HttpServerRequest } from "effect/http/HttpServerRequest"
import * as HttpServerResponse from "effect/http/HttpServerResponse"
import type { Scope } from "effect/Scope"
import { createServer } from "node:http"

/** Serves `app` on 127.0.0.1 until the scope closes, and returns its URL. With port 0 the system picks one. */
export const listen: <E, R>(
  port: number,
  app: Effect.Effect<HttpServerResponse.HttpServerResponse, E, R>
) => Effect.Effect<string, ServeError, Exclude<R, HttpServerRequest> | Scope> = Effect.fnUntraced(
  function* (port, app) {
    const server = yield* NodeHttpServer.make(createServer, { host: "127.0.0.1", port })
    yield* server.serve(app)
    return HttpServer.formatAddress(server.address)
  }
)

/** Responds with the count, or with status 500 and the error. */
export const reply = <R>(
  count: Effect.Effect<number, Error, R>
): Effect.Effect<HttpServerResponse.HttpServerResponse, never, R> =>
  Effect.match(count, {
    onSuccess: (n) => HttpServerResponse.text(`${n}\n`),
    onFailure: (error) => HttpServerResponse.text(`${error.message}\n`, { status: 500 })
  })

/** Sends `times` requests at once, and returns their answers. */
export const ask = (url: string, times: number): Effect.Effect<Array<number>, HttpClientError> =>
  HttpClient.HttpClient.use((client) => HttpClient.filterStatusOk(client).get(url)).pipe(
    Effect.flatMap((response) => response.text),
    Effect.map(Number),
    Effect.replicateEffect(times, { concurrency: "unbounded" }),
    Effect.provide(FetchHttpClient.layer)
  )

/** Asks each route `times` times, and prints a summary of the answers. */
export const visit = (times: number): ((url: string) => Effect.Effect<void, HttpClientError>) =>
  Effect.fnUntraced(function* (url) {
    for (const route of ["/per-request", "/memory", "/stored"]) {
      const answers = yield* ask(url + route, times)
      yield* Console.log(
        `${route}: ${times} asked, ${new Set(answers).size} distinct, highest ${Math.max(...answers)}`
      )
    }
  })
