/** Finds the build folders in a tree. This is the first step of cleaning. `Clean.ts` defines the terms. */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import * as Paths from "../../disk/paths.ts"
import { lstat } from "../../disk/platformError.ts"
import * as Walk from "../../walk/Walk.ts"
import { matches } from "./globs.ts"
import { holdsInstalledSoftware, isInstallFolder } from "./installedSoftware.ts"
import { originalName } from "./leftovers.ts"
import { type Layout, layoutOf } from "./rules.ts"
import type { Rule } from "./types.ts"

/** A folder that a rule names, with the rule's marker file beside it. */
export interface BuildFolder extends Walk.Entry {
  /** The directory that holds the marker. */
  readonly project: string
  readonly marker: string
  /** Several rules can name one folder, as Cargo's and Maven's both name `target`. */
  readonly rules: readonly [Rule, ...Array<Rule>]
  /** The layouts of the built-in rules among `rules`. A caller's own rule has no layout. */
  readonly layouts: ReadonlyArray<Layout>
}

export type IsExcluded = (entry: Walk.Entry) => boolean

/** The settings that all the build folders under one root share. */
export interface Search {
  readonly root: string
  readonly rules: ReadonlyArray<Rule>
  readonly isExcluded: IsExcluded
  /** A file that was written after this time is recent. `undefined` if `olderThan` was not given. */
  readonly since: number | undefined
}

/** The rule's markers that are in `directory`. A folder is never a marker. */
export const markersIn: (
  directory: Walk.Listing,
  rule: Rule
) => Effect.Effect<ReadonlyArray<Walk.Entry>, never, FileSystem> = Effect.fnUntraced(
  function* (directory, rule) {
    const found: Array<Walk.Entry> = []
    for (const marker of rule.markers) {
      const [first, ...rest] = marker.split("/")
      if (rest.length === 0) {
        found.push(...directory.entries.filter((it) => it.type !== "Directory" && matches(marker, it.name)))
      } else if (directory.entries.some(({ name }) => name === first)) {
        const path = Paths.join(directory.path, marker)
        for (const { type } of Option.toArray(yield* Effect.option(lstat(path))))
          found.push({ path, name: Paths.baseName(marker), type, depth: directory.depth + 1 + rest.length })
      }
    }
    return found
  }
)

/** Markers that can be in any directory of a project, and so do not show that a directory is the project's top. */
const WEAK_MARKERS = ["*.py", "*.ipynb", "*.tf"]

/** Whether a directory is the top of a project of any kind. */
export const isProject = ({ entries }: Walk.Listing, rules: ReadonlyArray<Rule>): boolean => {
  const markers = rules.flatMap((rule) => rule.markers).filter((marker) => !WEAK_MARKERS.includes(marker))
  return entries.some(({ name, type }) => type !== "Directory" && markers.some((it) => matches(it, name)))
}

/** The folders and links at a path below `directory`, including leftovers that had that path. No link is followed. */
const foldersAt = <E, R>(
  directory: Walk.Directory<E, R>,
  [first, ...rest]: ReadonlyArray<string>,
  isExcluded: IsExcluded
): Effect.Effect<ReadonlyArray<Walk.Entry>, E, R> => {
  const found = directory.entries.filter((it) => originalName(it.name) === first && !isExcluded(it))
  if (rest.length === 0)
    return Effect.succeed(found.filter((it) => /^(Directory|SymbolicLink)$/.test(it.type)))
  const below = found.map((it) => directory.descend(it, (next) => foldersAt(next, rest, isExcluded)))
  return Effect.map(Effect.all(below), (all) => all.flatMap(Option.toArray).flat())
}

/** The build folders of one project. Excluding any marker of a folder excludes the folder too. */
const buildFoldersIn = Effect.fnUntraced(function* <E, R>(
  directory: Walk.Directory<E, R>,
  { isExcluded, rules }: Search
) {
  const found = new Map<string, BuildFolder>()
  const excludedPaths = new Set<string>()
  const names = new Set(directory.entries.map(({ name }) => originalName(name)))
  for (const rule of rules) {
    const folders = rule.folders.filter((folder) => names.has(folder.split("/")[0] ?? ""))
    const markers = folders.length > 0 ? yield* markersIn(directory, rule) : []
    const [marker] = markers
    if (marker === undefined) continue
    const parents = directory.entries.filter((it) => markers.some(({ path }) => isWithin(it, path)))
    for (const folder of folders) {
      const layout = layoutOf(rule, folder)
      for (const entry of yield* foldersAt(directory, folder.split("/"), isExcluded)) {
        if ([...markers, ...parents].some(isExcluded)) excludedPaths.add(entry.path)
        const earlierMatch = found.get(entry.path)
        found.set(entry.path, {
          ...entry,
          project: directory.path,
          marker: earlierMatch?.marker ?? marker.path,
          rules: earlierMatch ? [...earlierMatch.rules, rule] : [rule],
          layouts: [...(earlierMatch?.layouts ?? []), ...(layout ? [layout] : [])]
        })
      }
    }
  }
  return Array.from(found.values()).filter(({ path }) => !excludedPaths.has(path))
})

const isWithin = (entry: Walk.Entry, path: string) =>
  path === entry.path || path.startsWith(Paths.join(entry.path, ""))

/** The callbacks of `findBuildFolders`. `chain` lists the directories from the root down to the project. */
export interface Visitor<E, R> {
  /** Returns whether to search for more projects inside the folder. */
  readonly buildFolder: (
    folder: BuildFolder,
    chain: ReadonlyArray<Walk.Listing>
  ) => Effect.Effect<boolean, E, R>
  /** Receives each directory that is searched. Its listing still has the excluded entries. */
  readonly directory: (directory: Walk.Listing, chain: ReadonlyArray<Walk.Listing>) => void
}

/**
 * Visits each build folder below `top`. Open `top` with no filters, because the search must see excluded files too:
 * they still show what kind of folder they are in.
 */
export const findBuildFolders = <E, R, E2, R2>(
  top: Walk.Directory<E, R>,
  search: Search,
  visitor: Visitor<E2, R2>
): Effect.Effect<void, E | E2, FileSystem | R | R2> => {
  const skip = (path: string) => Effect.logDebug(`${path}: not searched for projects`)
  const visit = Effect.fnUntraced(function* (
    directory: Walk.Directory<E, R>,
    above: ReadonlyArray<Walk.Listing>
  ): Effect.fn.Return<void, E | E2, FileSystem | R | R2> {
    const name = above.length > 0 ? Paths.baseName(directory.path) : ""
    if (holdsInstalledSoftware(name, directory, () => isProject(directory, search.rules)))
      return yield* skip(directory.path)
    const chain = [...above, directory]
    visitor.directory(directory, chain)
    const folders = yield* buildFoldersIn(directory, search)
    for (const entry of directory.entries.filter((it) => !search.isExcluded(it))) {
      const foldersHere = folders.filter(({ path }) => isWithin(entry, path))
      const searchInside = yield* Effect.forEach(foldersHere, (folder) => visitor.buildFolder(folder, chain))
      if (!Walk.isDirectory(entry) || searchInside.includes(false)) continue
      if (isInstallFolder(entry.name, directory)) yield* skip(entry.path)
      else yield* directory.descend(entry, (below) => visit(below, chain))
    }
  })
  return visit(top, [])
}
