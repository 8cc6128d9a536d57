/**
 * Reads a tree one directory at a time, and applies a walk's options to each directory.
 *
 * A traversal calls `checkRoot`, then `openRoot`, and then `descend` for each subdirectory that it wants. `openRoot`
 * and `descend` both open a directory in the same two steps, which are the last part of this file:
 *
 * 1. `readListing` lists the directory on the disk.
 * 2. `fromListing` sorts the entries, looks up their types where necessary, and applies the options `gitignore`,
 *    `exclude` and `prune`. It returns them with the method `descend`.
 */
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import * as Option from "effect/Option"
import { NotADirectory, SymlinkLoop, type WalkError } from "../disk/FileError.ts"
import * as Names from "../disk/names.ts"
import { checkCount } from "../disk/options.ts"
import * as Paths from "../disk/paths.ts"
import { callFs, toWalkError } from "../disk/platformError.ts"
import { realPath } from "../disk/realPath.ts"
import { checkFilters, type Filters } from "./checkFilters.ts"
import { excludedBy, type Matcher } from "./filters.ts"
import * as Gitignore from "./gitignore.ts"
import type { Directory, Entry, Options } from "./types.ts"

/** Returns the root as an entry. A root that is a link is followed, and fails with `NotFound` if it has no target. */
export const rootEntry = (root: string): Effect.Effect<Entry, WalkError, FileSystem.FileSystem> =>
  Effect.map(
    callFs(root, (fs) => fs.stat(root)),
    ({ type }) => ({ path: root, name: Paths.baseName(root), type, depth: 0 })
  )

/** Validates `maxDepth` and the patterns in `options`, and returns the root as an entry. */
export const checkRoot = (
  root: string,
  options: Pick<Options, "maxDepth"> & Filters = {}
): Effect.Effect<Entry, WalkError, FileSystem.FileSystem> =>
  checkCount(root, "maxDepth", options.maxDepth).pipe(
    Effect.andThen(rootEntry(root)),
    Effect.tap(({ type }) => (type === "Directory" ? checkFilters(root, options) : Effect.void))
  )

/** Warns that the filters exclude everything in a root. Without the warning, the root would just look empty. */
export const warnAllExcluded = (root: string): Effect.Effect<void> =>
  Effect.annotateLogs(Effect.logWarning(`${root}: the filters leave out everything in it`), { path: root })

/** Like `openRoot`, but warns if the filters exclude everything in the root. */
export const openRootWarningIfFiltered = <E, R>(
  root: Entry,
  options: Options<E, R> | undefined
): Effect.Effect<Directory<WalkError | E, R>, WalkError | E, FileSystem.FileSystem | R> =>
  Effect.gen(function* () {
    let anyFiltered = false
    const directory = yield* openRoot(root, options, () => (anyFiltered = true))
    if (anyFiltered && directory.entries.length === 0) yield* warnAllExcluded(root.path)
    return directory
  })

/** Reads the root directory. `onFiltered` is called whenever `exclude` or `gitignore` removes entries, at any depth. */
export const openRoot = <E = never, R = never>(
  root: Entry,
  options: Options<E, R> = {},
  onFiltered?: () => void
): Effect.Effect<Directory<WalkError | E, R>, WalkError | E, FileSystem.FileSystem | R> =>
  Effect.gen(function* () {
    if (root.type !== "Directory") return yield* new NotADirectory({ path: root.path })
    const fs = yield* FileSystem.FileSystem
    const isExcluded = options.exclude?.length ? yield* excludedBy(root.path, options.exclude) : undefined
    const onError = options.onError ?? Effect.fail
    const walker: Walker<WalkError | E, R> = { fs, onError, options, isExcluded, onFiltered }
    // `readListing` returns `undefined` only for a subdirectory, so the fallback is never used.
    const listing = (yield* readListing(walker, root.path)) ?? { entries: [] }
    const rules = options.gitignore ? yield* Gitignore.rulesForRoot(walker, root.path) : undefined
    return yield* fromListing(walker, root, listing, rules)
  })

/** Everything that stays the same from one directory of a walk to the next. */
interface Walker<E, R> {
  readonly fs: FileSystem.FileSystem
  readonly onError: (error: WalkError) => Effect.Effect<void, E, R>
  readonly options: Omit<Options, "onError">
  /** Whether an entry matches `options.exclude`. It is `undefined` if that option is absent or empty. */
  readonly isExcluded: Matcher | undefined
  readonly onFiltered: (() => void) | undefined
}

/** A directory's identity on the disk, which is used to detect cycles. */
interface Location {
  readonly path: string
  readonly device: bigint
  /** The inode number, or the real path on a file system that has no inode numbers. */
  readonly inode: bigint | string
}

/** A directory's entries as the disk lists them: unsorted and unfiltered. */
interface RawListing {
  readonly entries: ReadonlyArray<FileSystem.DirectoryEntry>
  /**
   * The directories from the root down to this one. Present only if `followLinks` or `sameFileSystem` is set, since
   * finding a location costs a `stat`.
   */
  readonly locations?: ReadonlyArray<Location>
}

const list = (fs: FileSystem.FileSystem, path: string) =>
  Effect.mapError(fs.readDirectoryEntries(path), (error) => toWalkError(path, error))

