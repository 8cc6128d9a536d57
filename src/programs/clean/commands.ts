/**
 * Decides whether a project's own clean command, such as `mvn clean`, may run. Such a command bypasses our safety
 * checks, so it is withheld (not run) if it could delete something that must be kept.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import type { WalkError } from "../../disk/FileError.ts"
import * as Paths from "../../disk/paths.ts"
import { exists, realPathOf } from "../../disk/platformError.ts"
import * as Walk from "../../walk/Walk.ts"
import { type BuildFolder, findBuildFolders, type Search, type Visitor } from "./find.ts"
import type { Verdict } from "./guards.ts"
import { textOf } from "./records.ts"
import type { CommandRule } from "./types.ts"

type Judge = (
  folder: BuildFolder,
  chain: ReadonlyArray<Walk.Listing>
) => Effect.Effect<Verdict, WalkError, FileSystem | ChildProcessSpawner>

const IN_TARGET = /^(\$\{(project\.)?basedir\}\/)?(target|\$\{project\.build\.directory\})(\/(?!.*\.\.)|$)/

/** The folders that a `pom.xml` adds to those that `mvn clean` deletes. */
const extraFoldersIn = (pom: string) => {
  const relevantXml = pom
    .replace(/<plugin>[^]*?<\/plugin>/g, (plugin) => (plugin.includes("maven-clean-plugin") ? plugin : ""))
    .replace(/<(resources|testResources|sources|properties)>[^]*?<\/\1>/g, "")
  const folders = relevantXml.matchAll(/<(?:directory|(?:output|testOutput)Directory)>([^<]*)/g)
  return Array.from(folders, ([, folder = ""]) => folder.trim())
}

/**
 * Returns why `mvn clean` must not run, or `undefined` if it may. It must not run if a `pom.xml` names a folder to
 * delete outside `target`, or a module that is outside the `searched` directories or behind a link.
 */
const checkMaven = Effect.fnUntraced(function* (searched: ReadonlyArray<string>) {
  const searchedRealPaths = new Set(yield* Effect.forEach(searched, realPathOf))
  for (const folder of searchedRealPaths) {
    const pom = (yield* textOf(folder, "pom.xml")).replace(/<!--[^]*?-->/g, "")
    const folderOutsideTarget = extraFoldersIn(pom).find((it) => !IN_TARGET.test(it))
    if (folderOutsideTarget !== undefined)
      return `it also deletes ${folderOutsideTarget}, which is not checked`
    for (const [, , text = ""] of pom.matchAll(/<(module|subproject)>([^]*?)<\/\1>/g)) {
      const module = text
        .trim()
        .replaceAll("\\", "/")
        .replace(/\/pom\.xml$/, "")
      const path = Paths.anchorOf(module)
        ? module
        : Paths.joinSplit(Paths.collapseDots(folder, Paths.namesOf(module)))
      // Plugins have `module` elements too, and those do not name folders.
      if (!searchedRealPaths.has(path) && (/[$&<]/.test(module) || (yield* exists(path))))
        return `it also cleans the module ${module}, which cannot be checked from here`
    }
  }
  return undefined
})

/**
 * Returns why `cabal clean` must not run in `path`, or `undefined` if it may. Cabal cleans the nearest folder with
 * a `cabal.project`, and that folder may be above `path`.
 */
const checkCabal = Effect.fnUntraced(function* (path: string) {
  const real = yield* realPathOf(path)
  const [top = real] = yield* Effect.filter(Paths.ancestors(real), (it) =>
    exists(Paths.join(it, "cabal.project"))
  )
  return top === real ? undefined : `it would clean the whole project at ${top}`
})

/**
 * Returns why a command must not run in `path`, or `undefined` if it may. The check ignores `maxDepth`, because the
 * command would delete at any depth.
 */
export const reasonToWithhold: (
  command: CommandRule,
  path: string,
  search: Search,
  judge: Judge
) => Effect.Effect<string | undefined, never, FileSystem | ChildProcessSpawner> = Effect.fnUntraced(
  function* ({ deletesOutput, marker }, path, search, judge) {
    if (!deletesOutput) return undefined
    let keptPath: string | undefined
    const searched: Array<string> = []
    const isExcluded = (entry: Walk.Entry) => {
      const result = search.isExcluded(entry)
      if (result) keptPath ??= entry.path
      return result
    }
    const visitor: Visitor<WalkError, FileSystem | ChildProcessSpawner> = {
      directory: (directory) => searched.push(directory.path),
      buildFolder: (folder, chain) =>
        Effect.map(judge(folder, chain), ({ kept }) => {
          keptPath ??= kept?.path
          return false
        })
    }
    yield* findBuildFolders(
      yield* Walk.open(path, { sameFileSystem: true }),
      { ...search, isExcluded },
      visitor
    )
    if (keptPath !== undefined) return `${keptPath} is to stay`
    if (marker === "pom.xml") return yield* checkMaven(searched)
    return marker === "Setup.hs" ? yield* checkCabal(path) : undefined
  },
  Effect.catch((error) => Effect.succeed(`not all below it can be read (${error.message})`))
)
