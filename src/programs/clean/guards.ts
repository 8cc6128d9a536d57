/**
 * Turns what `account.ts` found in a build folder into entries of the plan. The safety checks here can keep a whole
 * folder, even if the tool wrote every file in it. They run once for the plan, and again just before each entry is
 * deleted. This is the third step of cleaning. `Clean.ts` defines the terms.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import type { WalkError } from "../../disk/FileError.ts"
import * as Names from "../../disk/names.ts"
import * as Paths from "../../disk/paths.ts"
import { callFs, lstat, realPathOf } from "../../disk/platformError.ts"
import { type Account, accountFor, type KeptItem, type Part } from "./account.ts"
import type { BuildFolder, Search } from "./find.ts"
import * as Git from "./git.ts"
import { isLeftover } from "./leftovers.ts"
import { COMMON_NAME } from "./names.ts"
import { modifiedSince } from "./recency.ts"
import { type Entry, Kept } from "./types.ts"

/** The decision about one build folder: the entries to delete, in order, and what is kept. */
export interface Verdict {
  readonly entries: ReadonlyArray<Entry>
  readonly kept?: Kept | undefined
}

const keep = (path: string, reason: Kept["reason"], detail: string, bytes?: number) =>
  new Kept({ path, reason, detail, ...(bytes !== undefined && { bytes }) })

export const changed = (path: string): Kept =>
  keep(path, "Changed", "it or its marker has changed since the plan")

export const keepWhole = (...why: Parameters<typeof keep>): Verdict => ({ entries: [], kept: keep(...why) })

const unescapeOctal = (text: string) =>
  text.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)))

/**
 * Linux's list of mount points. Only this list reveals a bind mount, which has the same device number as its
 * source.
 */
const mountPoints = FileSystem.use((fs) => fs.readFile("/proc/self/mountinfo")).pipe(
  Effect.map((table) => Names.fromBytes(table).split("\n")),
  Effect.map((rows) => rows.flatMap((row) => row.split(" ")[4] ?? []).map(unescapeOctal)),
  Effect.orElseSucceed((): Array<string> => [])
)

/** Asks the system and git about a build folder. It fails with `Kept` if the folder must not even be read. */
const locate = Effect.fnUntraced(function* (folder: BuildFolder, { isExcluded, root }: Search) {
  const { layouts, marker, name, path } = folder

  const [folderInfo, { dev }] = yield* Effect.all([
    lstat(path),
    callFs(root, (fs) => fs.stat(root)),
    lstat(marker)
  ])
  const realRoot = yield* realPathOf(root)
  const real = (inner: string) => Paths.namesOf(Paths.relativeTo(root)(inner)).reduce(Paths.join, realRoot)
  // Check for a link in three ways: on Windows, the listing, `lstat` and `realPath` each miss some kind of junction.
  const isPlain = folder.type === "Directory" && folderInfo.type === "Directory"
  if (!isPlain || Names.foldCase(yield* realPathOf(path)) !== Names.foldCase(real(path)))
    return yield* keep(path, "Link", "it is a link")
  const mount =
    folderInfo.dev === dev
      ? (yield* mountPoints).find((it) => Paths.relativeIfInside(real(path), it) !== undefined)
      : path
  if (mount !== undefined) return yield* keep(path, "OtherFileSystem", `${mount} is on another file system`)
  const needsProof = COMMON_NAME.test(name)
  // Under a caller's own rule, it is proof enough that git ignores the folder.
  const { isIgnored, tracked } = yield* Effect.mapError(
    Git.statusOf(real(path), needsProof && layouts.length === 0 ? real(marker) : undefined),
    ({ message }) => keep(path, "CannotTell", `there is no telling what git tracks: ${message}`)
  )
  return { real, needsProof: needsProof && !isIgnored, tracked, device: dev, isExcluded }
})

/** A message names at most this many paths for each cause. The debug log names them all. */
const MAX_PATHS_NAMED = 10

const EXPLANATIONS: ReadonlyArray<readonly [KeptItem["cause"], Kept["reason"], (paths: string) => string]> = [
  ["repository", "Repository", (paths) => `it holds a repository (${paths})`],
  ["tracked", "Tracked", (paths) => `git tracks files in it (${paths})`],
  ["irreplaceable", "Spared", (paths) => `it holds ${paths}, which may be impossible to make again`],
  ["unknown", "Spared", (paths) => `it holds ${paths}, which the tool is not known to write`]
]

/** Describes what is kept and why. The `reason` comes from the first row of `EXPLANATIONS` that applies. */
const explain = (keptItems: ReadonlyArray<KeptItem>): Account["veto"] => {
  const found = EXPLANATIONS.flatMap(([cause, reason, phrase]) => {
    const paths = keptItems.filter((it) => it.cause === cause).map(({ path }) => path)
    const more = paths.length > MAX_PATHS_NAMED ? ` and ${paths.length - MAX_PATHS_NAMED} more` : ""
    return paths.length > 0
      ? [{ reason, detail: phrase(paths.slice(0, MAX_PATHS_NAMED).join(", ") + more) }]
      : []
  })
  return found[0] && { reason: found[0].reason, detail: found.map(({ detail }) => detail).join("; ") }
}

