/**
 * The second step: accounts for each file in a build folder. A file goes if the tool's own records name it, or if
 * it lies where only the tool writes. Everything else stays. This step changes nothing on the disk.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { WalkError } from "../../disk/FileError.ts"
import * as Paths from "../../disk/paths.ts"
import { lstat } from "../../disk/platformError.ts"
import * as Walk from "../../walk/Walk.ts"
import { isSystemMetadata } from "../systemFiles.ts"
import type { BuildFolder, IsExcluded } from "./find.ts"
import { fold, matches, matchesAny, vetoesOf } from "./globs.ts"
import * as Leftovers from "./leftovers.ts"
import { IRREPLACEABLE_NAME, REPOSITORY_NAMES } from "./names.ts"
import type { IsRecorded } from "./records.ts"
import type { Kept, Rule } from "./types.ts"

/** A place where only the tool writes: one of a layout's `caches` or `outputs`. */
type Place = "cache" | "output" | undefined

/** A file or folder that may go, with all that is in it. */
export interface Part {
  readonly entry: Walk.Entry
  /** The place that its parent is in. */
  readonly within: Place
  readonly inode: bigint | undefined
  readonly bytes: number
  /** Parts are deleted in this order, which puts the tool's records last. */
  readonly order: number
}

/** A file or folder that stays. */
export interface Remnant {
  readonly path: string
  readonly cause: "repository" | "tracked" | "irreplaceable" | "unknown"
}

/** The outermost parts and remnants of an entry. If nothing in it stays, the entry itself is the only part. */
interface Tally extends Pick<Part, "bytes" | "order"> {
  readonly parts: ReadonlyArray<Part>
  readonly remnants: ReadonlyArray<Remnant>
}

export interface Account extends Tally {
  /** A reason to keep the whole folder. */
  readonly veto: Pick<Kept, "reason" | "detail"> | undefined
  /** The rule whose tool is shown to have written in the folder. */
  readonly provenBy: Rule | undefined
}

/** What is known of a build folder before its files are read. */
export interface Evidence {
  readonly records: ReadonlyArray<IsRecorded>
  /** The folded paths of the files that git tracks, from the build folder. */
  readonly tracked: ReadonlySet<string>
  readonly device: bigint
  readonly isExcluded: IsExcluded
}

/** A rule's `proofs` and `unless` are looked for at most three levels down. */
const isNearTop = (path: string) => /^[^/]+(\/[^/]+){0,2}$/.test(path)

const isRepository = ({ entries }: Walk.Listing) =>
  entries.some(({ name }) => REPOSITORY_NAMES.includes(name.toLowerCase())) ||
  ["HEAD", "objects", "refs"].every((name) => entries.some((entry) => entry.name === name))

