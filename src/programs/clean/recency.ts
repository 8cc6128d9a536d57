/** Implements `olderThan`: finds out whether someone is still working on a project. */
import * as Clock from "effect/Clock"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import * as Stream from "effect/Stream"
import { millisOf } from "../../disk/options.ts"
import { home } from "../../disk/environment.ts"
import type { Unreadable, WalkError } from "../../disk/FileError.ts"
import * as Paths from "../../disk/paths.ts"
import { lstat } from "../../disk/platformError.ts"
import { realPathOf } from "../../walk/directory.ts"
import * as Walk from "../../walk/Walk.ts"
import { isProject, markersIn } from "./find.ts"
import * as Git from "./git.ts"
import { ignoreNotFound } from "./leftovers.ts"
import { REPOSITORY_NAMES } from "./names.ts"
import type { Rule } from "./types.ts"

/** The time after which a write counts as recent. A bad duration is reported as an error about `path`. */
export const cutOff = (
  path: string,
  olderThan: Duration.Input | undefined
): Effect.Effect<number | undefined, Unreadable> => {
  if (olderThan === undefined) return Effect.undefined
  return Effect.zipWith(
    millisOf(path, "olderThan", olderThan),
    Clock.currentTimeMillis,
    (age, now) => now - age
  )
}

/**
 * Whether a file in `project` was written after `time`. What cannot be read counts as recent. Folders do not
 * count, because cleaning changes their times. Nor does `.git`, which even `git status` writes to.
 */
export const touchedSince = (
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
 * The top of the repository that the real path `project` lies in, even if that is above the root. For a submodule
 * it is the outer repository. A repository of dotfiles does not count: it is the home folder, or ignores `project`.
 */
const repositoryOf = Effect.fnUntraced(function* (project: string) {
  const typed = yield* home
  const ownHome = typed === "" ? Option.none() : yield* Effect.option(realPathOf(typed))
  let found: string | undefined
  for (const top of Paths.ancestors(project)) {
    const probes = REPOSITORY_NAMES.map((name) => lstat(Paths.join(top, name)))
    const metadata = yield* Effect.option(Effect.firstSuccessOf(probes))
    if (Option.isNone(metadata)) continue
    if (Option.contains(ownHome, top)) break
    if (top !== project && (yield* Effect.orElseSucceed(Git.ignores(top, project), () => false))) break
    found = top
    if (metadata.value.type === "Directory") break
  }
  return found
})

/** Takes the directories from the root down to a project, and the rule that found the project. */
export type IsRecent = (
  chain: ReadonlyArray<Walk.Listing>,
  rule?: Rule
) => Effect.Effect<boolean, WalkError, FileSystem | ChildProcessSpawner>

/**
 * Makes a test that treats a monorepo as one project. It looks at the whole repository or, if there is none, at
 * the outermost project of any kind. It always looks at the outermost project of the same kind too.
 */
export const recentAfter = (time: number | undefined, rules: ReadonlyArray<Rule>): IsRecent => {
  const touched = new Map<string, boolean>()
  return Effect.fnUntraced(function* (chain, rule) {
    const own = chain.at(-1)
    if (time === undefined || own === undefined) return false
    const repository = yield* repositoryOf(yield* realPathOf(own.path))
    const sameKind = rule
      ? yield* Effect.filter(chain, (it) => Effect.map(markersIn(it, rule), (all) => all.length > 0))
      : []
    const widest = repository ?? chain.find((it) => isProject(it, rules))?.path
    for (const path of [(sameKind[0] ?? own).path, widest ?? own.path]) {
      const real = yield* realPathOf(path)
      if (!touched.has(real)) touched.set(real, yield* touchedSince(real, time))
      if (touched.get(real)) return true
    }
    return false
  })
}
