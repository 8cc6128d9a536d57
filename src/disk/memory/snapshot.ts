/** Implements `MemoryFileSystem.snapshot`, which works on any `FileSystem`. */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import { type PlatformError, systemError } from "effect/PlatformError"
import * as Names from "../names.ts"
import * as Paths from "../paths.ts"
import * as Utf8 from "../utf8.ts"
import type { Files } from "./types.ts"

/** Reads the tree below `root` into a record such as `{ "docs/a.md": "hello", "empty/": "" }`. */
export const readTree: (fs: FileSystem, root: string) => Effect.Effect<Files, PlatformError> =
  Effect.fnUntraced(function* (fs, root) {
    const files: Array<readonly [string, Files[string]]> = []
    /** Adds everything in `folder` to `files`. `prefix` is the folder's key, such as "docs/", or "" for the root. */
    const visit = Effect.fnUntraced(function* (
      folder: string,
      prefix: string
    ): Effect.fn.Return<void, PlatformError> {
      const names = yield* fs.readDirectory(folder)
      if (names.length === 0 && prefix !== "") files.push([prefix, ""])
      for (const name of names.toSorted(Names.compare)) {
        const path = Paths.join(folder, name)
        const { type } = yield* fs.lstat(path)
        if (type === "Directory") yield* visit(path, `${prefix}${name}/`)
        else if (type === "File") files.push([prefix + name, asContent(yield* fs.readFile(path))])
        else if (type === "SymbolicLink")
          files.push([prefix + name, { _tag: "Link", target: yield* fs.readLink(path) }])
        else return yield* unsupported(path, type)
      }
    })
    yield* visit(root, "")
    return Object.fromEntries(files)
  })

/**
 * Returns a string if `bytes` are valid UTF-8. Otherwise copies them into a plain `Uint8Array`, because a Node `Buffer`
 * would not equal the `Uint8Array` that a test expects.
 */
const asContent = (bytes: Uint8Array) => Utf8.decodeValid(bytes) ?? new Uint8Array(bytes)

const unsupported = (path: string, type: string) =>
  systemError({
    _tag: "BadResource",
    module: "MemoryFileSystem",
    method: "snapshot",
    pathOrDescriptor: path,
    description: `a snapshot cannot hold a ${type}`
  })
