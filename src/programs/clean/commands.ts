/**
 * Decides whether a project's own clean command, such as `mvn clean`, may run. Such a command bypasses our safety
 * checks, so it is withheld (not run) if it could delete something that must be kept. `plan.ts` uses it while it makes
 * the plan, the list of what `clean` will delete and run.
 */
import * as Effect from "effect/Effect"
import * as Paths from "../../disk/paths.ts"
import { exists, realPathOf } from "../../disk/platformError.ts"
import * as Walk from "../../walk/Walk.ts"
import { type BuildFolder, findBuildFolders, type ListingsFromRoot, type Search } from "./find.ts"
import type { Verdict } from "./guards.ts"
import { textOf } from "./records.ts"
import type { CommandRule, PlanEffect } from "./types.ts"

/**
 * Decides what to delete from one build folder. The verdict's `kept` is set if any of the folder stays. `listings`
 * lists each directory from the root down.
 */
export type GetVerdict = (folder: BuildFolder, listings: ListingsFromRoot) => PlanEffect<Verdict>

/** Matches `target`, `${basedir}/target/web` and `${project.build.directory}/web`, but not `target/../out`. */
const IN_TARGET = /^(\$\{(project\.)?basedir\}\/)?(target|\$\{project\.build\.directory\})(\/(?!.*\.\.)|$)/

/**
 * Returns the extra folders that a `pom.xml` tells `mvn clean` to delete: `out` for `<directory>out</directory>`.
 *
 * The search skips the XML sections that name folders for other purposes: the resources, the sources, the properties,
 * and every plugin except `maven-clean-plugin`.
 */
const extraFoldersIn = (pom: string) => {
  const relevantXml = pom
    .replace(/<plugin>[^]*?<\/plugin>/g, (plugin) => (plugin.includes("maven-clean-plugin") ? plugin : ""))
    .replace(/<(resources|testResources|sources|properties)>[^]*?<\/\1>/g, "")
  const folders = relevantXml.matchAll(/<(?:directory|(?:output|testOutput)Directory)>([^<]*)/g)
  return Array.from(folders, ([, folder = ""]) => folder.trim())
}

/** The folder of each module of a `pom.xml`: `web` for `<module>web</module>` or `<module>web/pom.xml</module>`. */
const modulesIn = (pom: string) =>
  Array.from(pom.matchAll(/<(module|subproject)>([^]*?)<\/\1>/g), ([, , text = ""]) =>
    text
      .trim()
      .replaceAll("\\", "/")
      .replace(/\/pom\.xml$/, "")
  )

/**
 * Returns why `mvn clean` must not run, or `undefined` if it may. `checked` lists the directories that have been
 * searched for files to keep. The command must not run if a `pom.xml` in one of them does either of these:
 *
 * - names a folder to delete outside `target`
 * - has a module that is not one of those directories, or that is reached through a link
 */
const checkMaven = Effect.fnUntraced(function* (checked: ReadonlyArray<string>) {
  const checkedRealPaths = new Set(yield* Effect.forEach(checked, realPathOf))
  for (const folder of checkedRealPaths) {
    // The text of the file, without its comments. It is empty if there is no such file.
    const pom = (yield* textOf(folder, "pom.xml")).replace(/<!--[^]*?-->/g, "")
    const folderOutsideTarget = extraFoldersIn(pom).find((extra) => !IN_TARGET.test(extra))
    if (folderOutsideTarget !== undefined)
      return `it also deletes ${folderOutsideTarget}, which is not checked`
    for (const module of modulesIn(pom)) {
      // Links are not resolved here. So a module that is reached through a link equals none of the real paths.
      const path = Paths.isRelative(module) ? Paths.joinNormalized(folder, module) : module
      if (checkedRealPaths.has(path)) continue
      // Maven plugins also use `<module>` for things that are not folders, so a path that does not exist is ignored.
      // But a path that contains `${variable}`, `&entity;` or a `<tag>` could lead anywhere, so it is not ignored.
      if (/[$&<]/.test(module) || (yield* exists(path)))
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
  const realPath = yield* realPathOf(path)
  const hasProjectFile = (folder: string) => exists(Paths.join(folder, "cabal.project"))
  const [nearest = realPath] = yield* Effect.filter(Paths.ancestors(realPath), hasProjectFile)
  return nearest === realPath ? undefined : `it would clean the whole project at ${nearest}`
})

/** Lists the directories below `path`, and the paths there that are excluded or are build folders that stay. */
const survey = Effect.fnUntraced(function* (path: string, search: Search, getVerdict: GetVerdict) {
  const directories: Array<string> = []
  const protectedPaths: Array<string> = []
  // The search skips what is excluded without reporting it, so note each exclusion as it is decided.
  const isExcluded = (entry: Walk.Entry) => {
    const result = search.isExcluded(entry)
    if (result) protectedPaths.push(entry.path)
    return result
  }
  const top = yield* Walk.open(path, { sameFileSystem: true })
  const notingSearch = { ...search, isExcluded }
  yield* findBuildFolders(top, notingSearch, {
    onDirectory: (directory) => directories.push(directory.path),
    onBuildFolder: Effect.fnUntraced(function* (folder, listings) {
      const { kept } = yield* getVerdict(folder, listings)
      if (kept) protectedPaths.push(kept.path)
      // Do not search inside the build folder.
      return false
    })
  })
  return { directories, protectedPaths }
})

/**
 * Returns why a command must not run in `path`, or `undefined` if it may. The usual reason is that something below
 * `path` is kept or excluded. The whole tree is searched, because the command deletes at every depth.
 */
export const reasonToWithhold: (
  command: CommandRule,
  path: string,
  search: Search,
  getVerdict: GetVerdict
) => PlanEffect<string | undefined, never> = Effect.fnUntraced(
  function* ({ deletesOutput, marker }, path, search, getVerdict) {
    // A command that deletes no build output, such as `git gc`, may always run.
    if (!deletesOutput) return undefined
    const { directories, protectedPaths } = yield* survey(path, search, getVerdict)
    if (protectedPaths.length > 0) return `${protectedPaths[0]} is to stay`
    if (marker === "pom.xml") return yield* checkMaven(directories)
    // `Setup.hs` marks a Cabal project.
    return marker === "Setup.hs" ? yield* checkCabal(path) : undefined
  },
  Effect.catch((error) => Effect.succeed(`not all below it can be read (${error.message})`))
)