/** Accounts for a whole build folder, or again for one `part` of it. */
export const accountFor: (
  folder: BuildFolder,
  evidence: Evidence,
  part?: Part
) => Effect.Effect<Account, WalkError, FileSystem> = Effect.fnUntraced(function* (folder, evidence, part) {
  const { layouts, rules } = folder
  const relative = Paths.below(folder.path)
  const made = rules.flatMap((rule) => rule.made ?? [])
  const unless = rules.flatMap(vetoesOf)
  const deleteLast = layouts.flatMap((layout) => layout.deleteLast ?? [])
  const isLeftover = Leftovers.isLeftover(folder.name)
  // A caller's rule that does not say what its tool makes takes everything.
  const takesEverything = isLeftover
    ? layouts.length === 0 || Leftovers.PACKAGE_FOLDER.test(Leftovers.originalName(folder.name))
    : layouts.length === 0 && rules.every((rule) => rule.made === undefined)
  const isIn = (field: "caches" | "outputs" | "links" | "onlyWithFolder", path: string) =>
    layouts.some((layout) => matchesAny(layout[field], path))
  let provenBy: Account["provenBy"]
  let veto: Account["veto"]

  /** This is the rule: it returns the place that an entry is in, or nothing if there is no evidence for it. */
  const placeOf = Effect.fnUntraced(function* ({ name, type }: Walk.Entry, path: string, within: Place) {
    const isFolder = type === "Directory"
    if (path === "") return takesEverything || Leftovers.isCheckedLeftover(name) ? "cache" : undefined
    if (isIn("caches", path) || matchesAny(made, path)) return "cache"
    if (isFolder && Leftovers.isCheckedLeftover(name)) return proven("cache")
    if (within || isIn("outputs", path)) return "output"
    if (type === "SymbolicLink" && (layouts.length === 0 || isIn("links", path))) return "output"
    for (const isRecorded of evidence.records)
      if (yield* isRecorded(isFolder ? `${path}/` : path)) return proven(isFolder ? "cache" : "output")
    return isLeftover && !isFolder && Leftovers.COMPILED_FILE.test(name) ? "output" : undefined
  })

  const proven = (place: Place) => {
    provenBy ??= rules[0]
    return place
  }

  /** Notes whether an entry proves the folder or keeps it whole, and returns its place in the order of deletion. */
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

  const isOfInterest = (file: Walk.Entry) =>
    evidence.tracked.size > 0 || isNearTop(relative(file.path)) || evidence.isExcluded(file)

  const visit = Effect.fnUntraced(function* (
    parent: Walk.Directory | undefined,
    listed: Walk.Entry,
    within: Place,
    inLeftover: boolean
  ): Effect.fn.Return<Tally, WalkError, FileSystem> {
    // Deletion goes by the type that `lstat` gives, which on Windows can differ from the listing's.
    const { dev, ino, size, type } = yield* lstat(listed.path)
    const entry = { ...listed, type }
    const path = relative(entry.path)
    const place = within === "cache" ? within : yield* placeOf(entry, path, within)
    // A neutral entry goes with its folder, but is no reason to delete or to keep anything.
    const isNeutral =
      place !== "cache" && (isSystemMetadata(entry.name) || (!place && isIn("onlyWithFolder", path)))
    const isBeingDeleted = inLeftover || Leftovers.isCheckedLeftover(entry.name)
    let order = isBeingDeleted ? 0 : applyRules(entry, path, within)
    let bytes = type === "File" ? Number(size) : 0
    let cause: Remnant["cause"] | undefined
    const children: Array<Tally> = []

    if (evidence.isExcluded(entry))
      veto ??= { reason: "Spared", detail: `it holds ${entry.path}, which is to stay` }
    if (type !== "Directory") {
      if (place !== "cache" && !isNeutral)
        cause = IRREPLACEABLE_NAME.test(entry.name) ? "irreplaceable" : place ? undefined : "unknown"
    } else if (listed.type === "SymbolicLink") {
      veto ??= { reason: "Link", detail: `it holds ${entry.path}, which may lead to another folder` }
    } else if (dev !== evidence.device) {
      veto ??= { reason: "OtherFileSystem", detail: `${entry.path} is on another file system` }
    } else {
      const below = parent ? yield* parent.descend(entry, Effect.succeed) : Option.none()
      const listing = Option.isSome(below) ? below.value : yield* Walk.open(entry.path)
      if (isRepository(listing)) cause = "repository"
      // The files of a repository, or of a neutral folder, need no evidence of their own.
      const inner = cause || isNeutral ? "cache" : place
      for (const child of listing.entries) {
        // Most files lie deep in a cache, where only their size matters. This shortcut is for speed alone.
        const isPlain = inner === "cache" && child.type === "File" && !isBeingDeleted && !isOfInterest(child)
        const info = isPlain ? yield* lstat(child.path) : undefined
        if (info?.type === "File") {
          bytes += Number(info.size)
          continue
        }
        const step = visit(listing, child, inner, isBeingDeleted)
        const tally = yield* isBeingDeleted ? Effect.catch(step, Leftovers.ignoreNotFound) : step
        if (!tally) continue
        children.push(tally)
        bytes += tally.bytes
        order = Math.max(order, tally.order)
      }
    }

    const parts = children.flatMap((child) => child.parts)
    const remnants = children.flatMap((child) => child.remnants)
    if (evidence.tracked.size > 0 && evidence.tracked.has(fold(path))) cause = "tracked"
    // A package or a cache is never split, and a folder of nothing but unknown files is named once.
    if (place === "cache") cause ??= remnants[0]?.cause
    if (
      path !== "" &&
      parts.length === 0 &&
      remnants.length > 1 &&
      remnants.every((it) => it.cause === "unknown")
    )
      cause ??= "unknown"
    if (cause) return { bytes, order, parts: [], remnants: [{ path: entry.path, cause }] }
    if (remnants.length > 0) return { bytes, order, parts, remnants }
    const goes = !isNeutral && (place !== undefined || parts.length > 0 || path === "")
    const whole = { entry, within, inode: Option.getOrUndefined(ino), bytes, order }
    return { bytes, order, parts: goes ? [whole] : [], remnants }
  })

  const tally = yield* visit(undefined, part?.entry ?? folder, part?.within, false)
  return { ...tally, provenBy, veto }
})
