/** Reads the deferred-downloads lesson's product XML, and writes CSV. */
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Csv from "effect/encoding/Csv"
import * as Xml from "effect/encoding/Xml"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Predicate from "effect/Predicate"
import * as Stream from "effect/Stream"

export class BadCatalogue extends Data.TaggedError("BadCatalogue")<{ message: string }> {}

/** An element and all the elements inside it, in document order. */
export const descendants = (element: Xml.Element): Array<Xml.Element> => [
  element,
  ...element.children.flatMap((child) => (Predicate.isString(child) ? [] : descendants(child)))
]

export const attribute = (element: Xml.Element, name: string): string =>
  element.attributes[name]?.trim() ?? ""

export const textOf = (element: Xml.Element): string =>
  element.children.filter(Predicate.isString).join("").trim()

/** The `product` elements within the file's first `products` element. */
export const readProducts: (
  file: string
) => Effect.Effect<Array<Xml.Element>, BadCatalogue | PlatformError, FileSystem> = Effect.fn(
  function* (file) {
    const fs = yield* FileSystem
    const roots = yield* Stream.fromEffect(fs.readFile(file)).pipe(
      Stream.pipeThroughChannel(Xml.decode()),
      // This selects the top-level elements, whatever their names.
      Stream.pipeThroughChannel(Xml.elements(["*"])),
      Stream.runCollect,
      Effect.catchTag("XmlError", (error) => new BadCatalogue({ message: `${file}: ${error.message}` }))
    )
    const products = roots.flatMap(descendants).find(({ name }) => name === "products")
    if (!products) return yield* new BadCatalogue({ message: `${file}: no <products> element` })
    return descendants(products).filter(({ name }) => name === "product")
  }
)

/** One row of CSV, without its line end. */
export const csv = (fields: Csv.Row): Effect.Effect<string> =>
  Stream.succeed(fields).pipe(
    Stream.pipeThroughChannel(Csv.encodeString({ newline: "\n" })),
    Stream.mkString,
    Effect.map((row) => row.slice(0, -1))
  )
