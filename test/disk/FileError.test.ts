/** The errors of `FileError` are schemas, so they survive being sent as JSON, over RPC and over HTTP. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { describe, expect, it } from "@effect/vitest"
import { Effect, FileSystem, Layer, Schema } from "effect"
import { HttpServer } from "effect/http"
import { HttpApi, HttpApiBuilder, HttpApiEndpoint, HttpApiGroup, HttpApiTest, OpenApi } from "effect/http-api"
import { Rpc } from "effect/rpc"
import * as Errors from "../../src/disk/FileError.ts"
import { toWalkError } from "../../src/disk/platformError.ts"

const path = "a/\udcff.txt"
const walkErrors = [
  new Errors.NotFound({ path }),
  new Errors.PermissionDenied({ path }),
  new Errors.NotADirectory({ path }),
  new Errors.SymlinkLoop({ path }),
  new Errors.SymlinkLoop({ path, ancestor: "a" }),
  new Errors.Unreadable({ path, reason: "busy" })
]
const textErrors = [
  ...walkErrors,
  new Errors.IsADirectory({ path }),
  new Errors.BinaryFile({ path }),
  new Errors.BinaryFile({ path, reason: "it holds a NUL byte" }),
  new Errors.InvalidEncoding({ path, encoding: "klingon" }),
  new Errors.InvalidEncoding({ path, encoding: "utf-8", line: 3 })
]
const allErrors = [...textErrors, new Errors.LineTooLong({ path, line: 1 })]

const roundTrip = (schema, value) => {
  const codec = Schema.fromJsonString(Schema.toCodecJson(schema))
  return Schema.decodeSync(codec)(Schema.encodeSync(codec)(value))
}

/** The parts of an error that must survive a round trip. */
const shape = (error) => [
  error.constructor,
  error.message,
  error.path,
  error.line,
  error.reason,
  error.ancestor
]

describe.each([
  ["WalkError", Errors.WalkError, walkErrors],
  ["TextError", Errors.TextError, textErrors],
  ["FileError", Errors.FileError, allErrors]
])("%s", (_, schema, members) => {
  it("holds its members and no others", () => {
    expect(allErrors.filter(Schema.is(schema))).toEqual(members)
    expect(new Set(schema.members)).toEqual(new Set(members.map((error) => error.constructor)))
  })

  it("survives a round trip through JSON", () =>
    expect(members.map((error) => shape(roundTrip(schema, error)))).toEqual(members.map(shape)))
})

it.effect("an Unreadable keeps its cause through JSON", () =>
  Effect.gen(function* () {
    const long = "x".repeat(5000)
    const cause = yield* Effect.flip(FileSystem.FileSystem.use((fs) => fs.stat(long)))
    const decoded = roundTrip(Errors.WalkError, toWalkError(long, cause))
    expect(decoded).toBeInstanceOf(Errors.Unreadable)
    expect(decoded.message).toBe(`${long}: name too long`)
    expect(decoded.cause).toMatchObject({ name: "PlatformError", message: cause.message })
    expect(decoded.cause.cause.message).toContain("ENAMETOOLONG")
  }).pipe(Effect.provide(NodeFileSystem.layer))
)

it.effect("a FileError can be the error of an RPC", () =>
  Effect.gen(function* () {
    const exit = Rpc.exitSchema(Rpc.make("read", { error: Errors.FileError }))
    for (const error of allErrors) {
      const decoded = roundTrip(exit, yield* Effect.exit(error))
      expect(shape(yield* Effect.flip(decoded))).toEqual(shape(error))
    }
  })
)

it.effect("a FileError can be the error of an HTTP endpoint", () => {
  const endpoint = HttpApiEndpoint.get("read", "/:n", { params: { n: Schema.Int }, error: Errors.FileError })
  const api = HttpApi.make("api").add(HttpApiGroup.make("files").add(endpoint))
  const handlers = HttpApiBuilder.group(api, "files", (group) =>
    group.handle("read", ({ params }) => Effect.fail(allErrors[params.n]))
  )
  return Effect.gen(function* () {
    const client = yield* HttpApiTest.groups(api, ["files"])
    for (const [n, error] of allErrors.entries())
      expect(shape(yield* Effect.flip(client.files.read({ params: { n } })))).toEqual(shape(error))
    expect(JSON.stringify(OpenApi.fromApi(api))).toContain("LineTooLong")
  }).pipe(Effect.provide(Layer.merge(handlers, HttpServer.layerServices)))
})
