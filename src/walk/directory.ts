/** Reads one directory under a walk's options. Every traversal starts with `openRoot` and continues with `descend`. */
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import * as Option from "effect/Option"
import { NotADirectory, SymlinkLoop, type WalkError } from "../disk/FileError.ts"
import * as Names from "../disk/names.ts"
import { checkCount } from "../disk/options.ts"
import * as Paths from "../disk/paths.ts"
import { callFs, toWalkError } from "../disk/platformError.ts"
import { realPath } from "../disk/realPath.ts"
import { checkFilters, excludedBy, type Filters } from "./filters.ts"
import * as Gitignore from "./gitignore.ts"
import type { Directory, Entry, Options } from "./types.ts"

/** Returns the root as an entry. A root that is a link is followed, and fails with `NotFound` if it has no target. */
export const rootEntry = (root: string): Effect.Effect<Entry, WalkError, FileSystem.FileSystem> =>
  Effect.map(
    callFs(root, (fs) => fs.stat(root)),
    ({ type }) => ({ path: root, name: Paths.baseName(root), type, depth: 0 })
  )

/** A directory's identity on the disk, linked to its parent's. The chain is used to detect cycles. */
interface Location {
  readonly path: string
  readonly device: bigint
  readonly inode: bigint | string
  readonly parent: Location | undefined
}

type Listed = readonly [listing: ReadonlyArray<FileSystem.DirectoryEntry>, location?: Location]

/** Validates the options, and returns the root as an entry. */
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
export const openRootOrWarn = <E, R>(
  root: Entry,
  options: Options<E, R> | undefined
): Effect.Effect<Directory<WalkError | E, R>, WalkError | E, FileSystem.FileSystem | R> =>
  Effect.suspend(() => {
    let anyFiltered = false
    return Effect.tap(
      openRoot(root, options, () => (anyFiltered = true)),
      ({ entries }) => (anyFiltered && entries.length === 0 ? warnAllExcluded(root.path) : Effect.void)
    )
  })

