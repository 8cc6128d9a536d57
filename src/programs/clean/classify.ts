/**
 * Divides a build folder, such as Cargo's `target`, into the parts that may be deleted and the items that are kept. It
 * changes nothing on the disk. `guards.ts` turns the result into a plan. Start reading at `classify`, at the end.
 *
 * The walk asks roles.ts what each file or folder is to the build tool. For example:
 *
 *     ENTRY             ROLE       RESULT
 *     target/           unknown    not deletable as a whole, since something in it is kept
 *       .DS_Store       neutral    deleted only if its folder is, and never reported
 *       CACHEDIR.TAG    output     a deletable part, since Cargo wrote it
 *       debug/          unknown    not deletable as a whole
 *         deps/         unit       one deletable part, whatever its files are called
 *         notes.txt     unknown    a kept item, since nothing shows that Cargo wrote it
 *
 * A unit is a folder that is kept or deleted whole. Its files are not judged one by one, but inherit the role `unit`.
 * Without `notes.txt` nothing is kept, and the only deletable part is `target` itself.
 *
 * Other terms:
 *
 * - A rule describes one build tool. Several rules can name the same folder.
 * - A layout is a rule's list of the paths that the tool writes.
 * - A record is the tool's own list of its files, such as a lock file.
 * - A proof is a file whose presence shows that the tool has written in the folder, such as `CACHEDIR.TAG`.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { WalkError } from "../../disk/FileError.ts"
import { foldCase } from "../../disk/names.ts"
import * as Paths from "../../disk/paths.ts"
import { lstat } from "../../disk/platformError.ts"
import { openRoot } from "../../walk/directory.ts"
import type * as Walk from "../../walk/Walk.ts"
import type { BuildFolder, IsExcluded } from "./find.ts"
import { matches, matchesAny, unlessGlobsOf } from "./globs.ts"
import * as Leftovers from "./leftovers.ts"
import { IRREPLACEABLE_NAME, REPOSITORY_NAMES } from "./names.ts"
import type { IsRecorded } from "./records.ts"
import { type Role, roleOf } from "./roles.ts"
import type { Kept, Rule } from "./types.ts"

/** A file or folder that may be deleted, with everything in it. */
export interface DeletablePart extends Pick<Breakdown, "bytes" | "deletionRank"> {
  readonly entry: Walk.Entry
  /** The role of its parent folder. `classify` needs it to check this part again, just before it is deleted. */
  readonly inheritedRole: Role
  readonly inode: bigint | undefined
}

/** A file or folder that must be kept. */
export interface KeptItem {
  readonly path: string
  readonly category: "repository" | "tracked" | "irreplaceable" | "unknown"
}

/** One file or folder, divided into what may be deleted and what is kept. */
interface Breakdown {
  /** The total length of its files, whether they are deletable or not. */
  readonly bytes: number
  /** Lower ranks are deleted first. A folder has the highest rank of anything in it. */
  readonly deletionRank: number
  readonly parts: ReadonlyArray<DeletablePart>
  readonly keptItems: ReadonlyArray<KeptItem>
}

export type WhyKept = Pick<Kept, "reason" | "detail">

/** Facts about the whole build folder. The fields are mutable, because the walk sets them as it examines entries. */
interface FolderNotes {
  /** The first reason found to keep the whole folder, such as an excluded file in it. */
  whyKeptWhole?: WhyKept
  /**
   * The rule of a tool that is known to have written in the folder. If it stays unset, and the folder has a common name
   * such as `build`, `guards.ts` keeps the whole folder.
   */
  provenRule?: Rule
}

export type Findings = Breakdown & FolderNotes

/** What is known of a build folder before its files are read. */
export interface Evidence {
  /** One test for each of the tool's records: does it list this path? */
  readonly records: ReadonlyArray<IsRecorded>
  /** The files that git tracks, relative to the build folder and passed through `foldCase`. */
  readonly tracked: ReadonlySet<string>
  /** The device number of the file system on which cleaning started. */
  readonly device: bigint
  readonly isExcluded: IsExcluded
}

/**
 * The state of the walk over one build folder. In the functions that take it, `path` is relative to that folder, and is
 * `""` for the build folder itself.
 */
interface State extends Evidence {
  readonly folder: BuildFolder
  readonly relativePath: (fullPath: string) => string
  /** From the folder's rules: if a file matches one of these globs, the whole folder is kept. */
  readonly unless: ReadonlyArray<string>
  /** Globs for the tool's records, which are deleted after the other files. */
  readonly deleteLast: ReadonlyArray<string>
  readonly found: FolderNotes
}

/**
 * Notes a reason to keep the whole build folder, unless an earlier one is already noted. The reason `Spared` means that
 * the folder holds a protected file.
 */
const keepWholeFolder = ({ found }: State, reason: Kept["reason"], detail: string) => {
  found.whyKeptWhole ??= { reason, detail }
}

