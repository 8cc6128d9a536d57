/**
 * Makes one plan for any number of roots, for `Clean.plan` and `Clean.planAll`. It finds the build folders and the
 * projects' own clean commands, such as `mvn clean`, and collects the decision about each. The decision about a build
 * folder is a `Verdict`. Its `entries` are the things to delete, and its `kept` says what stays and why. A folder is
 * kept as `Unproven` if it has a build folder's name, such as `bin`, but shows no sign of a build.
 *
 * A rule names the folders that one build tool writes, and its layout describes their contents. `listings` are the
 * directory listings from the root down to a project.
 */
import * as Effect from "effect/Effect"
import type { WalkError } from "../../disk/FileError.ts"
import * as Paths from "../../disk/paths.ts"
import * as Walk from "../../walk/Walk.ts"
import { reasonToWithhold, type GetVerdict } from "./commands.ts"
import { resolveExcludes, type Root } from "./excludes.ts"
import { type BuildFolder, findBuildFolders, type ListingsFromRoot, type Search } from "./find.ts"
import { decideWhatToDelete, keepWhole, type Verdict } from "./guards.ts"
import { isLeftover } from "./leftovers.ts"
import { type IsRecent, makeIsRecent } from "./recency.ts"
import * as BuiltIn from "./rules.ts"
import type { Command, CommandRule, Options, Plan, PlanEffect, Withheld } from "./types.ts"

/**
 * The decisions so far. They are keyed by real path, so a folder that is under two roots is listed once. If overlapping
 * roots disagree, the more cautious decision wins.
 */
interface Decisions {
  readonly verdicts: Map<string, Verdict>
  readonly commands: Map<string, Command | Withheld>
}

/**
 * Caches the verdict on each build folder, because a verdict can be needed twice: for the plan's entries, and to decide
 * whether a command such as `mvn clean` may run.
 *
 * The second time, more rules may apply, because a command is checked against the built-in rules as well as the
 * caller's. For example, `target` may match only the caller's rule at first, and Maven's too when `mvn clean` is
 * checked. That needs a new verdict, so the cache key includes the number of rules.
 */
const cachedVerdicts = (search: Search, isRecent: IsRecent): GetVerdict => {
  const cache = new Map<string, Verdict>()
  return Effect.fnUntraced(function* (folder, listings) {
    const key = `${folder.rules.length} ${folder.path}`
    let verdict = cache.get(key)
    // Given a rule, `isRecent` also looks at an enclosing project of the same kind, such as a Cargo workspace. If
    // several rules name the folder, the first is taken as the project's kind.
    verdict ??= yield* decideWhatToDelete(folder, yield* isRecent(listings, folder.rules[0]), search)
    cache.set(key, verdict)
    return verdict
  })
}

const deletesNothing = (verdict: Verdict) => verdict.entries.length === 0

/** If an earlier root gave this folder a verdict, the new one replaces it only if the new one is more cautious. */
const recordVerdict = ({ verdicts }: Decisions, realPath: string, verdict: Verdict) => {
  const earlier = verdicts.get(realPath)
  if (!earlier || (deletesNothing(verdict) && !deletesNothing(earlier))) verdicts.set(realPath, verdict)
}

/**
 * In .NET, the folder `obj` holds the records from which `clean` learns which files in `bin` are build output. So while
 * `bin` is kept whole, `obj` is kept too. Here `folder` is `obj`, and its layout's `holdsRecordsOf` is "bin". Returns
 * the verdict that keeps `folder`, or `undefined`.
 */
const keepForSibling = (
  folder: BuildFolder,
  project: Walk.Listing | undefined,
  verdictOn: (path: string) => Verdict | undefined
) => {
  const sibling = project?.entries.find(({ name }) => name === folder.layouts[0]?.holdsRecordsOf)
  // A leftover is a folder that a killed run has half deleted, so keeping it would not help.
  if (!sibling || isLeftover(folder.name)) return undefined
  // Folders are visited in name order, so `bin` has its verdict by now, unless it is excluded.
  const verdict = verdictOn(sibling.path)
  const isExcluded = verdict === undefined
  // An `Unproven` `bin` has no file that the records list, so it does not need them.
  const isKeptOutput = verdict && deletesNothing(verdict) && verdict.kept?.reason !== "Unproven"
  if (!isExcluded && !isKeptOutput) return undefined
  return keepWhole(folder.path, "Spared", `it lists the files of ${sibling.path}, which stays`)
}

