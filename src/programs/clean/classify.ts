/**
 * Decides which files in a build folder, such as Cargo's `target`, may be deleted. A file may be deleted if the build
 * tool's records (its own lists of what it wrote, such as a lock file) name the file, or if the file is in a place
 * where only the tool writes. Other files are kept, apart from system metadata such as `.DS_Store`.
 *
 * This file changes nothing on the disk. `guards.ts` uses its result to build the list of things to delete.
 *
 * Start reading at `classify`, at the end. It walks the build folder, and gives each entry (each file and
 * subfolder) one of four roles:
 *
 * - `output`: the tool wrote it. It is deleted, unless it is named like a private key or a database.
 * - `unit`: it is deleted or kept as a whole, like an installed package or a cache. Everything inside a unit has this
 *   role too, whether or not the tool's records list it.
 * - `neutral`: metadata such as `.DS_Store`. It is deleted only if the rest of its folder is.
 * - `unknown`: nothing shows that the tool wrote it. Such a file is kept. For a folder, its contents decide.
 *
 * It returns two lists: the parts that may be deleted, and the items that are kept. For Cargo:
 *
 *     ENTRY             ROLE       RESULT
 *     target/           unknown    not deletable as a whole, since something in it is kept
 *       .DS_Store       neutral    neither deleted nor reported
 *       CACHEDIR.TAG    output     a deletable part, which also proves that Cargo has written here
 *       debug/          unknown    not deletable as a whole
 *         deps/         unit       one deletable part, whatever its files are called
 *         notes.txt     unknown    a kept item
 *
 * Without `notes.txt` nothing is kept, and the only deletable part is `target` itself.
 *
 * The comments use these terms:
 *
 * - A rule names the build folders of one tool. A custom rule is one that the library's user wrote.
 * - A layout says where in a build folder the tool writes. Only built-in rules have one.
 * - A proof is a file that shows that the tool has written in the folder, such as `CACHEDIR.TAG` above.
 * - A leftover is what an interrupted run leaves: `clean` renames a folder before it deletes it. In a checked leftover,
 *   every file had been found safe to delete. An unchecked leftover comes from an early release that skipped that
 *   check. The name shows which it is.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { WalkError } from "../../disk/FileError.ts"
import { foldCase } from "../../disk/names.ts"
import * as Paths from "../../disk/paths.ts"
import { lstat } from "../../disk/platformError.ts"
import * as Walk from "../../walk/Walk.ts"
import { isSystemMetadata } from "../systemFiles.ts"
import type { BuildFolder, IsExcluded } from "./find.ts"
import { matches, matchesAny, unlessGlobsOf } from "./globs.ts"
import * as Leftovers from "./leftovers.ts"
import { IRREPLACEABLE_NAME, REPOSITORY_NAMES } from "./names.ts"
import type { IsRecorded } from "./records.ts"
import type { Kept, Rule } from "./types.ts"

/** What an entry is to the build tool. The top of this file describes the four roles. */
type Role = "unit" | "output" | "neutral" | "unknown"

/** A file or folder that may be deleted, with everything in it. */
export interface DeletablePart extends Pick<Breakdown, "bytes" | "deletionRank"> {
  readonly entry: Walk.Entry
  /**
   * The role of its parent folder. `classify` needs it to check this part again, just before it is deleted.
   */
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
  /** Set when a proof file or a record shows that a tool wrote in the folder. It holds that tool's rule. */
  provenBy?: Rule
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
  /** Whether the build folder itself is a leftover. */
  readonly isLeftover: boolean
  readonly relativePath: (fullPath: string) => string
  /**
   * The globs of all the folder's rules and layouts, merged:
   *
   * - `made`: the paths that a custom rule says the tool writes. Each is a unit.
   * - `unless`: if a file matches one of these, the whole folder is kept.
   * - `deleteLast`: the tool's records, which are deleted after the other files.
   */
  readonly globs: Record<"made" | "unless" | "deleteLast", ReadonlyArray<string>>
  readonly found: FolderNotes
}

