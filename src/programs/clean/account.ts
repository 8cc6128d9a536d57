/**
 * Decides for each file in a build folder whether it may be deleted. A file may be deleted if the tool's records
 * list it, or if it is in a place where only the tool writes. Every other file is kept. This is the second step of
 * cleaning, and changes nothing on the disk. `Clean.ts` defines the terms.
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

/** Whether an entry is in one of a layout's `caches` or `outputs`. `undefined` means that it is in neither. */
type Place = "cache" | "output" | undefined

/** A file or folder that may be deleted, with everything in it. */
export interface Part {
  readonly entry: Walk.Entry
  /** The place that its parent is in. */
  readonly within: Place
  readonly inode: bigint | undefined
  readonly bytes: number
  /** The part's rank in the order of deletion. Lower ranks are deleted first, and the tool's records last. */
  readonly order: number
}

/** A file or folder that must be kept. */
export interface KeptItem {
  readonly path: string
  readonly cause: "repository" | "tracked" | "irreplaceable" | "unknown"
}

/**
 * What may be deleted and what is kept in one file or folder. If nothing is kept, the whole entry is the only part.
 */
interface Tally extends Pick<Part, "bytes" | "order"> {
  readonly parts: ReadonlyArray<Part>
  readonly keptItems: ReadonlyArray<KeptItem>
}

/** The result of examining a build folder. */
export interface Account extends Tally {
  /** A reason to keep the whole folder, or `undefined` if none was found. */
  readonly veto: Pick<Kept, "reason" | "detail"> | undefined
  /** The rule of the tool that is proven to have written in the folder, or `undefined` without a proof. */
  readonly provenBy: Rule | undefined
}

/** What is known of a build folder before its files are read. */
export interface Evidence {
  readonly records: ReadonlyArray<IsRecorded>
  /** The folded paths of the files that git tracks, relative to the build folder. */
  readonly tracked: ReadonlySet<string>
  readonly device: bigint
  readonly isExcluded: IsExcluded
}

/** A rule's `proofs` and `unless` are looked for at most three levels down. */
const isNearTop = (path: string) => /^[^/]+(\/[^/]+){0,2}$/.test(path)

const isRepository = ({ entries }: Walk.Listing) =>
  entries.some(({ name }) => REPOSITORY_NAMES.includes(name.toLowerCase())) ||
  ["HEAD", "objects", "refs"].every((name) => entries.some((entry) => entry.name === name))

