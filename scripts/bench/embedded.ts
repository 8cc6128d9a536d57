/**
 * Runs one job with the library, as an app would, and prints the number of results.
 *
 *     embedded entries|glob|find stock|tuned ROOT [TEXT]
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Stream from "effect/Stream"
import { Find, Walk } from "../../src/index.ts"
import { TunedFileSystem } from "../../src/node/index.ts"

const [job, layer, root = ".", text = ""] = process.argv.slice(2)

const count: Effect.Effect<number, Error, FileSystem> =
  job === "glob"
    ? FileSystem.use((fs) => Effect.map(fs.glob("**", { root }), ({ length }) => length))
    : job === "entries"
      ? Stream.runCount(Walk.entries(root))
      : Stream.runCount(Find.findInFolder(root, text, { onError: () => Effect.void }))

void Effect.runPromise(
  Effect.provide(count, layer === "stock" ? NodeFileSystem.layer : TunedFileSystem.layer)
).then(console.log)
