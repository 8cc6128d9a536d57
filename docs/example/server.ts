/**
 * An HTTP service that counts and searches under one fixed root.
 *
 *     GET /count?path=src
 *     GET /find?path=src&text=TODO
 *
 * Each response lists the files that were skipped for that request.
 */
import * as NodeHttpServer from "@effect/platform-node/NodeHttpServer"
import { Data, type Duration, Effect, FileSystem, Layer, Path, Schema, Stream } from "effect"
import { HttpRouter, HttpServerRequest, HttpServerResponse } from "effect/http"
import { createServer } from "node:http"
import { CountEntries, type FileError, Find, Skipped } from "treetell"

/** The requested path is outside the root. */
class Outside extends Data.TaggedError("Outside") {}

type Failure = FileError.TextError | Outside | Schema.SchemaError | { readonly _tag: "TimeoutError" }

// A new kind of error does not compile until it has a status here.
const statuses: Record<Failure["_tag"], number> = {
  SchemaError: 400,
  Outside: 403,
  PermissionDenied: 403,
  NotFound: 404,
  BinaryFile: 415,
  InvalidEncoding: 415,
  IsADirectory: 422,
  NotADirectory: 422,
  SymlinkLoop: 422,
  Unreadable: 500,
  TimeoutError: 504
}

const PathQuery = Schema.Struct({ path: Schema.optional(Schema.String) })
const TextQuery = Schema.Struct({ text: Schema.NonEmptyString })

const routes = Effect.fn(function* (folder: string, timeout: Duration.Input) {
  const fs = yield* FileSystem.FileSystem
  const paths = yield* Path.Path
  const root = yield* fs.realPath(folder)
  const relative = (path: string) => paths.relative(root, path) || "."

  // A walk follows no link except the path that it starts at, so only that path has to be checked.
  const requestedPath = Effect.gen(function* () {
    const { path = "." } = yield* HttpServerRequest.schemaSearchParams(PathQuery)
    const wanted = paths.join(root, path)
    const real = yield* Effect.orElseSucceed(fs.realPath(wanted), () => wanted)
    return relative(real).split(paths.sep)[0] === ".." ? yield* new Outside() : real
  })

  const count = Effect.gen(function* () {
    const counts = yield* CountEntries.countEntries2(yield* requestedPath, { onError: Skipped.tell })
    return counts.map(({ entries, path }) => ({ path: relative(path), entries }))
  })

  const find = Effect.gen(function* () {
    const { text } = yield* HttpServerRequest.schemaSearchParams(TextQuery)
    const found = Find.findInFolder(yield* requestedPath, text, { onError: Skipped.tell })
    return yield* Stream.runCollect(Stream.map(found, relative))
  })

  const respond = <A, R>(program: Effect.Effect<A, Failure, R>) =>
    Skipped.run(program).pipe(
      Effect.timeout(timeout),
      Effect.match({
        onSuccess: ([results, skipped]) =>
          HttpServerResponse.jsonUnsafe({
            results,
            skipped: skipped.map(({ _tag, path }) => ({ path: relative(path), error: _tag }))
          }),
        onFailure: ({ _tag }) => HttpServerResponse.jsonUnsafe({ error: _tag }, { status: statuses[_tag] })
      }),
      Effect.provideService(FileSystem.FileSystem, fs)
    )

  return Layer.merge(
    HttpRouter.add("GET", "/count", respond(count)),
    HttpRouter.add("GET", "/find", respond(find))
  )
})

/** Serves `root` on a free port of the loopback address, reading through `disk`. */
export const server = (root: string, timeout: Duration.Input, disk: Layer.Layer<FileSystem.FileSystem>) =>
  HttpRouter.serve(Layer.unwrap(routes(root, timeout)), { disableLogger: true, disableListenLog: true }).pipe(
    Layer.provide(disk),
    Layer.provideMerge(NodeHttpServer.layer(createServer, { host: "127.0.0.1", port: 0 }))
  )