/** Returns the reason to keep the whole folder, or `undefined` if some of it may be deleted. */
const reasonToKeepWhole = (folder: BuildFolder, account: Account, needsProof: boolean): Account["veto"] => {
  if (account.veto) return account.veto
  const whyItemsAreKept = explain(account.keptItems)
  if (needsProof && !account.provenBy) {
    const detail = "it may be your own work: the tool's files are not in it"
    return whyItemsAreKept && whyItemsAreKept.reason !== "Spared"
      ? whyItemsAreKept
      : { reason: "Unproven", detail }
  }
  // A folder that only a caller's own rules name is deleted whole or not at all.
  return account.parts.length === 0 || folder.layouts.length === 0 ? whyItemsAreKept : undefined
}

const RECENT = { reason: "Recent", detail: "its project was changed recently" } as const

/** Decides what to delete from one build folder. */
export const judge: (
  folder: BuildFolder,
  isRecent: boolean,
  search: Search
) => Effect.Effect<Verdict, WalkError, FileSystem | ChildProcessSpawner> = Effect.fnUntraced(
  function* (folder, isRecent, search) {
    const site = yield* locate(folder, search)
    const [realFolder, realProject] = [site.real(folder.path), site.real(folder.project)]
    const readers = folder.layouts.flatMap(({ records }) => records ?? [])
    const records = yield* Effect.forEach(readers, (read) => read(realFolder, realProject))
    const account = yield* accountFor(folder, { ...site, records })
    // A deletion that has begun is finished, however recent its project is.
    const since = isLeftover(folder.name) ? undefined : search.since
    const whyKeptWhole =
      reasonToKeepWhole(folder, account, site.needsProof) ?? (isRecent && since !== undefined && RECENT)
    if (whyKeptWhole) return keepWhole(folder.path, whyKeptWhole.reason, whyKeptWhole.detail, account.bytes)
    const whyItemsAreKept = explain(account.keptItems)
    for (const { path } of account.keptItems) yield* Effect.logDebug(`${path}: stays`)

    // A folder can have thousands of parts. Their checks share one result of `lookAgain` for up to a second.
    const lookAgain = Effect.all([locate(folder, search), modifiedSince(folder.project, since)])
    const currentState = whyItemsAreKept ? yield* Effect.cachedWithTTL(lookAgain, "1 second") : lookAgain
    /**
     * Checks a part just before deletion. It reuses the records from the plan, because their files may be deleted
     * by now.
     */
    const check = Effect.fnUntraced(function* (part: Part, path: string) {
      const parent = Paths.parentOf(path)
      if (Names.foldCase(yield* realPathOf(parent)) !== Names.foldCase(site.real(parent)))
        return yield* changed(path)
      const [newSite, isModified] = yield* currentState
      const newAccount = yield* accountFor(folder, { ...newSite, records }, part)
      const why =
        reasonToKeepWhole(folder, newAccount, newSite.needsProof && !whyItemsAreKept) ??
        explain(newAccount.keptItems)
      if (why) return yield* keep(path, why.reason, why.detail, newAccount.bytes)
      if (isModified) return yield* keep(path, RECENT.reason, RECENT.detail, newAccount.bytes)
      return newAccount.parts[0] && newAccount.parts[0].inode === part.inode
        ? site.real(path)
        : yield* changed(path)
    })

    const { kind } = account.provenBy ?? folder.rules[0]
    const entryFor = (part: Part): Entry => {
      const { path, type } = part.entry
      const checked = Effect.catchTag(check(part, path), "NotFound", () => changed(path))
      const entry = { path, realPath: site.real(path), kind, bytes: part.bytes, check: checked }
      return whyItemsAreKept ? { ...entry, partOf: folder.path, type } : entry
    }
    const entries = account.parts.toSorted((a, b) => a.order - b.order).map(entryFor)
    const bytes = entries.reduce((left, entry) => left - entry.bytes, account.bytes)
    return {
      entries,
      kept: whyItemsAreKept && keep(folder.path, whyItemsAreKept.reason, whyItemsAreKept.detail, bytes)
    }
  },
  // Retry if a file disappears: another run may delete some or all of the folder while it is being read.
  Effect.retry({ times: 5, while: (error) => error._tag === "NotFound" }),
  (verdict, { path }) =>
    Effect.catchTags(verdict, {
      Kept: (kept) => Effect.succeed({ entries: [], kept }),
      NotFound: (error) => (error.path === path ? Effect.succeed({ entries: [] }) : Effect.fail(error))
    })
)