/**
 * Whether `path` is one to three levels deep. Only such paths are matched against a rule's `proofs` and `unless` globs.
 */
const isNearTop = (path: string) => /^[^/]+(\/[^/]+){0,2}$/.test(path)

/** Whether a folder is the top of a working copy, or is a bare git repository. */
const isRepository = ({ entries }: Walk.Listing) =>
  entries.some(({ name }) => REPOSITORY_NAMES.includes(name.toLowerCase())) ||
  ["HEAD", "objects", "refs"].every((name) => entries.some((entry) => entry.name === name))

/**
 * Whether `path` is a checked leftover, or is inside one. That is a folder that a killed run was deleting, after it had
 * found every file in it safe to delete (see leftovers.ts). It is a unit, and the records and proofs in it no longer
 * matter.
 */
const isInCheckedLeftover = ({ folder }: State, path: string) =>
  [folder.name, ...path.split("/")].some(Leftovers.isCheckedLeftover)

/**
 * Notes in `state.found` whether the entry is a proof, or is a file that keeps the whole folder. Returns true for a
 * proof.
 */
const noteSpecialFile = (state: State, entry: Walk.Entry, path: string) => {
  if (!isNearTop(path) || isInCheckedLeftover(state, path)) return false
  if (matchesAny(state.unless, path))
    keepWholeFolder(state, "Spared", `it holds ${entry.path}, which may be impossible to make again`)
  const rule = state.folder.rules.find(({ proofs }) => proofs?.some((proof) => matches(proof, path)))
  if (rule) state.found.provenRule = rule
  return rule !== undefined
}

/**
 * Ordinary entries have rank 0, and are deleted first. The tool's records are next, in the order of `deleteLast`, and
 * the proofs are last. If a run is killed halfway, the next run therefore still has the records and proofs it needs.
 */
const rankOf = (state: State, path: string, parentRole: Role, isProof: boolean) => {
  if (isProof) return state.deleteLast.length + 1
  // A unit is deleted as one part, so the records inside it need no rank of their own.
  if (parentRole === "unit" || isInCheckedLeftover(state, path)) return 0
  // An entry that matches none of the globs has the index -1, and so the rank 0.
  return state.deleteLast.findIndex((glob) => matches(glob, path)) + 1
}

/** What happens to an entry. */
type Fate =
  | "deletable"
  // It is deleted only if the folder that it is in is deleted.
  | "deletableWithParent"
  // It is a folder, and only some of its contents are deleted.
  | "partlyKept"
  // It is kept whole, and the value says why. Here "unknown" means that nothing shows that the tool wrote it.
  | KeptItem["category"]

const fateOfFile = (role: Role, name: string): Fate => {
  // A file in a unit, such as a package, is deleted even if it is named like a key or a database.
  if (role === "unit") return "deletable"
  if (role === "neutral") return "deletableWithParent"
  if (IRREPLACEABLE_NAME.test(name)) return "irreplaceable"
  return role === "output" ? "deletable" : "unknown"
}

const fateOfFolder = (role: Role, { keptItems, parts }: Breakdown, isBuildFolder: boolean): Fate => {
  const [firstKept] = keptItems
  // An unknown subfolder that is empty, or has only metadata, may be the user's. It is not deleted on its own.
  const isBareSubfolder = role === "unknown" && !isBuildFolder && parts.length === 0
  if (!firstKept) return role === "neutral" || isBareSubfolder ? "deletableWithParent" : "deletable"
  // If anything in a unit is kept, such as a repository, the whole unit is kept.
  if (role === "unit") return firstKept.category
  // A subfolder that has only unknown files is reported once, not file by file.
  const isAllUnknown = keptItems.length > 1 && keptItems.every(({ category }) => category === "unknown")
  return !isBuildFolder && parts.length === 0 && isAllUnknown ? "unknown" : "partlyKept"
}

const NO_CONTENTS: Breakdown = { bytes: 0, deletionRank: 0, parts: [], keptItems: [] }

