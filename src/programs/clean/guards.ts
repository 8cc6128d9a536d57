/**
 * Turns what `classify.ts` found in a build folder into entries of the plan. The safety checks here can keep a whole
 * folder, even if the tool wrote every file in it. They run once for the plan, and again just before each entry is
 * deleted. This is the third of the four steps that `Clean.ts` lists.
 *
 * A rule names a build tool's output folder, such as Cargo's `target`. Several rules can name the same folder. A rule
 * is built in, or custom (written by the library's user). A built-in rule has a layout, which says what the tool
 * writes, and how to read the tool's own lists of its files (its records). `classify.ts` divides the folder into parts
 * and kept items. A part is a file or folder that may be deleted with everything in it, and becomes one entry. A kept
 * item, such as a `notes.txt` that the tool did not write, must stay.
 *
 * The class `Kept` says that a folder, or some of it, is not deleted, and why. It appears in the plan, and it is also
 * the error with which a check fails.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Names from "../../disk/names.ts"
import * as Paths from "../../disk/paths.ts"
import { callFs, lstat, realPathOf } from "../../disk/platformError.ts"
import { classify, type DeletablePart, type Findings, type KeptItem, type WhyKept } from "./classify.ts"
import { type BuildFolder, isCustom, type Search } from "./find.ts"
import * as Git from "./git.ts"
import { isLeftover } from "./leftovers.ts"
import { AMBIGUOUS_NAME } from "./names.ts"
import { modifiedSince } from "./recency.ts"
import type { IsRecorded } from "./records.ts"
import { type Entry, Kept, type PlanEffect } from "./types.ts"

/** The decision about one build folder: the entries to delete, in order, and what is kept. */
export interface Verdict {
  readonly entries: ReadonlyArray<Entry>
  readonly kept?: Kept | undefined
}

/** Creates a `Kept`. `bytes` is the total length of the kept files, and is left out if the folder was not read. */
const keep = (path: string, reason: Kept["reason"], detail: string, bytes?: number) =>
  new Kept({ path, reason, detail, ...(bytes !== undefined && { bytes }) })

/** The error for an entry that was replaced or deleted, or whose project's marker file is gone. */
export const changedSincePlan = (path: string): Kept =>
  keep(path, "Changed", "it or its marker has changed since the plan")

/** The verdict that deletes nothing from a build folder. */
export const keepWhole = (...why: Parameters<typeof keep>): Verdict => ({ entries: [], kept: keep(...why) })

/** Decodes an escape such as `\040`, which is how the list of mount points writes a space. */
const unescapeOctal = (text: string) =>
  text.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)))

/**
 * Linux's mount points, or none on other systems. Comparing device numbers finds most mounts, but a bind mount has the
 * same device number as its source, so this list is needed too. The mount point is the fifth field of a row:
 * `36 35 98:0 /data /mnt/data rw - ext4 …`.
 */
const mountPoints = FileSystem.use((fs) => fs.readFile("/proc/self/mountinfo")).pipe(
  Effect.map((table) => Names.fromBytes(table).split("\n")),
  Effect.map((rows) => rows.flatMap((row) => row.split(" ")[4] ?? []).map(unescapeOctal)),
  Effect.orElseSucceed((): Array<string> => [])
)

/** Whether `path`, with its links resolved, is `expected`. Letter case is ignored. */
const resolvesTo = (path: string, expected: string) =>
  Effect.map(realPathOf(path), (realPath) => Names.foldCase(realPath) === Names.foldCase(expected))

/**
 * The checks that come before a build folder is read. Fails with `Kept` if the folder is a link, if it is or holds a
 * mount point, or if git fails. Fails with `NotFound` if the folder or the project's marker file is gone. Otherwise it
 * returns the facts that the later checks need.
 */
