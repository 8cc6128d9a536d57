/**
 * Finds the build folders in a tree. This is the first of the four steps that `Clean.ts` lists. A rule describes one
 * kind of project: the files that identify it (its markers, such as `Cargo.toml`), and the folders that it builds (such
 * as `target`). A build folder is one of those folders, beside one of those markers.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import * as Paths from "../../disk/paths.ts"
import { lstat } from "../../disk/platformError.ts"
import * as Walk from "../../walk/Walk.ts"
import { matches } from "./globs.ts"
import { isSoftwareAfterListing, isSoftwareBeforeListing } from "./installedSoftware.ts"
import { originalName } from "./leftovers.ts"
import { type Layout, layoutOf } from "./rules.ts"
import type { Rule } from "./types.ts"

/** A folder that a rule names, with the rule's marker file beside it. */
export interface BuildFolder extends Walk.Entry {
  /** The directory that holds the marker. */
  readonly project: string
  /** The path of the first marker that was found. */
  readonly marker: string
  /** Several rules can name one folder, as Cargo's and Maven's both name `target`. */
  readonly rules: readonly [Rule, ...Array<Rule>]
  /**
   * The paths that each build tool writes in this folder. They distinguish build output from the user's files. Only
   * built-in rules have a layout.
   */
  readonly layouts: ReadonlyArray<Layout>
}

/** Whether only custom rules, which the library's user wrote, name the folder. */
export const isCustom = (folder: BuildFolder): boolean => folder.layouts.length === 0

/** Whether the caller's `exclude` or `prune` protects an entry. */
export type IsExcluded = (entry: Walk.Entry) => boolean

/** The settings that all the build folders under one root share. */
export interface Search {
  readonly root: string
  /** Gives the real path of something below the root, provided that no link lies between the two. */
  readonly toRealPath: (path: string) => string
  readonly rules: ReadonlyArray<Rule>
  readonly isExcluded: IsExcluded
  /**
   * A project is left alone if one of its files was written after this time, in milliseconds since 1970. `undefined` if
   * `olderThan` was not given.
   */
  readonly cutoff: number | undefined
}

/**
 * The rule's markers that are in `directory`. A marker without a slash, such as `*.py`, never matches a folder. One
 * with a slash matches an entry of any type.
 */
export const markersIn = Effect.fnUntraced(function* (
  directory: Walk.Listing,
  rule: Rule
): Effect.fn.Return<ReadonlyArray<Walk.Entry>, never, FileSystem> {
  const found: Array<Walk.Entry> = []
  for (const marker of rule.markers) {
    const names = marker.split("/")
    if (names.length === 1) {
      found.push(...directory.entries.filter((it) => it.type !== "Directory" && matches(marker, it.name)))
    } else if (directory.entries.some(({ name }) => name === names[0])) {
      // The marker is in a subfolder, as `ProjectSettings/ProjectVersion.txt` is. This directory's listing does not
      // show it, so look for it on the disk.
      const path = Paths.join(directory.path, marker)
      const info = yield* Effect.option(lstat(path))
      const depth = directory.depth + names.length
      if (Option.isSome(info))
        found.push({ path, name: Paths.baseName(marker), type: info.value.type, depth })
    }
  }
  return found
})

/** Markers that can be in any directory of a project, and so do not show that a directory is the project's top. */
const WEAK_MARKERS = ["*.py", "*.ipynb", "*.tf"]

/** Whether a directory is the top of a project of any kind. */
export const isProject = ({ entries }: Walk.Listing, rules: ReadonlyArray<Rule>): boolean => {
  const markers = rules.flatMap((rule) => rule.markers).filter((marker) => !WEAK_MARKERS.includes(marker))
  return entries.some(({ name, type }) => type !== "Directory" && markers.some((it) => matches(it, name)))
}

/**
 * Returns the folders and links at a path below `directory`, such as `[".terraform", "providers"]`. No link is
 * followed.
 *
 * `clean` renames a folder before it deletes it. If a run was killed in between, the renamed folder is returned too.
 */
const foldersAt = <E, R>(
  directory: Walk.Directory<E, R>,
  [first, ...rest]: ReadonlyArray<string>,
  isExcluded: IsExcluded
): Effect.Effect<ReadonlyArray<Walk.Entry>, E, R> => {
  const found = directory.entries.filter((entry) => originalName(entry.name) === first && !isExcluded(entry))
  if (rest.length === 0)
    return Effect.succeed(found.filter(({ type }) => type === "Directory" || type === "SymbolicLink"))
  const below = found.map((entry) => directory.descend(entry, (next) => foldersAt(next, rest, isExcluded)))
  return Effect.map(Effect.all(below), (all) => all.flatMap(Option.toArray).flat())
}