/** Examines one entry and everything below it. */
const examineEntry = Effect.fnUntraced(function* (state: State, listedEntry: Walk.Entry, parentRole: Role) {
  // 1. Classify the entry itself. Use the type from `lstat`, as deletion will. On Windows the listed type can differ.
  const { dev, ino, size, type } = yield* lstat(listedEntry.path)
  const entry = { ...listedEntry, type }
  const path = state.relativePath(entry.path)
  // `roleOf` calls this if a record lists the entry. That shows that the tool wrote here, just as a proof does. If
  // several rules name the folder, the first is credited, which affects only the kind of project that the plan shows.
  const noteToolWroteHere = () => (state.found.provenRule ??= state.folder.rules[0])
  const role = yield* roleOf(state, { ...entry, path }, parentRole, noteToolWroteHere)
  const isProof = noteSpecialFile(state, entry, path)
  if (state.isExcluded(entry)) keepWholeFolder(state, "Spared", `it holds ${entry.path}, which is to stay`)

  // 2. Examine a folder's contents, unless it is a Windows junction or a mount point.
  let contents = NO_CONTENTS
  if (type === "Directory") {
    if (listedEntry.type === "SymbolicLink") {
      keepWholeFolder(state, "Link", `it holds ${entry.path}, which may lead to another folder`)
    } else if (dev !== state.device) {
      keepWholeFolder(state, "OtherFileSystem", `${entry.path} is on another file system`)
    } else {
      contents = yield* examineContents(state, yield* openRoot(entry), role)
    }
  }

  // 3. Decide whether all of the entry is kept, some of it, or none of it.
  const bytes = type === "File" ? Number(size) : contents.bytes
  const deletionRank = Math.max(rankOf(state, path, parentRole, isProof), contents.deletionRank)
  const isTracked = state.tracked.size > 0 && state.tracked.has(foldCase(path))
  const ownFate =
    type === "Directory"
      ? fateOfFolder(role, contents, /* isBuildFolder */ path === "")
      : fateOfFile(role, entry.name)
  const fate = isTracked ? "tracked" : ownFate
  const totals = { ...NO_CONTENTS, bytes, deletionRank }
  if (fate === "partlyKept") return { ...contents, deletionRank }
  if (fate === "deletableWithParent") return totals
  if (fate !== "deletable") return { ...totals, keptItems: [{ path: entry.path, category: fate }] }
  const part = { entry, inheritedRole: parentRole, inode: Option.getOrUndefined(ino), bytes, deletionRank }
  return { ...totals, parts: [part] }
})

/** Whether a file in a unit needs a full check: it may be tracked, excluded, or matched by `proofs` or `unless`. */
const needsExamining = (state: State, file: Walk.Entry) =>
  state.tracked.size > 0 || isNearTop(state.relativePath(file.path)) || state.isExcluded(file)

/** Examines the entries of one folder, and adds up the results. A repository is one kept item. */
const examineContents = Effect.fnUntraced(function* (
  state: State,
  listing: Walk.Listing,
  folderRole: Role
): Effect.fn.Return<Breakdown, WalkError, FileSystem> {
  const isRepositoryTop = isRepository(listing)
  // The files in a repository or a neutral folder (such as `.AppleDouble`) share the fate of that folder, as those in a
  // unit do. For a repository, the end of this function discards their results, and keeps it whole.
  const role = isRepositoryTop || folderRole === "neutral" ? "unit" : folderRole
  const inCheckedLeftover = isInCheckedLeftover(state, state.relativePath(listing.path))
  const children: Array<Breakdown> = []
  let skippedBytes = 0
  for (const entry of listing.entries) {
    // Most files lie deep in a unit, where only their size matters. The unit is deleted or kept as one part, so for
    // speed they skip `examineEntry`. They do not skip it in a checked leftover, where files may vanish.
    if (role === "unit" && entry.type === "File" && !inCheckedLeftover && !needsExamining(state, entry)) {
      const { size, type } = yield* lstat(entry.path)
      if (type === "File") {
        skippedBytes += Number(size)
        continue
      }
    }
    // Another run may be emptying a checked leftover at this moment, so ignore entries that vanish.
    const examine = examineEntry(state, entry, role)
    const child = yield* inCheckedLeftover ? Effect.catch(examine, Leftovers.ignoreNotFound) : examine
    if (child) children.push(child)
  }
  const bytes = children.reduce((sum, child) => sum + child.bytes, skippedBytes)
  const deletionRank = children.reduce((max, child) => Math.max(max, child.deletionRank), 0)
  if (isRepositoryTop)
    return { bytes, deletionRank, parts: [], keptItems: [{ path: listing.path, category: "repository" }] }
  const parts = children.flatMap((child) => child.parts)
  return { bytes, deletionRank, parts, keptItems: children.flatMap((child) => child.keptItems) }
})

/** Examines a whole build folder. If `part` is given, it examines only that part again. */
export const classify: (
  folder: BuildFolder,
  evidence: Evidence,
  part?: DeletablePart
) => Effect.Effect<Findings, WalkError, FileSystem> = Effect.fnUntraced(function* (folder, evidence, part) {
  const state: State = {
    ...evidence,
    folder,
    relativePath: Paths.relativeTo(folder.path),
    unless: folder.rules.flatMap(unlessGlobsOf),
    deleteLast: folder.layouts.flatMap((layout) => layout.deleteLast ?? []),
    found: {}
  }
  const breakdown = yield* examineEntry(state, part?.entry ?? folder, part?.inheritedRole ?? "unknown")
  return { ...breakdown, ...state.found }
})