/** Examines a whole build folder. If `part` is given, it examines only that part again. */
export const accountFor: (
  folder: BuildFolder,
  evidence: Evidence,
  part?: Part
) => Effect.Effect<Account, WalkError, FileSystem> = Effect.fnUntraced(function* (folder, evidence, part) {
  const { layouts, rules } = folder
  const relative = Paths.relativeTo(folder.path)
  const made = rules.flatMap((rule) => rule.made ?? [])
  const unless = rules.flatMap(unlessGlobsOf)
  const deleteLast = layouts.flatMap((layout) => layout.deleteLast ?? [])
  const isLeftover = Leftovers.isLeftover(folder.name)
  // Under a caller's rule that has no `made` globs, everything in the folder may be deleted.
  const deletesEverything = isLeftover
    ? layouts.length === 0 || Leftovers.PACKAGE_FOLDER.test(Leftovers.originalName(folder.name))
    : layouts.length === 0 && rules.every((rule) => rule.made === undefined)
  const isIn = (field: "caches" | "outputs" | "links" | "onlyWithFolder", path: string) =>
    layouts.some((layout) => matchesAny(layout[field], path))
  let provenBy: Account["provenBy"]
  let veto: Account["veto"]

  /**
   * The central decision. Returns the entry's place, or `undefined` if nothing shows that the tool wrote the entry.
   */
  const placeOf = Effect.fnUntraced(function* ({ name, type }: Walk.Entry, path: string, within: Place) {
    const isFolder = type === "Directory"
    if (path === "") return deletesEverything || Leftovers.isCheckedLeftover(name) ? "cache" : undefined
    if (isIn("caches", path) || matchesAny(made, path)) return "cache"
    if (isFolder && Leftovers.isCheckedLeftover(name)) return markProven("cache")
    if (within || isIn("outputs", path)) return "output"
    if (type === "SymbolicLink" && (layouts.length === 0 || isIn("links", path))) return "output"
    for (const isRecorded of evidence.records)
      if (yield* isRecorded(isFolder ? `${path}/` : path)) return markProven(isFolder ? "cache" : "output")
    return isLeftover && !isFolder && Leftovers.COMPILED_FILE.test(name) ? "output" : undefined
  })

  const markProven = (place: Place) => {
    provenBy ??= rules[0]
    return place
  }

  /** Checks an entry against the rules' `proofs` and `unless`. Returns the entry's rank in the order of deletion. */
  const applyRules = (entry: Walk.Entry, path: string, within: Place) => {
    if (isNearTop(path)) {
      if (matchesAny(unless, path))
        veto ??= { reason: "Spared", detail: `it holds ${entry.path}, which may be impossible to make again` }
      const rule = rules.find(({ proofs }) => proofs?.some((proof) => matches(proof, path)))
      provenBy = rule ?? provenBy
      if (rule) return deleteLast.length + 1
    }
    return within === "cache" ? 0 : deleteLast.findIndex((glob) => matches(glob, path)) + 1
  }

  const needsChecking = (file: Walk.Entry) =>
    evidence.tracked.size > 0 || isNearTop(relative(file.path)) || evidence.isExcluded(file)

  const visit = Effect.fnUntraced(function* (
    parent: Walk.Directory | undefined,
    listedEntry: Walk.Entry,
    within: Place,
    inLeftover: boolean
  ): Effect.fn.Return<Tally, WalkError, FileSystem> {
    // Deletion uses the type from `lstat`, which on Windows can differ from the listing's.
    const { dev, ino, size, type } = yield* lstat(listedEntry.path)
    const entry = { ...listedEntry, type }
    const path = relative(entry.path)
    const place = within === "cache" ? within : yield* placeOf(entry, path, within)
    // A neutral entry, such as `.DS_Store`, is deleted with its folder. It is no reason to delete or to keep
    // anything.
    const isNeutral =
      place !== "cache" && (isSystemMetadata(entry.name) || (!place && isIn("onlyWithFolder", path)))
    const isBeingDeleted = inLeftover || Leftovers.isCheckedLeftover(entry.name)
    let order = isBeingDeleted ? 0 : applyRules(entry, path, within)
    let bytes = type === "File" ? Number(size) : 0
    let cause: KeptItem["cause"] | undefined
    const children: Array<Tally> = []

    if (evidence.isExcluded(entry))
      veto ??= { reason: "Spared", detail: `it holds ${entry.path}, which is to stay` }
    if (type !== "Directory") {
      if (place !== "cache" && !isNeutral)
        cause = IRREPLACEABLE_NAME.test(entry.name) ? "irreplaceable" : place ? undefined : "unknown"
    } else if (listedEntry.type === "SymbolicLink") {
      veto ??= { reason: "Link", detail: `it holds ${entry.path}, which may lead to another folder` }
    } else if (dev !== evidence.device) {
      veto ??= { reason: "OtherFileSystem", detail: `${entry.path} is on another file system` }
    } else {
      const below = parent ? yield* parent.descend(entry, Effect.succeed) : Option.none()
      const listing = Option.isSome(below) ? below.value : yield* Walk.open(entry.path)
      if (isRepository(listing)) cause = "repository"
      // The files of a repository, or of a neutral folder, need no evidence of their own.
      const childPlace = cause || isNeutral ? "cache" : place
      for (const child of listing.entries) {
        // Most files lie deep in a cache, where only their size matters. Such files skip `visit` for speed; the
        // result is the same.
        const isPlain =
          childPlace === "cache" && child.type === "File" && !isBeingDeleted && !needsChecking(child)
        const info = isPlain ? yield* lstat(child.path) : undefined
        if (info?.type === "File") {
          bytes += Number(info.size)
          continue
        }
        const step = visit(listing, child, childPlace, isBeingDeleted)
        const tally = yield* isBeingDeleted ? Effect.catch(step, Leftovers.ignoreNotFound) : step
        if (!tally) continue
        children.push(tally)
        bytes += tally.bytes
        order = Math.max(order, tally.order)
      }
    }

    const parts = children.flatMap((child) => child.parts)
    const keptItems = children.flatMap((child) => child.keptItems)
    if (evidence.tracked.size > 0 && evidence.tracked.has(foldCase(path))) cause = "tracked"
    // A package or a cache is kept or deleted as a whole. A folder with only unknown files is reported as one item.
    if (place === "cache") cause ??= keptItems[0]?.cause
    if (
      path !== "" &&
      parts.length === 0 &&
      keptItems.length > 1 &&
      keptItems.every((it) => it.cause === "unknown")
    )
      cause ??= "unknown"
    if (cause) return { bytes, order, parts: [], keptItems: [{ path: entry.path, cause }] }
    if (keptItems.length > 0) return { bytes, order, parts, keptItems }
    const isDeletable = !isNeutral && (place !== undefined || parts.length > 0 || path === "")
    const wholePart = { entry, within, inode: Option.getOrUndefined(ino), bytes, order }
    return { bytes, order, parts: isDeletable ? [wholePart] : [], keptItems }
  })

  const tally = yield* visit(
    /* parent */ undefined,
    part?.entry ?? folder,
    part?.within,
    /* inLeftover */ false
  )
  return { ...tally, provenBy, veto }
})
