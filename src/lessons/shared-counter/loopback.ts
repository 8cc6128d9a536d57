/** An HTTP server for the lessons that need one. */
import * as NodeHttpServer from "@effect/platform-node/NodeHttpServer"
import * as Effect from "effect/Effect"
import * as HttpServer from "effect/http/HttpServer"
import type { ServeError } from "effect/http/HttpServerError"
import type { HttpServerRequest } from "effect/http/HttpServerRequest"
import * as HttpServerResponse from "effect/http/HttpServerResponse"
import type * as Scope from "effect/Scope"
import { createServer } from "node:http"

/** Serves `app` on 127.0.0.1 until the scope closes, and gives its URL. With port 0 the system picks one. */
export const listen: <E, R>(
  port: number,
  app: Effect.Effect<HttpServerResponse.HttpServerResponse, E, R>
) => Effect.Effect<string, ServeError, Exclude<R, HttpServerRequest> | Scope.Scope> = Effect.fnUntraced(
  function* (port, app) {
    const server = yield* NodeHttpServer.make(createServer, { host: "127.0.0.1", port })
    yield* server.serve(app)
    return HttpServer.formatAddress(server.address)
  }
)

/** A number as a line of text, or the failure with status 500. */
export const reply = <R>(
  count: Effect.Effect<number, Error, R>
): Effect.Effect<HttpServerResponse.HttpServerResponse, never, R> =>
  Effect.match(count, {
    onSuccess: (n) => HttpServerResponse.text(`${n}\n`),
    onFailure: (error) => HttpServerResponse.text(`${error.message}\n`, { status: 500 })
  })
