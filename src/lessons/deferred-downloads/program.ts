/**
 * A pure function returns CSV fields, and an action that downloads images
 *
 * This lesson is based on a published Haskell question (called "the original" below), in which a pure
 * function turns product XML into CSV fields. The author asks how that function can also download the images
 * that some elements name. The answer keeps the function pure, and has it return the fields together with an
 * action that downloads the images. Like an `IO` action, and unlike a promise, an effect does nothing until
 * it is run.
 *
 * Each XML element gives a pair of fields and downloads, and the original joins the pairs by hand. This
 * lesson joins them with what Haskell calls a `Monoid` and Effect a `Reducer`: a function that joins two
 * values, together with an empty value to start from.
 *
 * The original puts the fields of all products in one list, crashes on a missing attribute, and trusts the
 * file names in the XML. Here each product is a row, a missing attribute is empty, and a file name that
 * points outside the download folder, such as `../mat.jpg`, is an error. This lesson's Haskell version raises
 * that error with `throwIO`. The caller is meant to catch it, so in Effect it is a failure, which the type
 * shows, and not a defect.
 *
 * If you name a file, the lesson prints it as CSV. If you also name a folder, it downloads the images into
 * that folder, and replaces files of the same name.
 *
 * @usage [FILE [FOLDER]]
 * @original An unattributed question on downloading images from a pure XML converter; Carl's answer returns the action with the fields
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Console from "effect/Console"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type { Element } from "effect/encoding/Xml"
import { FileSystem } from "effect/FileSystem"
import * as FetchHttpClient from "effect/http/FetchHttpClient"
import * as HttpClient from "effect/http/HttpClient"
import type { HttpClientError } from "effect/http/HttpClientError"
import * as HttpClientResponse from "effect/http/HttpClientResponse"
import type { PlatformError } from "effect/PlatformError"
import * as Reducer from "effect/Reducer"
import type { Scope } from "effect/Scope"
import * as Stream from "effect/Stream"
import { MemoryFileSystem } from "treetell"
import { Usage } from "../setUp.ts"
import { shop } from "./demo.ts"
import {
  attribute,
  type BadCatalogue,
  csv,
  descendants,
  readProducts,
  textOf
} from "./formats.ts"

class UnsafeName extends Data.TaggedError("UnsafeName")<{ message: string }> {}

// An effect that saves images, and returns their file names.
type Downloads = Effect.Effect<Array<string>, Failure, Needs>
type Failure = UnsafeName | HttpClientError | PlatformError
type Needs = FileSystem | HttpClient.HttpClient

type Converted = readonly [fields: ReadonlyArray<string>, downloads: Downloads]

const nothing: Downloads = Effect.succeed([])
const monoid: Reducer.Reducer<Converted> = Reducer.make<Converted>(
  ([a, first], [b, second]) => [
    [...a, ...b],
    Effect.zipWith(first, second, (x, y) => [...x, ...y])
  ],
  [[], nothing]
)

const download = Effect.fn(function* (
  folder: string,
  url: string,
  name: string
): Effect.fn.Return<Array<string>, Failure, Needs | Scope> {
  // Refuses "", "." and "..", and any name with a slash or a backslash.
  if (/^\.{0,2}$|[/\\]/.test(name))
    return yield* new UnsafeName({
      message: `"${name}" is not a plain file name`
    })
  const fs = yield* FileSystem
  const response = HttpClient.get(`${url}/${encodeURIComponent(name)}`).pipe(
    Effect.flatMap(HttpClientResponse.filterStatusOk)
  )
  yield* fs.makeDirectory(folder, { recursive: true })
  // The image is written to a temporary file and then renamed, so that a
  // download never follows a symbolic link or leaves half an image.
  const draft = yield* fs.makeTempFileScoped({
    directory: folder,
    prefix: ".draft-"
  })
  yield* Stream.run(HttpClientResponse.stream(response), fs.sink(draft))
  yield* fs.rename(draft, `${folder}/${name}`)
  return [name]
}, Effect.scoped)

// Converts one XML element. Only a <file type="full"> has an image to download.
const fields = (folder: string, element: Element): Converted => {
  const get = (name: string) => attribute(element, name)
  if (element.name === "product") return [[get("uid"), get("code")], nothing]
  if (["name", "annotation", "text"].includes(element.name))
    return [[textOf(element)], nothing]
  if (["category", "manufacturer"].includes(element.name))
    return [[get("uid"), get("name")], nothing]
  if (element.name !== "file" || get("type").toLowerCase() !== "full")
    return monoid.initialValue
  return [[get("file")], download(folder, get("folderUrl"), get("file"))]
}

export const convert = (folder: string, product: Element): Converted =>
  monoid.combineAll(
    descendants(product).map((element) => fields(folder, element))
  )

const printRows = Effect.fn(function* (
  file: string,
  folder: string
): Effect.fn.Return<
  Array<Downloads>,
  BadCatalogue | PlatformError,
  FileSystem
> {
  const converted = (yield* readProducts(file)).map((product) =>
    convert(folder, product)
  )
  for (const [row] of converted) yield* Console.log(yield* csv(row))
  return converted.map(([, downloads]) => downloads)
})

const saveImages = (
  downloads: Downloads
): Effect.Effect<void, HttpClientError | PlatformError, Needs> =>
  downloads.pipe(
    Effect.flatMap((names) => Console.log(`saved ${names.join(" ")}`)),
    Effect.catchTag("UnsafeName", (error) => Console.log(error.message))
  )

const demo = (): Effect.Effect<void, Error> =>
  Effect.gen(function* () {
    // Sets up a demo shop. `requests` grows as its images are requested.
    const requests = yield* shop("products.xml")
    const pending = yield* printRows("products.xml", "images")
    yield* Console.log(`requests so far: ${JSON.stringify(requests)}`)
    yield* Effect.forEach(pending, saveImages)
    yield* Console.log(`requests now: ${JSON.stringify(requests)}`)
  }).pipe(
    Effect.scoped,
    Effect.provide([MemoryFileSystem.layer(), FetchHttpClient.layer])
  )

// Set-up
const convertFile = Effect.fn(function* (args: ReadonlyArray<string>) {
  const [file = "", folder, ...extra] = args
  if (extra.length > 0 || folder === "")
    return yield* new Usage({ message: "expected FILE [FOLDER]" })
  const pending = yield* printRows(file, folder ?? ".")
  if (folder !== undefined) yield* Effect.all(pending)
})

export const main = (args: ReadonlyArray<string>): Effect.Effect<void, Error> =>
  args.length === 0
    ? demo()
    : Effect.provide(convertFile(args), [
        NodeFileSystem.layer,
        FetchHttpClient.layer
      ])
