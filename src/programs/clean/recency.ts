/**
 * Implements the `olderThan` option of `clean`: finds out whether someone is still working on a project. Below,
 * `cutoff` is the current time minus `olderThan`, in milliseconds since the epoch. Without that option, `cutoff` is
 * `undefined`, and nothing is recent.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import { homeFolder } from "../../disk/environment.ts"
import * as Paths from "../../disk/paths.ts"
import { lstat, realPathOf } from "../../disk/platformError.ts"
import * as Walk from "../../walk/Walk.ts"
import { isProject, type ListingsFromRoot, markersIn } from "./find.ts"
import * as Git from "./git.ts"
import { ignoreNotFound } from "./leftovers.ts"
import { REPOSITORY_NAMES } from "./names.ts"
import type { PlanEffect, Rule } from "./types.ts"

/** Whether a file was written after `cutoff`. A file whose time cannot be read counts as recent, unless it is gone. */
const isRecentFile = (path: string, cutoff: number) =>
  Effect.match(lstat(path), {
    onSuccess: ({ mtime }) => Option.isNone(mtime) || mtime.value.getTime() > cutoff,
    onFailure: (error) => error._tag !== "NotFound"
  })

/**
 * Whether a file in `project` was written after `cutoff`. Also true if part of the project cannot be read. The times
 * of folders are ignored, because cleaning changes them. `.git` is skipped, because even `git status` writes there.
 */
export const modifiedSince = (
  project: string,
  cutoff: number | undefined
): Effect.Effect<boolean, never, FileSystem> => {
  if (cutoff === undefined) return Effect.succeed(false)
  const prune = ({ name }: Walk.Entry) => name === ".git"
  return Walk.entries(project, { sameFileSystem: true, prune, onError: ignoreNotFound }).pipe(
    Stream.filter(({ type }) => type === "File"),
    Stream.mapEffect(({ path }) => isRecentFile(path, cutoff)),
    Stream.filter((isRecent) => isRecent),
    Stream.runHead,
    Effect.match({ onFailure: () => true, onSuccess: Option.isSome })
  )
}

/**
 * Returns the top folder of the repository that contains `project`, which must be a real path. That top folder may be
 * above the tree being cleaned. For a submodule, this returns the outer repository.
 *
 * A repository does not count if its top is the home folder, or if git ignores `project` in it. Such a repository
 * usually tracks the user's configuration files, and has nothing to do with the project.
 */
const repositoryOf = Effect.fnUntraced(function* (project: string) {
  const homePath = yield* homeFolder
  const realHome = homePath === "" ? Option.none() : yield* Effect.option(realPathOf(homePath))
  let found: string | undefined
  for (const folder of Paths.ancestors(project)) {
    // Look for `.git`, or its equivalent in another version control system.
    const lookups = REPOSITORY_NAMES.map((name) => lstat(Paths.join(folder, name)))
    const dotGit = yield* Effect.option(Effect.firstSuccessOf(lookups))
    if (Option.isNone(dotGit)) continue
    if (Option.contains(realHome, folder)) break
    if (folder !== project && (yield* Effect.orElseSucceed(Git.ignores(folder, project), () => false))) break
    found = folder
    // A submodule's `.git` is a file, so the search goes on to the outer repository.
    if (dotGit.value.type === "Directory") break
  }
  return found
})

/**
 * Whether a project was changed recently. `listings` has the directories from the root down to the project, and `rule`
 * describes the kind of project, such as Cargo's.
 */
export type IsRecent = (listings: ListingsFromRoot, rule?: Rule) => PlanEffect<boolean>

const hasMarker = (rule: Rule) => (listing: Walk.Listing) =>
  Effect.map(markersIn(listing, rule), (markers) => markers.length > 0)

/**
 * Creates an `IsRecent` that treats a monorepo as one project. For a project such as `repo/rust/cli`, it looks for a
 * recently written file in two enclosing folders:
 *
 * 1. The workspace: the outermost folder that has one of `rule`'s markers, such as `repo/rust` if it has a
 *    `Cargo.toml`. A workspace can also span several repositories. If `rule` is omitted, the workspace is just the
 *    project.
 * 2. The monorepo: the project's repository, here `repo`. If there is none, it is the outermost project of any kind.
 */
export const makeIsRecent = (cutoff: number | undefined, rules: ReadonlyArray<Rule>): IsRecent => {
  const cache = new Map<string, boolean>()
  return Effect.fnUntraced(function* (listings, rule) {
    const project = listings.at(-1)
    if (cutoff === undefined || project === undefined) return false
    const repository = yield* repositoryOf(yield* realPathOf(project.path))
    const withMarker = rule ? yield* Effect.filter(listings, hasMarker(rule)) : []
    const workspace = withMarker[0] ?? project
    const monorepo = repository ?? listings.find((listing) => isProject(listing, rules))?.path ?? project.path
    for (const path of [workspace.path, monorepo]) {
      const realPath = yield* realPathOf(path)
      if (!cache.has(realPath)) cache.set(realPath, yield* modifiedSince(realPath, cutoff))
      if (cache.get(realPath)) return true
    }
    return false
  })
}
