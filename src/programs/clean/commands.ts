/**
 * Decides whether a project's own clean command, such as `mvn clean`, may run. Such a command bypasses our safety
 * checks, so it is withheld (not run) if it could delete something that must be kept.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import type { WalkError } from "../../disk/FileError.ts"
import * as Paths from "../../disk/paths.ts"
import { realPathOf } from "../../walk/directory.ts"
import * as Walk from "../../walk/Walk.ts"
import { type BuildFolder, findBuildFolders, type Search, type Visitor } from "./find.ts"
import type { Verdict } from "./guards.ts"
import { textOf } from "./records.ts"
import type { CommandRule } from "./types.ts"

type Judge = (
  folder: BuildFolder,
  chain: ReadonlyArray<Walk.Listing>
) => Effect.Effect<Verdict, WalkError, FileSystem | ChildProcessSpawner>

const exists = (path: string) => FileSystem.use((fs) => Effect.isSuccess(fs.lstat(path)))

const IN_TARGET = /^(\$\{(project\.)?basedir\}\/)?(target|\$\{project\.build\.directory\})(\/(?!.*\.\.)|$)/

/** The folders that a `pom.xml` adds to those that `mvn clean` deletes. */
const extraFoldersIn = (pom: string) => {
  const own = pom
    .replace(/<plugin>[^]*?<\/plugin>/g, (plugin) => (plugin.includes("maven-clean-plugin") ? plugin : ""))
    .replace(/<(resources|testResources|sources|properties)>[^]*?<\/\1>/g, "")
  const folders = own.matchAll(/<(?:directory|(?:output|testOutput)Directory)>([^<]*)/g)
  return Array.from(folders, ([, folder = ""]) => folder.trim())
}

/** Maven cleans every module, and a module may lie outside the `searched` directories, or behind a link. */
const checkMaven = Effect.fnUntraced(function* (searched: ReadonlyArray<string>) {
  const reached = new Set(yield* Effect.forEach(searched, realPathOf))
  for (const folder of reached) {
    const pom = (yield* textOf(folder, "pom.xml")).replace(/<!--[^]*?-->/g, "")
    const stray = extraFoldersIn(pom).find((it) => !IN_TARGET.test(it))
    if (stray !== undefined) return `it also deletes ${stray}, which is not checked`
    for (const [, , text = ""] of pom.matchAll(/<(module|subproject)>([^]*?)<\/\1>/g)) {
      const module = text
        .trim()
        .replaceAll("\\", "/")
        .replace(/\/pom\.xml$/, "")
      const path = Paths.headOf(module) ? module : Paths.pathOf(Paths.route(folder, Paths.namesOf(module)))
      // Plugins have `module` elements too, and those do not name folders.
      if (!reached.has(path) && (/[$&<]/.test(module) || (yield* exists(path))))
        return `it also cleans the module ${module}, which cannot be checked from here`
    }
  }
  return undefined
})

/** Cabal cleans the nearest folder with a `cabal.project`, which may lie above this one. */
const checkCabal = Effect.fnUntraced(function* (path: string) {
  const real = yield* realPathOf(path)
  const [top = real] = yield* Effect.filter(Paths.ancestors(real), (it) =>
    exists(Paths.join(it, "cabal.project"))
  )
  return top === real ? undefined : `it would clean the whole project at ${top}`
})

/**
 * Returns why a command must not run in `path`, or `undefined` if it may. Like the command, it ignores `maxDepth`.
 */
export const reasonToWithhold: (
  command: CommandRule,
  path: string,
  search: Search,
  judge: Judge
) => Effect.Effect<string | undefined, never, FileSystem | ChildProcessSpawner> = Effect.fnUntraced(
  function* ({ deletesOutput, marker }, path, search, judge) {
    if (!deletesOutput) return undefined
    let staying: string | undefined
    const searched: Array<string> = []
    const isExcluded = (entry: Walk.Entry) => {
      const result = search.isExcluded(entry)
      if (result) staying ??= entry.path
      return result
    }
    const visitor: Visitor<WalkError, FileSystem | ChildProcessSpawner> = {
      directory: (directory) => searched.push(directory.path),
      buildFolder: (folder, chain) =>
        Effect.map(judge(folder, chain), ({ kept }) => {
          staying ??= kept?.path
          return false
        })
    }
    yield* findBuildFolders(
      yield* Walk.open(path, { sameFileSystem: true }),
      { ...search, isExcluded },
      visitor
    )
    if (staying !== undefined) return `${staying} is to stay`
    if (marker === "pom.xml") return yield* checkMaven(searched)
    return marker === "Setup.hs" ? yield* checkCabal(path) : undefined
  },
  Effect.catch((error) => Effect.succeed(`not all below it can be read (${error.message})`))
)
