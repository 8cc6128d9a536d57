/** The HTTP server of `npm run course`. It serves the site from memory, so no request can reach a file on disk. */
import * as NodeHttpServer from "@effect/platform-node/NodeHttpServer"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as HttpServer from "effect/http/HttpServer"
import type { ServeError } from "effect/http/HttpServerError"
import { HttpServerRequest } from "effect/http/HttpServerRequest"
import * as HttpServerResponse from "effect/http/HttpServerResponse"
import * as Predicate from "effect/Predicate"
import type { Scope } from "effect/Scope"
import { createServer } from "node:http"
import { extname } from "node:path"
import type { Site } from "./build.ts"

/** What follows `text/` in the content type, by file extension. */
const subtypes: Record<string, string> = {
  ".html": "html",
  ".css": "css",
  ".js": "javascript",
  ".txt": "plain"
}

const respond = (site: Site, { method, url }: HttpServerRequest) => {
  if (method !== "GET" && method !== "HEAD")
    return HttpServerResponse.empty({ status: 405, headers: { allow: "GET, HEAD" } })
  const pathWithoutQuery = url.replace(/\?.*/, "")
  const name = pathWithoutQuery.slice(1) || "index.html"
  const text = site.get(name)
  return text === undefined
    ? HttpServerResponse.text("The course has no such page.\n", { status: 404 })
    : HttpServerResponse.text(text, { contentType: `text/${subtypes[extname(name)]}; charset=utf-8` })
}

const listen = (port: number) => NodeHttpServer.make(createServer, { host: "127.0.0.1", port })

const isTaken = ({ cause }: ServeError) => Predicate.hasProperty(cause, "code") && cause.code === "EADDRINUSE"

/** Serves on loopback until the scope closes, and returns the site's URL. If `port` is taken, it uses a free port. */
export const serve: (site: Site, port: number) => Effect.Effect<string, ServeError, Scope> =
  Effect.fnUntraced(function* (site, port) {
    const server = yield* Effect.catchIf(listen(port), isTaken, () =>
      Effect.andThen(Console.log(`Port ${port} is taken, so the course uses a free port.`), listen(0))
    )
    yield* server.serve(HttpServerRequest.useSync((request) => respond(site, request)))
    return `${HttpServer.formatAddress(server.address)}/`
  })