/** What an entry inherits from the folder that contains it. */
interface Parent {
  /** Absent for the entry at which the walk starts. */
  readonly listing?: Walk.Directory
  readonly role: Role
  /** Whether any folder above the entry is a checked leftover. */
  readonly inCheckedLeftover: boolean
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

/** Whether `path` matches the globs under `field` in one of the folder's layouts. */
const inLayout = (state: State, field: "caches" | "outputs" | "links" | "onlyWithFolder", path: string) =>
  state.folder.layouts.some((layout) => matchesAny(layout[field], path))

/**
 * Whether the whole build folder is a `unit`, so that its files need no evidence of their own. That is so for:
 *
 * - a checked leftover, because its files have been checked already
 * - the folder of a custom rule that has no `made` globs to say which files the tool writes
 * - an unchecked leftover that used to be a package folder such as `node_modules`, or a custom rule's folder. An
 *   earlier run chose to delete all of it, and may have deleted the records that listed its files.
 */
const isOneUnit = ({ layouts, name, rules }: BuildFolder) => {
  if (Leftovers.isCheckedLeftover(name)) return true
  const hasOnlyCustomRules = layouts.length === 0
  if (!Leftovers.isLeftover(name)) return hasOnlyCustomRules && rules.every(({ made }) => made === undefined)
  return hasOnlyCustomRules || Leftovers.PACKAGE_FOLDER.test(Leftovers.originalName(name))
}

/**
 * The central decision: the role of an entry that is not inside a unit. The first test that applies decides. If the
 * tool's records list the entry, this also notes that the tool has written in the folder, and credits the folder's
 * first rule.
 */
const roleOf = Effect.fnUntraced(function* (state: State, entry: Walk.Entry, path: string, parent: Parent) {
  const { folder, found, globs } = state
  const isFolder = entry.type === "Directory"
  if (path === "") return isOneUnit(folder) ? "unit" : "unknown"
  if (inLayout(state, "caches", path) || matchesAny(globs.made, path)) return "unit"
  if (isFolder && Leftovers.isCheckedLeftover(entry.name)) {
    found.provenBy ??= folder.rules[0]
    return "unit"
  }
  if (parent.role === "output" || inLayout(state, "outputs", path)) return "output"
  // A link is output if a layout lists it. If only custom rules apply, there is no layout, and every link is output.
  const isLink = entry.type === "SymbolicLink"
  if (isLink && (folder.layouts.length === 0 || inLayout(state, "links", path))) return "output"
  for (const isRecorded of state.records) {
    if (!(yield* isRecorded(isFolder ? `${path}/` : path))) continue
    found.provenBy ??= folder.rules[0]
    return isFolder ? "unit" : "output"
  }
  // In an unchecked leftover the records may be gone, so a file counts as output if it has a name such as `main.o`.
  return state.isLeftover && !isFolder && Leftovers.COMPILED_FILE.test(entry.name) ? "output" : "unknown"
})

/**
 * Whether to replace the entry's `role` with `neutral`. Two kinds of entry are neutral: system metadata outside a unit,
 * and an `unknown` file that a layout lists in `onlyWithFolder`, such as npm's `.package-lock.json`.
 */
const isNeutral = (state: State, { name }: Walk.Entry, path: string, role: Role) =>
  (role !== "unit" && isSystemMetadata(name)) ||
  (role === "unknown" && inLayout(state, "onlyWithFolder", path))

/**
 * Notes in `state.found` whether the entry matches a rule's `unless` or `proofs`, and returns its deletion rank.
 *
 * Ordinary entries have rank 0, and are deleted first. The tool's records are next, in the order of `deleteLast`, and
 * the proofs are last. If a run is killed halfway, the next run therefore still has the records and proofs it needs.
 */
const noteAndRank = (state: State, entry: Walk.Entry, path: string, parent: Parent) => {
  const { folder, found, globs } = state
  if (isNearTop(path)) {
    if (matchesAny(globs.unless, path))
      keepWholeFolder(state, "Spared", `it holds ${entry.path}, which may be impossible to make again`)
    const rule = folder.rules.find(({ proofs }) => proofs?.some((proof) => matches(proof, path)))
    if (rule) {
      found.provenBy = rule
      return globs.deleteLast.length + 1
    }
  }
  // An entry that matches none of the globs has the index -1, and so the rank 0.
  return parent.role === "unit" ? 0 : globs.deleteLast.findIndex((glob) => matches(glob, path)) + 1
}

/**
 * If the entry is kept with everything in it, returns the reason. Returns `undefined` if the entry may be deleted, or
 * if it is a folder whose entries are kept or deleted one by one.
 */
const keptCategory = (state: State, entry: Walk.Entry, path: string, role: Role, contents: Breakdown) => {
  const { keptItems, parts } = contents
  if (state.tracked.size > 0 && state.tracked.has(foldCase(path))) return "tracked"
  // If anything in a unit is kept, such as a repository, the whole unit is kept.
  if (role === "unit") return keptItems[0]?.category
  if (entry.type === "Directory") {
    // A subfolder with several unknown files and nothing deletable is reported once, not file by file.
    const isAllUnknown = parts.length === 0 && keptItems.every(({ category }) => category === "unknown")
    return isAllUnknown && keptItems.length > 1 && path !== "" ? "unknown" : undefined
  }
  if (role === "neutral") return undefined
  if (IRREPLACEABLE_NAME.test(entry.name)) return "irreplaceable"
  return role === "unknown" ? "unknown" : undefined
}

const NO_CONTENTS: Breakdown = { bytes: 0, deletionRank: 0, parts: [], keptItems: [] }

/** Examines one entry and everything below it. */
const examineEntry = Effect.fnUntraced(function* (state: State, listedEntry: Walk.Entry, parent: Parent) {
  // 1. Classify the entry itself. Use the type from `lstat`, as deletion will. On Windows the listed type can differ.
  const { dev, ino, size, type } = yield* lstat(listedEntry.path)
  const entry = { ...listedEntry, type }
  const path = state.relativePath(entry.path)
  let role: Role = parent.role === "unit" ? "unit" : yield* roleOf(state, entry, path, parent)
  if (isNeutral(state, entry, path, role)) role = "neutral"
  const inCheckedLeftover = parent.inCheckedLeftover || Leftovers.isCheckedLeftover(entry.name)
  const ownRank = inCheckedLeftover ? 0 : noteAndRank(state, entry, path, parent)
  if (state.isExcluded(entry)) keepWholeFolder(state, "Spared", `it holds ${entry.path}, which is to stay`)

  // 2. Examine a folder's contents, unless it is a Windows junction or a mount point.
  let contents = NO_CONTENTS
  if (type === "Directory") {
    if (listedEntry.type === "SymbolicLink") {
      keepWholeFolder(state, "Link", `it holds ${entry.path}, which may lead to another folder`)
    } else if (dev !== state.device) {
      keepWholeFolder(state, "OtherFileSystem", `${entry.path} is on another file system`)
    } else {
      // Open the folder through its parent's listing, or directly if it has no parent. With the callback
      // `Effect.succeed`, `descend` just returns the new listing.
      const below = parent.listing ? yield* parent.listing.descend(entry, Effect.succeed) : Option.none()
      const listing = Option.isSome(below) ? below.value : yield* Walk.open(entry.path)
      contents = yield* examineContents(state, listing, role, inCheckedLeftover)
    }
  }

  // 3. Decide whether all of the entry is kept, some of it, or none of it.
  const bytes = type === "File" ? Number(size) : contents.bytes
  const deletionRank = Math.max(ownRank, contents.deletionRank)
  const category = keptCategory(state, entry, path, role, contents)
  if (category) return { bytes, deletionRank, parts: [], keptItems: [{ path: entry.path, category }] }
  if (contents.keptItems.length > 0) return { ...contents, deletionRank }
  // Two kinds of entry are deleted only along with their parent: a neutral entry, and an unknown subfolder that has
  // none of the tool's files.
  const hasNoToolFiles = role === "unknown" && contents.parts.length === 0 && path !== ""
  const isPart = role !== "neutral" && !hasNoToolFiles
  const part = { entry, inheritedRole: parent.role, inode: Option.getOrUndefined(ino), bytes, deletionRank }
  return { bytes, deletionRank, parts: isPart ? [part] : [], keptItems: [] }
})

/** Whether a file in a unit needs a full check: it may be tracked, excluded, or matched by `proofs` or `unless`. */
const needsExamining = (state: State, file: Walk.Entry) =>
  state.tracked.size > 0 || isNearTop(state.relativePath(file.path)) || state.isExcluded(file)

/** Examines the entries of one folder, and adds up the results. A repository is one kept item. */
const examineContents = Effect.fnUntraced(function* (
  state: State,
  listing: Walk.Directory,
  folderRole: Role,
  inCheckedLeftover: boolean
): Effect.fn.Return<Breakdown, WalkError, FileSystem> {
  const isRepositoryTop = isRepository(listing)
  // Treat the contents of a repository or a neutral folder as a unit. A repository is always kept, and a neutral folder
  // is deleted only with its parent.
  const role = isRepositoryTop || folderRole === "neutral" ? "unit" : folderRole
  const parent: Parent = { listing, role, inCheckedLeftover }
  const children: Array<Breakdown> = []
  let bytes = 0
  let deletionRank = 0
  for (const entry of listing.entries) {
    // Most files lie deep in a unit, where only their size matters. For speed they skip `examineEntry`, which would
    // come to the same result. They do not skip it in a checked leftover, where files may vanish.
    if (role === "unit" && entry.type === "File" && !inCheckedLeftover && !needsExamining(state, entry)) {
      const { size, type } = yield* lstat(entry.path)
      if (type === "File") {
        bytes += Number(size)
        continue
      }
    }
    // Another run may be emptying a checked leftover at this moment, so ignore entries that vanish.
    const examine = examineEntry(state, entry, parent)
    const child = yield* inCheckedLeftover ? Effect.catch(examine, Leftovers.ignoreNotFound) : examine
    if (!child) continue
    children.push(child)
    bytes += child.bytes
    deletionRank = Math.max(deletionRank, child.deletionRank)
  }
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
    isLeftover: Leftovers.isLeftover(folder.name),
    relativePath: Paths.relativeTo(folder.path),
    globs: {
      made: folder.rules.flatMap((rule) => rule.made ?? []),
      unless: folder.rules.flatMap(unlessGlobsOf),
      deleteLast: folder.layouts.flatMap((layout) => layout.deleteLast ?? [])
    },
    found: {}
  }
  const parent: Parent = { role: part?.inheritedRole ?? "unknown", inCheckedLeftover: false }
  const breakdown = yield* examineEntry(state, part?.entry ?? folder, parent)
  return { ...breakdown, ...state.found }
})