const preflight = Effect.fnUntraced(function* (
  folder: BuildFolder,
  { isExcluded, root, toRealPath }: Search
) {
  const { marker, name, path } = folder
  const folderInfo = yield* lstat(path)
  const { dev: rootDevice } = yield* callFs(root, (fs) => fs.stat(root))
  // The file that identifies the project, such as `Cargo.toml`, must still exist.
  yield* lstat(marker)
  const realFolder = toRealPath(path)

  // Check for a link in three ways: with the parent's listing, with `lstat`, and with the real path. On Windows, each
  // of them misses some kind of junction (a link to a folder).
  const isDirectory = folder.type === "Directory" && folderInfo.type === "Directory"
  if (!isDirectory || !(yield* resolvesTo(path, realFolder))) return yield* keep(path, "Link", "it is a link")

  const isInFolder = (mountPoint: string) => Paths.relativeIfInside(realFolder, mountPoint) !== undefined
  const isOnOtherDevice = folderInfo.dev !== rootDevice
  const mountPoint = isOnOtherDevice ? path : (yield* mountPoints).find(isInFolder)
  if (mountPoint !== undefined)
    return yield* keep(path, "OtherFileSystem", `${mountPoint} is on another file system`)

  const cannotTell = ({ message }: Git.GitFailed) =>
    keep(path, "CannotTell", `there is no telling what git tracks: ${message}`)
  const tracked = yield* Effect.mapError(Git.trackedIn(realFolder), cannotTell)
  // A folder with a common name, such as `build`, needs proof that the tool wrote in it, such as a `CMakeCache.txt`.
  // Under a custom rule, it is proof enough that git ignores the folder.
  const askGitIfIgnored = Effect.mapError(Git.ignoresBuildFolder(realFolder, toRealPath(marker)), cannotTell)
  const needsProof = AMBIGUOUS_NAME.test(name) && !(isCustom(folder) && (yield* askGitIfIgnored))
  return { needsProof, tracked, device: rootDevice, isExcluded }
})

/** A message names at most this many paths for each category. The debug log names them all. */
const MAX_PATHS_NAMED = 10

/** For each category of kept item: the reason code, and the phrase for a list of paths. */
const EXPLANATIONS: ReadonlyArray<
  readonly [KeptItem["category"], Kept["reason"], (paths: string) => string]
> = [
  ["repository", "Repository", (paths) => `it holds a repository (${paths})`],
  ["tracked", "Tracked", (paths) => `git tracks files in it (${paths})`],
  ["irreplaceable", "Spared", (paths) => `it holds ${paths}, which may be impossible to make again`],
  ["unknown", "Spared", (paths) => `it holds ${paths}, which the tool is not known to write`]
]

/**
 * Describes what is kept and why, or returns `undefined` if nothing is kept. The `reason` comes from the first row of
 * `EXPLANATIONS` that applies.
 */
const explain = (keptItems: ReadonlyArray<KeptItem>): WhyKept | undefined => {
  const found = EXPLANATIONS.flatMap(([category, reason, phrase]) => {
    const paths = keptItems.filter((item) => item.category === category).map(({ path }) => path)
    if (paths.length === 0) return []
    const more = paths.length > MAX_PATHS_NAMED ? ` and ${paths.length - MAX_PATHS_NAMED} more` : ""
    return [{ reason, detail: phrase(paths.slice(0, MAX_PATHS_NAMED).join(", ") + more) }]
  })
  return found[0] && { reason: found[0].reason, detail: found.map(({ detail }) => detail).join("; ") }
}

const UNPROVEN: WhyKept = {
  reason: "Unproven",
  detail: "it may be your own work: the tool's files are not in it"
}

/** Returns the reason to keep even the deletable parts of the findings, or `undefined` if there is none. */
const reasonToKeepAll = ({ keptItems, provenRule, whyKeptWhole }: Findings, needsProof: boolean) => {
  // `classify` has found something that keeps the whole folder, such as an excluded file.
  if (whyKeptWhole) return whyKeptWhole
  // If `classify` has found a sign that a tool wrote in the folder, `provenRule` is that tool's rule.
  if (!needsProof || provenRule) return undefined
  // A repository or a tracked file is a more useful reason to report than the lack of proof.
  const isInGit = keptItems.some(({ category }) => category === "repository" || category === "tracked")
  return isInGit ? explain(keptItems) : UNPROVEN
}

const RECENT: WhyKept = { reason: "Recent", detail: "its project was changed recently" }

/**
 * Creates the check that runs just before a part of `folder` is deleted. The check repeats the plan's decision for
 * that part alone. It returns the part's real path, or fails with `Kept`.
 *
 * It reuses the `records` that the plan read, because their files may be deleted by then.
 */
