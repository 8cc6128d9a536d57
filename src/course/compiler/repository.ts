/**
 * Supplies the files that TypeScript needs to check a learner's code: treetell's source, and the declarations of Effect
 * and of JavaScript. In Node they are read from this repository. For the browser, the site's build makes a copy.
 */
import { readFileSync, statSync } from "node:fs"
import { join } from "node:path"
import { entryPoints, root } from "../library.ts"
import { makeService } from "./service.ts"
import type { Project } from "./types.ts"

const readFromDisk = (path: string) => {
  // Hide Node's types. One of treetell's dependencies asks for them, but a learner's code cannot use Node.
  if (path.startsWith("/node_modules/@types/")) return undefined
  const file = join(root, path)
  return statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file, "utf8") : undefined
}

/** Gives the compiler the files on disk. Each is read once and cached in `files`, as `undefined` if it is missing. */
const cachingIn = (files: Map<string, string | undefined>): Project => ({
  entryPoints,
  read: (path) => {
    if (!files.has(path)) files.set(path, readFromDisk(path))
    return files.get(path)
  }
})

/** The files of this repository, for a compiler in Node. */
export const repository: Project = cachingIn(new Map())

/**
 * Cuts each doc comment to its first paragraph, which is all that the editor shows. The later paragraphs make
 * up most of the size of Effect's declaration files.
 */
const shortenDocComments = (text: string) => {
  const multilineDocComment = /^ *\/\*\*\n.*?\*\//gms
  const fromFirstBlankLine = /^ *\*\n.*/ms
  return text.replaceAll(multilineDocComment, (comment) => comment.replace(fromFirstBlankLine, "*/"))
}

/** The text, by path, of every file that the compiler reads when a program imports every allowed package. */
export const filesForBrowser = (): Record<string, string | undefined> => {
  const files = new Map<string, string | undefined>()
  const imports = ["effect", "treetell", "@effect/platform-node/NodeFileSystem"].map(
    (name) => `import "${name}"`
  )
  // Building the program makes the compiler read those files, which fills `files`.
  makeService(cachingIn(files), new Map([["/main.ts", imports.join("\n")]])).getProgram()
  return Object.fromEntries(Array.from(files, ([path, text]) => [path, text && shortenDocComments(text)]))
}
