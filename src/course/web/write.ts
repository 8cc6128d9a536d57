/** Writes the site into a folder, for `npm run course -- --out DIR`. The folder may already contain other files. */
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import { join } from "node:path"
import { Refused } from "../explain.ts"
import type { Site } from "./build.ts"
import { signature } from "./frame.ts"

/**
 * Whether an earlier build wrote a file with this text. A build puts `signature` within the first 300 characters of
 * every file, but can leave a file empty if it is interrupted.
 */
const isGenerated = (text: string) => text === "" || text.slice(0, 300).includes(signature)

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
      if (type === "File" && isGenerated(yield* fs.readFileString(path))) continue
      return yield* new Refused({ message: `${path} is not the course's own, so nothing was written` })
    }
    for (const [name, text] of site) yield* fs.writeFileString(join(folder, name), text)
  }
)