const makeRecheck = Effect.fnUntraced(function* (
  folder: BuildFolder,
  search: Search,
  { isPartlyKept, records }: { readonly isPartlyKept: boolean; readonly records: ReadonlyArray<IsRecorded> }
) {
  // A leftover is a folder that an earlier run began to delete. It is deleted even if its project changed recently.
  const cutoff = isLeftover(folder.name) ? undefined : search.cutoff
  const readState = Effect.all([preflight(folder, search), modifiedSince(folder.project, cutoff)])
  // A partly kept folder can have thousands of parts, so their checks share one result for up to a second.
  const currentState = isPartlyKept ? yield* Effect.cachedWithTTL(readState, "1 second") : readState

  return Effect.fnUntraced(function* (part: DeletablePart) {
    const { path } = part.entry
    const parent = Paths.parentOf(path)
    if (!(yield* resolvesTo(parent, search.toRealPath(parent)))) return yield* changedSincePlan(path)
    const [facts, isRecent] = yield* currentState
    const findings = yield* classify(folder, { ...facts, records }, part)
    // A partly kept folder has many parts, and the proof, such as `CMakeCache.txt`, is in only one of them. Any other
    // folder is a single part, so its proof must still be there.
    const needsProof = facts.needsProof && !isPartlyKept
    // `findings` covers only this part. Any kept item in it stops the deletion, because the plan found none.
    const whyKept = reasonToKeepAll(findings, needsProof) ?? explain(findings.keptItems)
    if (whyKept) return yield* keep(path, whyKept.reason, whyKept.detail, findings.bytes)
    if (isRecent) return yield* keep(path, RECENT.reason, RECENT.detail, findings.bytes)
    const [currentPart] = findings.parts
    if (!currentPart || currentPart.inode !== part.inode) return yield* changedSincePlan(path)
    return search.toRealPath(path)
  })
})

/** Decides what to delete from one build folder. `isRecent` says whether its project changed within `olderThan`. */
export const decideWhatToDelete: (
  folder: BuildFolder,
  isRecent: boolean,
  search: Search
) => PlanEffect<Verdict> = Effect.fnUntraced(
  function* (folder, isRecent, search) {
    // 1. Read the tool's records, and classify every file.
    const { toRealPath } = search
    const { needsProof, ...facts } = yield* preflight(folder, search)
    const readers = folder.layouts.flatMap((layout) => layout.readRecords ?? [])
    const records = yield* Effect.forEach(readers, (read) =>
      read(toRealPath(folder.path), toRealPath(folder.project))
    )
    const findings = yield* classify(folder, { ...facts, records })

    // 2. Keep the whole folder if there is a reason to. A custom rule's folder is deleted whole or not at all, and a
    //    folder with nothing to delete is reported as kept whole. A leftover (a folder that an earlier run began to
    //    delete) is deleted even if its project changed recently.
    const whyItemsAreKept = explain(findings.keptItems)
    let whyKeptWhole = reasonToKeepAll(findings, needsProof)
    if (isCustom(folder) || findings.parts.length === 0) whyKeptWhole ??= whyItemsAreKept
    if (isRecent && !isLeftover(folder.name)) whyKeptWhole ??= RECENT
    if (whyKeptWhole) return keepWhole(folder.path, whyKeptWhole.reason, whyKeptWhole.detail, findings.bytes)

    // 3. Make an entry of the plan for each deletable part, and report the rest as kept.
    for (const { path } of findings.keptItems) yield* Effect.logDebug(`${path}: stays`)
    const isPartlyKept = whyItemsAreKept !== undefined
    const recheck = yield* makeRecheck(folder, search, { records, isPartlyKept })
    // If nothing shows which tool wrote here, name the project after the first rule.
    const { kind } = findings.provenRule ?? folder.rules[0]
    const entryFor = (part: DeletablePart): Entry => {
      const { path, type } = part.entry
      const check = Effect.catchTag(recheck(part), "NotFound", () => changedSincePlan(path))
      const entry = { path, realPath: toRealPath(path), kind, bytes: part.bytes, check }
      return isPartlyKept ? { ...entry, partOf: folder.path, type } : entry
    }
    // The tool's records and proof files go last, so that a killed run leaves what the next run needs.
    const entries = findings.parts.toSorted((a, b) => a.deletionRank - b.deletionRank).map(entryFor)
    const keptBytes = entries.reduce((remaining, entry) => remaining - entry.bytes, findings.bytes)
    const kept =
      whyItemsAreKept && keep(folder.path, whyItemsAreKept.reason, whyItemsAreKept.detail, keptBytes)
    return { entries, kept }
  },
  // Retry if a file disappears: another run may delete some or all of the folder while it is being read.
  Effect.retry({ times: 5, while: (error) => error._tag === "NotFound" }),
  // Turn a `Kept` error from `preflight` into a verdict that keeps the folder. If the build folder itself has
  // disappeared, there is nothing to delete.
  (verdict, { path }) =>
    Effect.catchTags(verdict, {
      Kept: (kept) => Effect.succeed({ entries: [], kept }),
      NotFound: (error) => (error.path === path ? Effect.succeed({ entries: [] }) : Effect.fail(error))
    })
)
