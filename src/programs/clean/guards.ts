/**
 * Turns the account of a build folder into entries of the plan. The guards here keep a folder whole, whatever was
 * accounted for. They are applied once for the plan, and again just before each entry is deleted.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import type { WalkError } from "../../disk/FileError.ts"
import * as Names from "../../disk/names.ts"
import * as Paths from "../../disk/paths.ts"
import { ask, lstat } from "../../disk/platformError.ts"
import { realPathOf } from "../../walk/directory.ts"
import { type Account, accountFor, type Part, type Remnant } from "./account.ts"
import type { BuildFolder, Search } from "./find.ts"
import * as Git from "./git.ts"
import { fold } from "./globs.ts"
import { isLeftover } from "./leftovers.ts"
import { COMMON_NAME } from "./names.ts"
import { touchedSince } from "./recency.ts"
import { type Entry, Kept } from "./types.ts"

/** What goes of one build folder, in the order of deletion, and what stays. */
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

/** Linux's list of mount points. A bind mount shows only here, because it has the device number of its source. */
const mountPoints = FileSystem.use((fs) => fs.readFile("/proc/self/mountinfo")).pipe(
  Effect.map((table) => Names.fromBytes(table).split("\n")),
  Effect.map((rows) => rows.flatMap((row) => row.split(" ")[4] ?? []).map(unescapeOctal)),
  Effect.orElseSucceed((): Array<string> => [])
)

/** Asks the system and git about a build folder. It fails with `Kept` if the folder must not even be read. */
const locate = Effect.fnUntraced(function* (folder: BuildFolder, { isExcluded, root }: Search) {
  const { layouts, marker, name, path } = folder

  const [own, { dev }] = yield* Effect.all([lstat(path), ask(root, (fs) => fs.stat(root)), lstat(marker)])
  const realRoot = yield* realPathOf(root)
  const real = (inner: string) => Paths.namesOf(Paths.below(root)(inner)).reduce(Paths.join, realRoot)
  // On Windows the listing, `lstat` and `realPath` each miss some kind of junction.
  const isPlain = folder.type === "Directory" && own.type === "Directory"
  if (!isPlain || fold(yield* realPathOf(path)) !== fold(real(path)))
    return yield* keep(path, "Link", "it is a link")
  const mount =
    own.dev === dev ? (yield* mountPoints).find((it) => Paths.within(real(path), it) !== undefined) : path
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
const MOST_NAMED = 10

const EXPLANATIONS: ReadonlyArray<readonly [Remnant["cause"], Kept["reason"], (paths: string) => string]> = [
  ["repository", "Repository", (paths) => `it holds a repository (${paths})`],
  ["tracked", "Tracked", (paths) => `git tracks files in it (${paths})`],
  ["irreplaceable", "Spared", (paths) => `it holds ${paths}, which may be impossible to make again`],
  ["unknown", "Spared", (paths) => `it holds ${paths}, which the tool is not known to write`]
]

/** Names what stays and why. The first cause in `EXPLANATIONS` gives the reason. */
const explain = (remnants: ReadonlyArray<Remnant>): Account["veto"] => {
  const found = EXPLANATIONS.flatMap(([cause, reason, phrase]) => {
    const paths = remnants.filter((it) => it.cause === cause).map(({ path }) => path)
    const more = paths.length > MOST_NAMED ? ` and ${paths.length - MOST_NAMED} more` : ""
    return paths.length > 0 ? [{ reason, detail: phrase(paths.slice(0, MOST_NAMED).join(", ") + more) }] : []
  })
  return found[0] && { reason: found[0].reason, detail: found.map(({ detail }) => detail).join("; ") }
}

/** The reason to keep all of a folder, if there is one. */
const refusal = (folder: BuildFolder, account: Account, needsProof: boolean): Account["veto"] => {
  if (account.veto) return account.veto
  const staying = explain(account.remnants)
  if (needsProof && !account.provenBy) {
    const detail = "it may be your own work: the tool's files are not in it"
    return staying && staying.reason !== "Spared" ? staying : { reason: "Unproven", detail }
  }
  // A folder that only a caller's own rules name goes whole or not at all.
  return account.parts.length === 0 || folder.layouts.length === 0 ? staying : undefined
}

const RECENT = { reason: "Recent", detail: "its project was changed recently" } as const

/** Decides what goes of one build folder. */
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
    const refused = refusal(folder, account, site.needsProof) ?? (isRecent && since !== undefined && RECENT)
    if (refused) return keepWhole(folder.path, refused.reason, refused.detail, account.bytes)
    const staying = explain(account.remnants)
    for (const { path } of account.remnants) yield* Effect.logDebug(`${path}: stays`)

    // A folder can have thousands of parts, so their checks share what they learn of the folder for a second.
    const lookAgain = Effect.all([locate(folder, search), touchedSince(folder.project, since)])
    const current = staying ? yield* Effect.cachedWithTTL(lookAgain, "1 second") : lookAgain
    /** The records are not read again, so a part can still be checked after they have gone. */
    const check = Effect.fnUntraced(function* (part: Part, path: string) {
      const parent = Paths.parentOf(path)
      if (fold(yield* realPathOf(parent)) !== fold(site.real(parent))) return yield* changed(path)
      const [now, isTouched] = yield* current
      const again = yield* accountFor(folder, { ...now, records }, part)
      const why = refusal(folder, again, now.needsProof && !staying) ?? explain(again.remnants)
      if (why) return yield* keep(path, why.reason, why.detail, again.bytes)
      if (isTouched) return yield* keep(path, RECENT.reason, RECENT.detail, again.bytes)
      return again.parts[0] && again.parts[0].inode === part.inode ? site.real(path) : yield* changed(path)
    })

    const { kind } = account.provenBy ?? folder.rules[0]
    const entryFor = (part: Part): Entry => {
      const { path, type } = part.entry
      const checked = Effect.catchTag(check(part, path), "NotFound", () => changed(path))
      const entry = { path, realPath: site.real(path), kind, bytes: part.bytes, check: checked }
      return staying ? { ...entry, partOf: folder.path, type } : entry
    }
    const entries = account.parts.toSorted((a, b) => a.order - b.order).map(entryFor)
    const bytes = entries.reduce((left, entry) => left - entry.bytes, account.bytes)
    return { entries, kept: staying && keep(folder.path, staying.reason, staying.detail, bytes) }
  },
  // Another run may delete a part of the folder, or all of it, while it is being read.
  Effect.retry({ times: 5, while: (error) => error._tag === "NotFound" }),
  (verdict, { path }) =>
    Effect.catchTags(verdict, {
      Kept: (kept) => Effect.succeed({ entries: [], kept }),
      NotFound: (error) => (error.path === path ? Effect.succeed({ entries: [] }) : Effect.fail(error))
    })
)