/** Reads the root directory. `onFiltered` is called whenever `exclude` or `gitignore` removes an entry. */
export const openRoot: <E = never, R = never>(
  root: Entry,
  options?: Options<E, R>,
  onFiltered?: () => void
) => Effect.Effect<Directory<WalkError | E, R>, WalkError | E, FileSystem.FileSystem | R> = Effect.fnUntraced(
  function* <E, R>(root: Entry, options: Options<E, R> = {}, onFiltered?: () => void) {
    if (root.type !== "Directory") return yield* new NotADirectory({ path: root.path })
    const fs = yield* FileSystem.FileSystem
    const { exclude, followLinks, maxDepth = Infinity, prune, sameFileSystem } = options
    const onError: (error: WalkError) => Effect.Effect<void, WalkError | E, R> =
      options.onError ?? Effect.fail
    const git = options.gitignore ? Gitignore.reader(fs, onError) : undefined
    const isExcluded = exclude?.length ? yield* excludedBy(root.path, exclude) : undefined

    const locate = Effect.fnUntraced(function* (path: string, parent: Location | undefined) {
      const { dev, ino } = yield* fs.stat(path)
      const inode = Option.isSome(ino) ? ino.value : yield* realPath(fs, path)
      return { path, device: dev, inode, parent }
    })

    const list = (path: string) =>
      Effect.mapError(fs.readDirectoryEntries(path), (error) => toWalkError(path, error))

    /**
     * Lists a directory, and also returns its `Location` if `followLinks` or `sameFileSystem` is set. Returns
     * `undefined` if `sameFileSystem` excludes the directory.
     */
    const read: (path: string, parent?: Location) => Effect.Effect<Listed | undefined, WalkError> =
      !followLinks && !sameFileSystem
        ? (path) => Effect.map(list(path), (listing) => [listing])
        : Effect.fnUntraced(function* (path, parent) {
            const location = yield* Effect.mapError(locate(path, parent), (error) => toWalkError(path, error))
            if (sameFileSystem && parent && parent.device !== location.device) return undefined
            for (let ancestor = parent; ancestor; ancestor = ancestor.parent) {
              if (ancestor.device === location.device && ancestor.inode === location.inode) {
                return yield* new SymlinkLoop({ path, ancestor: ancestor.path })
              }
            }
            return [yield* list(path), location] as const
          })

    /** Returns the entry with the type that `stat` reports. A link with no target stays a link, as in `find -L`. */
    const withType = (entry: Entry, stat: typeof fs.stat) =>
      Effect.matchEffect(stat(entry.path), {
        onSuccess: ({ type }) => Effect.succeed<Entry>({ ...entry, type }),
        onFailure: (cause) => {
          const error = toWalkError(entry.path, cause)
          if (error._tag === "NotFound" || error._tag === "NotADirectory") return Effect.succeed(entry)
          const unknown: Entry = { ...entry, type: "Unknown" }
          // Do not report an error for an entry that a filter removes anyway.
          return Effect.as(isExcluded?.(unknown) || prune?.(unknown) ? Effect.void : onError(error), unknown)
        }
      })

    /** Applies `withType` to the entries whose type is `type`, and leaves the others unchanged. */
    const withTypes = (entries: ReadonlyArray<Entry>, type: Entry["type"], stat: typeof fs.stat) =>
      Effect.forEach(entries, (entry) =>
        entry.type === type ? withType(entry, stat) : Effect.succeed(entry)
      )

    const without = (entries: ReadonlyArray<Entry>, filter: (entry: Entry) => boolean) => {
      const kept = entries.filter((entry) => !filter(entry))
      if (kept.length < entries.length) onFiltered?.()
      return kept
    }

    type Opened = Directory<WalkError | E, R>

    const directoryOf = (
      { depth, path }: Entry,
      all: ReadonlyArray<Entry>,
      location?: Location,
      rules?: Gitignore.Rules
    ): Opened => ({
      path,
      depth,
      entries: prune ? all.filter((entry) => !prune(entry)) : all,
      descend: (entry, f) =>
        entry.type !== "Directory" || entry.depth > maxDepth
          ? Effect.succeedNone
          : Effect.matchEffect(read(entry.path, location), {
              onFailure: (error) => Effect.as(onError(error), Option.none()),
              onSuccess: (found) =>
                found
                  ? fromListing(entry, found, rules && Gitignore.below(rules, entry.name)).pipe(
                      Effect.flatMapEager(f),
                      Effect.mapEager(Option.some)
                    )
                  : Effect.succeedNone
            })
    })

    const fromListing = (
      self: Entry,
      [listing, location]: Listed,
      outerRules: Gitignore.Rules | undefined
    ): Effect.Effect<Opened, WalkError | E, R> => {
      const prefix = Paths.join(self.path, "")
      const depth = self.depth + 1
      const listed: Array<Entry> = []
      let hasTypes = true
      for (const { name, type } of listing) {
        listed.push({ path: prefix + name, name, type, depth })
        if (type === "Unknown") hasTypes = false
      }
      listed.sort(byName)
      if (hasTypes && !git && !followLinks)
        return Effect.succeed(directoryOf(self, isExcluded ? without(listed, isExcluded) : listed, location))
      return Effect.gen(function* () {
        // Some file systems do not report the type of each entry in a listing.
        const all = hasTypes ? listed : yield* withTypes(listed, "Unknown", fs.lstat)
        const rules = git && outerRules && (yield* git.within(outerRules, self.path, all))
        const kept = rules ? without(all, (entry) => Gitignore.ignores(rules, entry)) : all
        const followed = followLinks ? yield* withTypes(kept, "SymbolicLink", fs.stat) : kept
        return directoryOf(self, isExcluded ? without(followed, isExcluded) : followed, location, rules)
      })
    }

    const listed = (yield* read(root.path)) ?? [[]]
    return yield* fromListing(root, listed, git && (yield* git.above(root.path)))
  }
)

const byName = (a: Entry, b: Entry) => Names.compare(a.name, b.name)