/** Adds the build folders under one root to `decisions`, and then the commands. */
const planRoot = Effect.fnUntraced(function* <E, R>(
  root: Root,
  matchesExclude: (entry: Walk.Entry) => boolean,
  cutoff: number | undefined,
  options: Options<E, R>,
  decisions: Decisions
) {
  const { commands = BuiltIn.commands, maxDepth = Infinity, prune, rules = BuiltIn.rules } = options
  if (matchesExclude({ path: root.path, name: Paths.baseName(root.path), type: "Directory", depth: 0 }))
    return yield* Effect.logWarning(`${root.path}: not searched, as it or a folder above it is excluded`)
  if (maxDepth === 0) return
  // 1. Prepare the search.
  const report: (error: WalkError) => Effect.Effect<void, WalkError | E, R> = options.onError ?? Effect.fail
  // A folder that has disappeared needs no cleaning.
  const onError = (error: WalkError) => (error._tag === "NotFound" ? Effect.void : report(error))
  const segments = (path: string) => Paths.namesOf(Paths.relativeTo(root.path)(path))
  const toRealPath = (path: string) => segments(path).reduce(Paths.join, root.realPath)
  // `prune` expects depths measured from the root. In step 3, `reasonToWithhold` walks from a command's directory
  // instead, so the depth is computed again here.
  const isExcluded = prune
    ? (entry: Walk.Entry) => matchesExclude(entry) || prune({ ...entry, depth: segments(entry.path).length })
    : matchesExclude
  const search: Search = { root: root.path, toRealPath, rules, isExcluded, cutoff }
  const isRecent = makeIsRecent(cutoff, rules)
  const getVerdict = cachedVerdicts(search, isRecent)

  // 2. Walk the tree. Decide on each build folder, and collect the commands.
  const foundCommands: Array<{ rule: CommandRule; path: string; listings: ListingsFromRoot }> = []
  // Build folders are found in the listing of their parent, so the walk can stop one level above `maxDepth`.
  const top = yield* Walk.open(root.path, { maxDepth: maxDepth - 1, onError, sameFileSystem: true })
  yield* findBuildFolders(top, search, {
    onBuildFolder: Effect.fnUntraced(function* (folder, listings) {
      const ownVerdict = yield* Effect.catch(getVerdict(folder, listings), (error) =>
        Effect.as(onError(error), keepWhole(folder.path, "CannotTell", "not all of it can be read"))
      )
      const override = keepForSibling(folder, listings.at(-1), (path) =>
        decisions.verdicts.get(toRealPath(path))
      )
      // If the folder is kept whole anyway, report its own reason.
      const verdict = override && !deletesNothing(ownVerdict) ? override : ownVerdict
      recordVerdict(decisions, toRealPath(folder.path), verdict)
      // Return true to search inside an `Unproven` folder. It may be the user's own folder, and contain projects.
      return verdict.kept?.reason === "Unproven"
    }),
    onDirectory: ({ entries, path }, listings) => {
      for (const rule of commands) {
        const hasMarker = entries.some((entry) => entry.name === rule.marker && !isExcluded(entry))
        if (hasMarker) foundCommands.push({ rule, path, listings })
      }
    }
  })

  // 3. Check each command against the built-in rules as well as the caller's. `mvn clean`, for example, deletes
  // `target` even if the caller's rules do not name that folder.
  const searchWithBuiltIns = { ...search, rules: Array.from(new Set([...rules, ...BuiltIn.rules])) }
  for (const { listings, path, rule } of foundCommands) {
    const command = { path, program: rule.program, args: rule.args }
    // A project whose age cannot be found out counts as recent.
    const withholdReason = (yield* Effect.orElseSucceed(isRecent(listings), () => true))
      ? "its project was changed recently"
      : yield* reasonToWithhold(rule, path, searchWithBuiltIns, getVerdict)
    const key = [toRealPath(path), rule.program, ...rule.args].join("\0")
    if (withholdReason !== undefined) decisions.commands.set(key, { ...command, detail: withholdReason })
    else if (!decisions.commands.has(key)) decisions.commands.set(key, command)
  }
})

/** Only a command that must not run has a `detail`, which gives the reason. */
const isWithheld = (command: Command | Withheld) => "detail" in command

/**
 * Plans each root in turn, and merges the decisions. `cutoff` is a time in milliseconds since 1970: a project with a
 * file written after it is left alone.
 */
export const planRoots: <E, R>(
  roots: ReadonlyArray<Root>,
  cutoff: number | undefined,
  options: Options<E, R>
) => PlanEffect<Plan, WalkError | E, R> = Effect.fnUntraced(function* (roots, cutoff, options) {
  const { isExcludedUnder, unmatched } = yield* resolveExcludes(roots, options.exclude ?? [])
  const decisions: Decisions = { verdicts: new Map(), commands: new Map() }
  for (const root of roots) yield* planRoot(root, isExcludedUnder(root), cutoff, options, decisions)
  const verdicts = Array.from(decisions.verdicts.values())
  const commands = Array.from(decisions.commands.values())
  const withheld = commands.filter(isWithheld)
  const entries = verdicts.flatMap((verdict) => verdict.entries)
  // Drop each entry that is inside another entry. That happens if one root is inside another root's build folder.
  const pathsToDelete = new Set(entries.map(({ realPath }) => realPath))
  const isInsideAnother = (realPath: string) =>
    Paths.ancestors(Paths.parentOf(realPath)).some((ancestor) => pathsToDelete.has(ancestor))
  return {
    entries: entries.filter(({ realPath }) => !isInsideAnother(realPath)),
    kept: verdicts.flatMap(({ kept }) => kept ?? []),
    commands: commands.filter((command) => !isWithheld(command)),
    ...(withheld.length > 0 && { withheld }),
    ...(unmatched.length > 0 && { unmatched })
  }
})
