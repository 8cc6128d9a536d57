/** Set-up that the lessons share. */
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import * as Path from "effect/Path"
import type { PlatformError } from "effect/PlatformError"
import * as Predicate from "effect/Predicate"
import * as Schema from "effect/Schema"
import type * as Scope from "effect/Scope"

/** The arguments are not ones that the lesson takes. */
export class Usage extends Data.TaggedError("Usage")<{ message: string }> {}

/** A port to listen on. With 0 the system picks one. */
export const parsePort = (text: string): Effect.Effect<number, Usage> =>
  /^\d+$/.test(text) && Schema.is(Schema.Port)(Number(text))
    ? Effect.succeed(Number(text))
    : Effect.fail(new Usage({ message: `${JSON.stringify(text)} is not a port from 0 to 65535` }))

/** A temporary directory that holds `files` until the scope closes. A key ending in `/` is a folder. */
export const tempTree: (
  files: Record<string, string | Uint8Array>
) => Effect.Effect<string, PlatformError, FileSystem.FileSystem | Path.Path | Scope.Scope> =
  Effect.fnUntraced(function* (files) {
    const fs = yield* FileSystem.FileSystem
    const path = yield* Path.Path
    const root = yield* fs.makeTempDirectoryScoped({ prefix: "treetell-" })
    for (const [name, content] of Object.entries(files)) {
      const target = path.join(root, name)
      const isFolder = name.endsWith("/")
      yield* fs.makeDirectory(isFolder ? target : path.dirname(target), { recursive: true })
      if (isFolder) continue
      yield* Predicate.isString(content) ? fs.writeFileString(target, content) : fs.writeFile(target, content)
    }
    return root
  })
