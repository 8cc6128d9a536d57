/**
 * Locates the repository and the library's source files. The course resolves imports of `treetell` to those files, so
 * that a lesson can import the library by name, as a reader's own program would.
 */
import { join } from "node:path"
import manifest from "../../package.json" with { type: "json" }

/** The repository's root folder. */
export const root: string = join(import.meta.dirname, "../..")

/**
 * The source file behind each entry point of the package, as a path from `root`. For example, `package.json` exports
 * `./Walk` as `./dist/walk/Walk.js`, so `treetell/Walk` maps to `./src/walk/Walk.ts`.
 */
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
