/** For the deferred-downloads lesson: an image server on 127.0.0.1, and a product catalogue that points at it. */
import * as NodeHttpServer from "@effect/platform-node/NodeHttpServer"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as HttpServer from "effect/http/HttpServer"
import type { ServeError } from "effect/http/HttpServerError"
import { HttpServerRequest } from "effect/http/HttpServerRequest"
import * as HttpServerResponse from "effect/http/HttpServerResponse"
import type { PlatformError } from "effect/PlatformError"
import type { Scope } from "effect/Scope"
import { createServer } from "node:http"

const catalogue = (url: string) => `<shop><products>
  <product uid="1" code="K-10">
    <name> Kettle </name>
    <annotation>Small, quick</annotation>
    <category uid="7" name="Kitchen"/>
    <file type="preview" file="kettle-small.jpg" folderUrl="${url}/img"/>
    <file type="full" file="kettle.jpg" folderUrl="${url}/img"/>
  </product>
  <product uid="2" code="L-20">
    <name>Lamp</name>
    <text>A 12" shade</text>
    <manufacturer uid="3" name="Brass &amp; Glass"/>
    <file type="FULL" file="lamp.jpg" folderUrl="${url}/img"/>
  </product>
  <product uid="3" code="M-30">
    <name>Mat</name>
    <file type="full" file="../mat.jpg" folderUrl="${url}/img"/>
  </product>
</products></shop>`

/** Starts the server and writes the catalogue to `file`. Each request's URL is added to the returned list. */
export const shop = Effect.fn(function* (
  file: string
): Effect.fn.Return<ReadonlyArray<string>, ServeError | PlatformError, FileSystem | Scope> {
  const requests: Array<string> = []
  const server = yield* NodeHttpServer.make(createServer, { host: "127.0.0.1", port: 0 })
  yield* server.serve(
    HttpServerRequest.useSync(({ url }) => {
      requests.push(url)
      return HttpServerResponse.text(`picture at ${url}`)
    })
  )
  const fs = yield* FileSystem
  yield* fs.writeFileString(file, catalogue(HttpServer.formatAddress(server.address)))
  return requests
})
