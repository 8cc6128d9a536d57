/** Makes one plan for any number of roots: it finds the build folders, and collects the decision about each. */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import type { WalkError } from "../../disk/FileError.ts"
import * as Paths from "../../disk/paths.ts"
import * as Walk from "../../walk/Walk.ts"
import { reasonToWithhold } from "./commands.ts"
import { resolveExcludes, type Root } from "./excludes.ts"
import { type BuildFolder, findBuildFolders, type IsExcluded, type Search } from "./find.ts"
import { judge, keepWhole, type Verdict } from "./guards.ts"
import { isLeftover } from "./leftovers.ts"
import { recentAfter } from "./recency.ts"
import * as BuiltIn from "./rules.ts"
import type { Command, CommandRule, Options, Plan, Withheld } from "./types.ts"

/** The decisions so far, by real path. If overlapping roots disagree, the more cautious decision wins. */
interface Decisions {
  readonly verdicts: Map<string, Verdict>
  readonly commands: Map<string, Command | Withheld>
}

const planRoot = Effect.fnUntraced(function* <E, R>(
  root: Root,
  matchesExclude: IsExcluded,
  since: number | undefined,
  options: Options<E, R>,
  decisions: Decisions
): Effect.fn.Return<void, WalkError | E, FileSystem | ChildProcessSpawner | R> {
  const { commands = BuiltIn.commands, maxDepth = Infinity, prune, rules = BuiltIn.rules } = options
  if (matchesExclude({ path: root.path, name: Paths.baseName(root.path), type: "Directory", depth: 0 }))
    return yield* Effect.logWarning(`${root.path}: not searched, as it or a folder above it is excluded`)
  if (maxDepth === 0) return
  const report: (error: WalkError) => Effect.Effect<void, WalkError | E, R> = options.onError ?? Effect.fail
  // A folder that has disappeared needs no cleaning.
  const onError = (error: WalkError) => (error._tag === "NotFound" ? Effect.void : report(error))
  const namesOf = (path: string) => Paths.namesOf(Paths.relativeTo(root.path)(path))
  const toRealPath = (path: string) => namesOf(path).reduce(Paths.join, root.realPath)
  // Some walks start below the root, but `prune` expects depths measured from the root.
  const isExcluded: IsExcluded = prune
    ? (entry) => matchesExclude(entry) || prune({ ...entry, depth: namesOf(entry.path).length })
    : matchesExclude
  const search: Search = { root: root.path, rules, isExcluded, since }
  const isRecent = recentAfter(since, rules)

  // Verdicts are cached, because checking a command visits the build folders in its directory a second time. That
  // visit may apply more rules to a folder, so the key includes the number of rules.
  const cache = new Map<string, Verdict>()
  const verdictOn = Effect.fnUntraced(function* (folder: BuildFolder, chain: ReadonlyArray<Walk.Listing>) {
    const key = `${folder.rules.length} ${folder.path}`
    const verdict = cache.get(key) ?? (yield* judge(folder, yield* isRecent(chain, folder.rules[0]), search))
    cache.set(key, verdict)
    return verdict
  })

  /**
   * Whether a build folder is kept whole. False for an `Unproven` folder, which is probably not build output at
   * all.
   */
  const isKeptWhole = (path: string) => {
    const verdict = decisions.verdicts.get(toRealPath(path))
    return !verdict?.entries.length && verdict?.kept?.reason !== "Unproven"
  }

  const applicableCommands: Array<readonly [CommandRule, string, ReadonlyArray<Walk.Listing>]> = []
  const top = yield* Walk.open(root.path, { maxDepth: maxDepth - 1, onError, sameFileSystem: true })
  yield* findBuildFolders(top, search, {
    buildFolder: Effect.fnUntraced(function* (folder, chain) {
      const { layouts, name, path } = folder
      let verdict = yield* Effect.catch(verdictOn(folder, chain), (error) =>
        Effect.as(onError(error), keepWhole(path, "CannotTell", "not all of it can be read"))
      )
      // Keep this folder if it holds the records of a sibling folder that is kept, as .NET's `obj` does for `bin`.
      // If those records were deleted, no later run could tell which of the sibling's files the tool wrote.
      const sibling = chain.at(-1)?.entries.find((it) => layouts[0]?.holdsRecordsOf === it.name)
      if (sibling && verdict.entries.length > 0 && !isLeftover(name) && isKeptWhole(sibling.path))
        verdict = keepWhole(path, "Spared", `it lists the files of ${sibling.path}, which stays`)
      const earlierVerdict = decisions.verdicts.get(toRealPath(path))
      if (!earlierVerdict || (earlierVerdict.entries.length > 0 && verdict.entries.length === 0))
        decisions.verdicts.set(toRealPath(path), verdict)
      // Return true to search inside: an unproven folder may be handwritten and contain projects.
      return verdict.kept?.reason === "Unproven"
    }),
    directory: ({ entries, path }, chain) => {
      const commandsHere = commands.filter(({ marker }) =>
        entries.some((it) => it.name === marker && !isExcluded(it))
      )
      applicableCommands.push(...commandsHere.map((rule) => [rule, path, chain] as const))
    }
  })

  // Check each command against the built-in rules as well as the caller's. `mvn clean`, for example, deletes
  // `target` even if the caller's rules do not name that folder.
  const searchWithBuiltIns = { ...search, rules: Array.from(new Set([...rules, ...BuiltIn.rules])) }
  for (const [rule, path, chain] of applicableCommands) {
    const command = { path, program: rule.program, args: rule.args }
    const withholdReason = (yield* Effect.orElseSucceed(isRecent(chain), () => true))
      ? "its project was changed recently"
      : yield* reasonToWithhold(rule, path, searchWithBuiltIns, verdictOn)
    const key = [toRealPath(path), rule.program, ...rule.args].join("\0")
    if (withholdReason !== undefined) decisions.commands.set(key, { ...command, detail: withholdReason })
    else if (!decisions.commands.has(key)) decisions.commands.set(key, command)
  }
})

export const planRoots: <E, R>(
  roots: ReadonlyArray<Root>,
  since: number | undefined,
  options: Options<E, R>
) => Effect.Effect<Plan, WalkError | E, FileSystem | ChildProcessSpawner | R> = Effect.fnUntraced(
  function* (roots, since, options) {
    const { under, unmatched } = yield* resolveExcludes(roots, options.exclude ?? [])
    const decisions: Decisions = { verdicts: new Map(), commands: new Map() }
    for (const root of roots) yield* planRoot(root, under(root), since, options, decisions)
    const verdicts = Array.from(decisions.verdicts.values())
    const commands = Array.from(decisions.commands.values())
    const withheld = commands.filter((command) => "detail" in command)
    const entries = verdicts.flatMap((verdict) => verdict.entries)
    // Drop each entry that is inside another entry. That happens if one root is inside another root's build folder.
    const pathsToDelete = new Set(entries.map(({ realPath }) => realPath))
    return {
      entries: entries.filter(
        ({ realPath }) => !Paths.ancestors(Paths.parentOf(realPath)).some((it) => pathsToDelete.has(it))
      ),
      kept: verdicts.flatMap(({ kept }) => kept ?? []),
      commands: commands.filter((command) => !("detail" in command)),
      ...(withheld.length > 0 && { withheld }),
      ...(unmatched.length > 0 && { unmatched })
    }
  }
)
