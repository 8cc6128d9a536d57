/** Writes the site into a folder that may already hold other files. */
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import { join } from "node:path"
import { Refused } from "../explain.ts"
import type { Site } from "./build.ts"
import { signature } from "./frame.ts"

/**
 * Writes the site, replacing only files that an earlier build wrote. If any other file is in the way, it writes
 * nothing.
 */
export const write: (
  site: Site,
  folder: string
) => Effect.Effect<void, Refused | PlatformError, FileSystem.FileSystem> = Effect.fnUntraced(
  function* (site, folder) {
    const fs = yield* FileSystem.FileSystem
    yield* fs.makeDirectory(folder, { recursive: true })
    for (const { name, type } of yield* fs.readDirectoryEntries(folder)) {
      // On a case-insensitive file system, `Index.html` is the same file as `index.html`.
      if (!site.has(name.toLowerCase())) continue
      const path = join(folder, name)
      const text = type === "File" ? yield* fs.readFileString(path) : undefined
      // An interrupted build can leave an empty file.
      if (text === "" || text?.slice(0, 300).includes(signature)) continue
      return yield* new Refused({ message: `${path} is not the course's own, so nothing was written` })
    }
    for (const [name, text] of site) yield* fs.writeFileString(join(folder, name), text)
  }
)
