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
  const namesOf = (path: string) => Paths.namesOf(Paths.below(root.path)(path))
  const real = (path: string) => namesOf(path).reduce(Paths.join, root.realPath)
  // Some walks start below the root, but `prune` expects depths measured from the root.
  const isExcluded: IsExcluded = prune
    ? (entry) => matchesExclude(entry) || prune({ ...entry, depth: namesOf(entry.path).length })
    : matchesExclude
  const search: Search = { root: root.path, rules, isExcluded, since }
  const isRecent = recentAfter(since, rules)

  // Checking a command visits the folders below it a second time, perhaps with more rules.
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
  const stays = (path: string) => {
    const verdict = decisions.verdicts.get(real(path))
    return !verdict?.entries.length && verdict?.kept?.reason !== "Unproven"
  }

  const applicable: Array<readonly [CommandRule, string, ReadonlyArray<Walk.Listing>]> = []
  const top = yield* Walk.open(root.path, { maxDepth: maxDepth - 1, onError, sameFileSystem: true })
  yield* findBuildFolders(top, search, {
    buildFolder: Effect.fnUntraced(function* (folder, chain) {
      const { layouts, name, path } = folder
      let verdict = yield* Effect.catch(verdictOn(folder, chain), (error) =>
        Effect.as(onError(error), keepWhole(path, "CannotTell", "not all of it can be read"))
      )
      // This folder may hold the records of a sibling that is kept. Without them, the sibling could never be
      // cleaned.
      const sibling = chain.at(-1)?.entries.find((it) => layouts[0]?.holdsRecordsOf === it.name)
      if (sibling && verdict.entries.length > 0 && !isLeftover(name) && stays(sibling.path))
        verdict = keepWhole(path, "Spared", `it lists the files of ${sibling.path}, which stays`)
      const known = decisions.verdicts.get(real(path))
      if (!known || (known.entries.length > 0 && verdict.entries.length === 0))
        decisions.verdicts.set(real(path), verdict)
      // Someone's own `build` folder may have projects in it.
      return verdict.kept?.reason === "Unproven"
    }),
    directory: ({ entries, path }, chain) => {
      const here = commands.filter(({ marker }) =>
        entries.some((it) => it.name === marker && !isExcluded(it))
      )
      applicable.push(...here.map((rule) => [rule, path, chain] as const))
    }
  })

  // A command deletes what the built-in rules name, whichever rules the caller asked for.
  const withBuiltIns = { ...search, rules: Array.from(new Set([...rules, ...BuiltIn.rules])) }
  for (const [rule, path, chain] of applicable) {
    const command = { path, program: rule.program, args: rule.args }
    const detail = (yield* Effect.orElseSucceed(isRecent(chain), () => true))
      ? "its project was changed recently"
      : yield* reasonToWithhold(rule, path, withBuiltIns, verdictOn)
    const key = [real(path), rule.program, ...rule.args].join("\0")
    if (detail !== undefined) decisions.commands.set(key, { ...command, detail })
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
    // One root may lie inside a build folder of another.
    const going = new Set(entries.map(({ realPath }) => realPath))
    return {
      entries: entries.filter(
        ({ realPath }) => !Paths.ancestors(Paths.parentOf(realPath)).some((it) => going.has(it))
      ),
      kept: verdicts.flatMap(({ kept }) => kept ?? []),
      commands: commands.filter((command) => !("detail" in command)),
      ...(withheld.length > 0 && { withheld }),
      ...(unmatched.length > 0 && { unmatched })
    }
  }
)
