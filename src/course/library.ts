/**
 * Maps the name `treetell` to the library's source files, so that lessons can import it by name, as a reader
 * would.
 */
import { join } from "node:path"
import manifest from "../../package.json" with { type: "json" }

/** The repository's root folder. */
export const root: string = join(import.meta.dirname, "../..")

/** The source file behind each entry point of the package, as a path from `root`. */
export const entryPoints: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries(manifest.exports)
    .filter(([, file]) => file.endsWith(".js"))
    .map(([subpath, file]) => [
      `treetell${subpath.slice(1)}`,
      file.replace(/^\.\/dist(.*)\.js$/, "./src$1.ts")
    ])
)

/** Like `entryPoints`, with absolute paths. */
export const sources: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries(entryPoints).map(([name, file]) => [name, join(root, file)])
)