const isOrContains = (entry: Walk.Entry, path: string) =>
  path === entry.path || path.startsWith(Paths.join(entry.path, ""))

/**
 * The build folders of the project in `directory`. A folder that several rules name is listed once, with all of them.
 * A build folder is left out if any of its markers is excluded. For a marker such as
 * `ProjectSettings/ProjectVersion.txt`, excluding `ProjectSettings` has the same effect.
 */
const buildFoldersIn = Effect.fnUntraced(function* <E, R>(
  directory: Walk.Directory<E, R>,
  { isExcluded, rules }: Search
) {
  const found = new Map<string, BuildFolder>()
  const excludedPaths = new Set<string>()
  const names = new Set(directory.entries.map(({ name }) => originalName(name)))
  for (const rule of rules) {
    // To save time, look for a rule's markers only if one of its folders is here.
    const folders = rule.folders.filter((folder) => names.has(folder.split("/")[0] ?? ""))
    const markers = folders.length > 0 ? yield* markersIn(directory, rule) : []
    const [marker] = markers
    if (marker === undefined) continue
    // The entries of this directory that are a marker, or a folder with a marker in it.
    const markerEntries = directory.entries.filter((entry) =>
      markers.some(({ path }) => isOrContains(entry, path))
    )
    const isMarkerExcluded = [...markers, ...markerEntries].some(isExcluded)
    for (const folder of folders) {
      const layout = layoutOf(rule, folder)
      for (const entry of yield* foldersAt(directory, folder.split("/"), isExcluded)) {
        if (isMarkerExcluded) excludedPaths.add(entry.path)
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

/** The listing of each directory on the way from the root to a project. The last is the project's own. */
export type ListingsFromRoot = ReadonlyArray<Walk.Listing>

/** The callbacks of `findBuildFolders`. */
export interface Visitor<E, R> {
  /** Returns whether to search for more projects inside the folder. */
  readonly onBuildFolder: (folder: BuildFolder, listings: ListingsFromRoot) => Effect.Effect<boolean, E, R>
  /** Receives each directory that is searched. Its listing still has the excluded entries. */
  readonly onDirectory: (directory: Walk.Listing, listings: ListingsFromRoot) => void
}

/**
 * Visits each build folder below `top`. The caller must open `top` without filters, because the search must see
 * excluded files too: an excluded `pyvenv.cfg`, for example, still shows that its folder is a Python environment, which
 * is not searched.
 */
export const findBuildFolders = <E, R, E2, R2>(
  top: Walk.Directory<E, R>,
  search: Search,
  visitor: Visitor<E2, R2>
): Effect.Effect<void, E | E2, FileSystem | R | R2> => {
  const logSkipped = (path: string) => Effect.logDebug(`${path}: not searched for projects`)
  const visit = Effect.fnUntraced(function* (
    directory: Walk.Directory<E, R>,
    above: ListingsFromRoot
  ): Effect.fn.Return<void, E | E2, FileSystem | R | R2> {
    // Skip installed software, such as a Python environment. This test can also go by a folder's name, such as macOS's
    // `Library`. The root is never skipped for its name, so "" is passed for it.
    const name = above.length > 0 ? Paths.baseName(directory.path) : ""
    if (isSoftwareAfterListing(name, directory, () => isProject(directory, search.rules)))
      return yield* logSkipped(directory.path)
    const listings = [...above, directory]
    visitor.onDirectory(directory, listings)
    const folders = yield* buildFoldersIn(directory, search)
    for (const entry of directory.entries.filter((child) => !search.isExcluded(child))) {
      // The build folders that are this entry, or are below it, as `.terraform/providers` is below `.terraform`.
      const inEntry = folders.filter(({ path }) => isOrContains(entry, path))
      // Each answer says whether to search inside.
      const answers = yield* Effect.forEach(inEntry, (it) => visitor.onBuildFolder(it, listings))
      if (!Walk.isDirectory(entry) || answers.includes(false)) continue
      // Skip installed software that can be recognised without reading it, such as `Mail.app`.
      if (isSoftwareBeforeListing(entry.name, directory)) yield* logSkipped(entry.path)
      else yield* directory.descend(entry, (below) => visit(below, listings))
    }
  })
  return visit(top, [])
}
