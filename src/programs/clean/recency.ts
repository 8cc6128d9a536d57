/** Implements `olderThan`: finds out whether someone is still working on a project. */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import * as Stream from "effect/Stream"
import { homeFolder } from "../../disk/environment.ts"
import type { WalkError } from "../../disk/FileError.ts"
import * as Paths from "../../disk/paths.ts"
import { lstat, realPathOf } from "../../disk/platformError.ts"
import * as Walk from "../../walk/Walk.ts"
import { isProject, markersIn } from "./find.ts"
import * as Git from "./git.ts"
import { ignoreNotFound } from "./leftovers.ts"
import { REPOSITORY_NAMES } from "./names.ts"
import type { Rule } from "./types.ts"

/**
 * Whether a file in `project` was written after `time`. Also true if part of the project cannot be read. The times
 * of folders are ignored, because cleaning changes them. `.git` is skipped, because even `git status` writes there.
 */
export const modifiedSince = (
  project: string,
  time: number | undefined
): Effect.Effect<boolean, never, FileSystem> =>
  time === undefined
    ? Effect.succeed(false)
    : Walk.entries(project, {
        sameFileSystem: true,
        prune: ({ name }) => name === ".git",
        onError: ignoreNotFound
      }).pipe(
        Stream.filter(({ type }) => type === "File"),
        Stream.mapEffect(({ path }) =>
          Effect.match(lstat(path), {
            onSuccess: ({ mtime }) => !Option.exists(mtime, (date) => date.getTime() <= time),
            onFailure: (error) => error._tag !== "NotFound"
          })
        ),
        Stream.filter((recent) => recent),
        Stream.runHead,
        Effect.match({ onFailure: () => true, onSuccess: Option.isSome })
      )

/**
 * Returns the top folder of the repository that contains the real path `project`, even if that is above the root.
 * For a submodule, it returns the outer repository. Two kinds of repository are skipped, since they usually hold
 * dotfiles: one at the home folder, and one that ignores `project`.
 */
const repositoryOf = Effect.fnUntraced(function* (project: string) {
  const homePath = yield* homeFolder
  const realHome = homePath === "" ? Option.none() : yield* Effect.option(realPathOf(homePath))
  let found: string | undefined
  for (const top of Paths.ancestors(project)) {
    const probes = REPOSITORY_NAMES.map((name) => lstat(Paths.join(top, name)))
    const metadata = yield* Effect.option(Effect.firstSuccessOf(probes))
    if (Option.isNone(metadata)) continue
    if (Option.contains(realHome, top)) break
    if (top !== project && (yield* Effect.orElseSucceed(Git.ignores(top, project), () => false))) break
    found = top
    if (metadata.value.type === "Directory") break
  }
  return found
})

/** Whether a project was changed recently. `chain` lists the directories from the root down to the project. */
export type IsRecent = (
  chain: ReadonlyArray<Walk.Listing>,
  rule?: Rule
) => Effect.Effect<boolean, WalkError, FileSystem | ChildProcessSpawner>

/**
 * Creates an `IsRecent` that treats a monorepo as one project. It checks two folders. One is the outermost project
 * that `rule` matches. The other is the whole repository or, outside a repository, the outermost project of any
 * kind.
 */
export const recentAfter = (time: number | undefined, rules: ReadonlyArray<Rule>): IsRecent => {
  const modifiedByPath = new Map<string, boolean>()
  return Effect.fnUntraced(function* (chain, rule) {
    const project = chain.at(-1)
    if (time === undefined || project === undefined) return false
    const repository = yield* repositoryOf(yield* realPathOf(project.path))
    const projectsOfSameKind = rule
      ? yield* Effect.filter(chain, (it) => Effect.map(markersIn(it, rule), (all) => all.length > 0))
      : []
    const outermostPath = repository ?? chain.find((it) => isProject(it, rules))?.path
    for (const path of [(projectsOfSameKind[0] ?? project).path, outermostPath ?? project.path]) {
      const real = yield* realPathOf(path)
      if (!modifiedByPath.has(real)) modifiedByPath.set(real, yield* modifiedSince(real, time))
      if (modifiedByPath.get(real)) return true
    }
    return false
  })
}