/**
 * Lists a directory. Returns `undefined` if `sameFileSystem` excludes the directory, and fails with `SymlinkLoop` if
 * a link has led back to one of the directory's own ancestors.
 */
const readListing = <E, R>(
  { fs, options: { followLinks, sameFileSystem } }: Walker<E, R>,
  path: string,
  ancestors: ReadonlyArray<Location> = []
): Effect.Effect<RawListing | undefined, WalkError> => {
  if (!followLinks && !sameFileSystem) return Effect.map(list(fs, path), (entries) => ({ entries }))
  return Effect.gen(function* () {
    const { dev: device, ino } = yield* fs.stat(path)
    const inode = Option.isSome(ino) ? ino.value : yield* realPath(fs, path)
    if (sameFileSystem && ancestors.some((it) => it.device !== device)) return undefined
    const ancestor = ancestors.find((it) => it.device === device && it.inode === inode)
    if (ancestor) return yield* new SymlinkLoop({ path, ancestor: ancestor.path })
    return { entries: yield* list(fs, path), locations: [...ancestors, { path, device, inode }] }
  }).pipe(Effect.catchTag("PlatformError", (error) => Effect.fail(toWalkError(path, error))))
}

/**
 * Calls `stat` on each entry of type `typeToReplace`, and gives the entry the type that `stat` reports. The walk does
 * this to fill in `Unknown` types, and to give each `SymbolicLink` its target's type.
 *
 * If the path leads nowhere, the entry is unchanged, so a dangling link stays a link, as in `find -L`. Any other
 * failure goes to `onError`, and makes the type `Unknown`.
 */
const lookUpTypes = <E, R>(
  { isExcluded, onError, options: { prune } }: Walker<E, R>,
  entries: ReadonlyArray<Entry>,
  typeToReplace: Entry["type"],
  stat: FileSystem.FileSystem["stat"]
) =>
  Effect.forEach(entries, (entry) => {
    if (entry.type !== typeToReplace) return Effect.succeed(entry)
    return Effect.matchEffect(stat(entry.path), {
      onSuccess: ({ type }) => Effect.succeed<Entry>({ ...entry, type }),
      onFailure: (cause) => {
        const error = toWalkError(entry.path, cause)
        if (error._tag === "NotFound" || error._tag === "NotADirectory") return Effect.succeed(entry)
        const unknown: Entry = { ...entry, type: "Unknown" }
        // Do not report an error for an entry that a filter removes anyway.
        return Effect.as(isExcluded?.(unknown) || prune?.(unknown) ? Effect.void : onError(error), unknown)
      }
    })
  })

/** Removes the entries that match, and calls `onFiltered` if there were any. */
const removeMatching = <E, R>(walker: Walker<E, R>, entries: ReadonlyArray<Entry>, matches: Matcher) => {
  const kept = entries.filter((entry) => !matches(entry))
  if (kept.length < entries.length) walker.onFiltered?.()
  return kept
}

/** Builds the `Directory` for the entry `self` from its listing. `inheritedRules` is present if `gitignore` is set. */
const fromListing = Effect.fnUntraced(function* <E, R>(
  walker: Walker<E, R>,
  self: Entry,
  listing: RawListing,
  inheritedRules: Gitignore.Rules | undefined
): Effect.fn.Return<Directory<E, R>, E, R> {
  const { fs, isExcluded } = walker
  const { followLinks, maxDepth = Infinity, prune } = walker.options
  const prefix = Paths.join(self.path, "")
  const depth = self.depth + 1
  let entries = listing.entries.map(({ name, type }): Entry => ({ path: prefix + name, name, type, depth }))
  entries.sort((a, b) => Names.compare(a.name, b.name))
  // Some file systems do not report the type of each entry in a listing.
  if (entries.some(({ type }) => type === "Unknown"))
    entries = yield* lookUpTypes(walker, entries, "Unknown", fs.lstat)
  const rules = inheritedRules && (yield* Gitignore.addOwnRules(walker, inheritedRules, self.path, entries))
  // Git does not follow links, so its rules apply before a link takes the type of its target.
  if (rules) entries = removeMatching(walker, entries, (entry) => Gitignore.ignores(rules, entry))
  if (followLinks) entries = yield* lookUpTypes(walker, entries, "SymbolicLink", fs.stat)
  if (isExcluded) entries = removeMatching(walker, entries, isExcluded)
  return {
    path: self.path,
    depth: self.depth,
    entries: prune ? entries.filter((entry) => !prune(entry)) : entries,
    descend: (entry, f) => {
      if (entry.type !== "Directory" || entry.depth > maxDepth) return Effect.succeedNone
      return Effect.matchEffect(readListing(walker, entry.path, listing.locations), {
        onFailure: (error) => Effect.as(walker.onError(error), Option.none()),
        onSuccess: (below) => {
          if (below === undefined) return Effect.succeedNone
          const rulesBelow = rules && Gitignore.rulesForSubdirectory(rules, entry.name)
          return fromListing(walker, entry, below, rulesBelow).pipe(Effect.flatMap(f), Effect.asSome)
        }
      })
    }
  }
})
