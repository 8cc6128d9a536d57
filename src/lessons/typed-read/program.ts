/**
 * Parse three lines into typed values, and say which line is wrong
 *
 * A file describes a shape in three lines: the number of vertices, a list of edges and a list of faces. The
 * program prints the Euler characteristic, which is vertices minus edges plus faces.
 *
 * Haskell's `read` parses a string, and chooses its parser from the type that the caller expects. This
 * lesson is based on a published Haskell program (called "the original" below), which expected flat lists,
 * but whose file held lists of lists. It crashed with `no parse`, a message that names neither the line
 * nor the type.
 *
 * Effect's `Schema` works the other way round: the parser is a value, and the type is derived from it. A
 * parse error is an ordinary failure, in the effect's error type `E`, so `Effect.mapError` can add the line
 * number. Unlike the original, this lesson's Haskell and Effect programs also check that an edge has two ends
 * and that a face has at least three corners. If you name files, the lesson stops at the first bad one.
 *
 * @usage [FILE...]
 * @original An unattributed question on `Prelude.read: no parse`, and its answer
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Console from "effect/Console"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Schema from "effect/Schema"
import * as Stream from "effect/Stream"
import { type FileError, MemoryFileSystem, TextFile } from "treetell"

class NoParse extends Data.TaggedError("NoParse")<{
  message: string
  cause?: Schema.SchemaError
}> {}

const Vertex = Schema.Natural

const Edges = Schema.Array(Schema.Tuple([Vertex, Vertex]))

const Faces = Schema.Array(Schema.Array(Vertex).check(Schema.isMinLength(3)))

export const euler = Effect.fn(function* (
  file: string,
  lines: ReadonlyArray<string>
): Effect.fn.Return<number, NoParse> {
  const readLine = <A>(
    n: number,
    wanted: string,
    schema: Schema.Codec<A, unknown>
  ) => {
    const message = `${file}: line ${n} is not ${wanted}`
    return Schema.decodeEffect(Schema.fromJsonString(schema))(
      lines[n - 1] ?? ""
    ).pipe(Effect.mapError((cause) => new NoParse({ message, cause })))
  }
  const vertices = yield* readLine(1, "a number of vertices", Schema.Natural)
  const edges = yield* readLine(2, "a list of edges", Edges)
  const faces = yield* readLine(3, "a list of faces", Faces)
  if (lines.slice(3).join("").trim())
    return yield* new NoParse({ message: `${file}: text after line 3` })
  return vertices - edges.length + faces.length
})

const report = Effect.fn(function* (
  file: string
): Effect.fn.Return<void, NoParse | FileError.FileError, FileSystem> {
  const lines = yield* Stream.runCollect(TextFile.lines(file))
  yield* Console.log(`${file}: ${yield* euler(file, lines)}`)
})

const demo = (): Effect.Effect<void, FileError.FileError> =>
  Effect.forEach(Object.keys(samples), (file) =>
    Effect.catchTag(report(file), "NoParse", (e) => Console.log(e.message))
  ).pipe(Effect.provide(MemoryFileSystem.layer(samples)))

// Set-up
const edges =
  "[[0,1],[1,2],[2,3],[3,4],[4,5],[5,0],[6,0],[6,1],[6,2],[6,3],[6,4],[6,5]]"
const faces = "[[6,0,1],[6,1,2],[6,2,3],[6,3,4],[6,4,5],[6,5,0]]"

/** A hexagon cut into six triangles, and two files that are not shapes. */
export const samples: Record<string, string> = {
  "hexagon.txt": `7\n${edges}\n${faces}\n`,
  "flat.txt": "3\n[0,1,1,2,2,0]\n[[0,1,2]]\n",
  "short.txt": "2\n[[0,1]]\n"
}

export const main = (
  args: ReadonlyArray<string>
): Effect.Effect<void, NoParse | FileError.FileError> =>
  args.length === 0
    ? demo()
    : Effect.provide(Effect.forEach(args, report), NodeFileSystem.layer)
