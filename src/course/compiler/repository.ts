/** The compiler's view of this repository, and the copy of it that the site takes to the browser. */
import { readFileSync, statSync } from "node:fs"
import { join } from "node:path"
import { entryPoints, root } from "../library.ts"
import { makeService } from "./service.ts"
import type { Project } from "./types.ts"

const readFromDisk = (path: string) => {
  // One of treetell's dependencies asks for Node's types, but a reader's code cannot use Node.
  if (path.startsWith("/node_modules/@types/")) return undefined
  const file = join(root, path)
  return statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file, "utf8") : undefined
}

/** A project that reads each file once, and keeps it in `files`. */
const cachingIn = (files: Map<string, string | undefined>): Project => ({
  entryPoints,
  read: (path) => {
    if (!files.has(path)) files.set(path, readFromDisk(path))
    return files.get(path)
  }
})

export const repository: Project = cachingIn(new Map())

/** The editor shows only the first paragraph of a doc comment. The rest is most of Effect's types, by size. */
const shortenDocComments = (text: string) =>
  text.replaceAll(/^ *\/\*\*\n.*?\*\//gms, (comment) => comment.replace(/^ *\*\n.*/ms, "*/"))

/** Every file that the compiler reads for a program that imports all it may, by path. */
export const filesForBrowser = (): Record<string, string | undefined> => {
  const files = new Map<string, string | undefined>()
  const imports = ["effect", "treetell", "@effect/platform-node/NodeFileSystem"].map(
    (name) => `import "${name}"`
  )
  makeService(cachingIn(files), new Map([["/main.ts", imports.join("\n")]])).getProgram()
  return Object.fromEntries(Array.from(files, ([path, text]) => [path, text && shortenDocComments(text)]))
}
