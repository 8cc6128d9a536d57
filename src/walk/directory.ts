/** Reading one directory under a walk's options. Every traversal is a way of calling `descend`. */
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import * as Option from "effect/Option"
import { NotADirectory, SymlinkLoop, type WalkError } from "../disk/FileError.ts"
import type { Directory, Entry, Options } from "./types.ts"
import { realPath } from "../disk/realPath.ts"
import { checkFilters, excludedBy, type Filters } from "./filters.ts"
import * as Gitignore from "./gitignore.ts"
import * as Names from "../disk/names.ts"
import { checkCount } from "../disk/numbers.ts"
import * as Paths from "../disk/paths.ts"
import { ask, toWalkError } from "../disk/platformError.ts"

export const realPathOf = (path: string): Effect.Effect<string, WalkError, FileSystem.FileSystem> =>
  ask(path, (fs) => realPath(fs, path))

/** The root as an entry. A link is followed, unless it dangles: then it is `NotFound`. */
export const rootEntry = (root: string): Effect.Effect<Entry, WalkError, FileSystem.FileSystem> =>
  Effect.map(
    ask(root, (fs) => fs.stat(root)),
    ({ type }) => ({ path: root, name: Paths.baseName(root), type, depth: 0 })
  )

/** Where a directory is on the disk, and the directories that led to it. */
interface Place {
  readonly path: string
  readonly device: bigint
  readonly inode: bigint | string
  readonly parent: Place | undefined
}

/** The root as an entry, once the options are seen to make sense. */
export const start = (
  root: string,
  options: Pick<Options, "maxDepth"> & Filters = {}
): Effect.Effect<Entry, WalkError, FileSystem.FileSystem> =>
  checkCount(root, "maxDepth", options.maxDepth).pipe(
    Effect.andThen(rootEntry(root)),
    Effect.tap(({ type }) => (type === "Directory" ? checkFilters(root, options) : Effect.void))
  )

/** The notice for a root of which nothing is left, which would otherwise look like an empty one. */
export const allLeftOut = (root: string): Effect.Effect<void> =>
  Effect.annotateLogs(Effect.logWarning(`${root}: the filters leave out everything in it`), { path: root })

/** Like `openRoot`, with a notice if the filters leave out all that the root holds. */
export const openTree = <E, R>(
  root: Entry,
  options: Options<E, R> | undefined
): Effect.Effect<Directory<WalkError | E, R>, WalkError | E, FileSystem.FileSystem | R> =>
  Effect.suspend(() => {
    let filtered = false
    return Effect.tap(
      openRoot(root, options, () => (filtered = true)),
      ({ entries }) => (filtered && entries.length === 0 ? allLeftOut(root.path) : Effect.void)
    )
  })

/** `onFiltered` is called for each directory from which `exclude` or `gitignore` took something. */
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
    const excluded = exclude?.length ? yield* excludedBy(root.path, exclude) : undefined

    const locate = Effect.fnUntraced(function* (path: string, parent: Place | undefined) {
      const { dev, ino } = yield* fs.stat(path)
      const inode = Option.isSome(ino) ? ino.value : yield* realPath(fs, path)
      return { path, device: dev, inode, parent }
    })

    const list = (path: string) =>
      Effect.mapError(fs.readDirectoryEntries(path), (error) => toWalkError(path, error))

    /** The listing and place of a directory, or nothing if it is on another file system. */
    const read: (
      path: string,
      parent: Place | undefined
    ) => Effect.Effect<readonly [ReadonlyArray<FileSystem.DirectoryEntry>, Place?] | undefined, WalkError> =
      !followLinks && !sameFileSystem
        ? (path) => Effect.map(list(path), (listing) => [listing])
        : Effect.fnUntraced(function* (path, parent) {
            const place = yield* Effect.mapError(locate(path, parent), (error) => toWalkError(path, error))
            if (sameFileSystem && parent && parent.device !== place.device) return undefined
            for (let above = parent; above; above = above.parent) {
              if (above.device === place.device && above.inode === place.inode) {
                return yield* new SymlinkLoop({ path, ancestor: above.path })
              }
            }
            return [yield* list(path), place] as const
          })

    /** The entry with the type that `stat` finds. If it finds nothing the entry stays, as in `find -L`. */
    const lookUp = (entry: Entry, stat: typeof fs.stat) =>
      Effect.matchEffect(stat(entry.path), {
        onSuccess: ({ type }) => Effect.succeed<Entry>({ ...entry, type }),
        onFailure: (cause) => {
          const error = toWalkError(entry.path, cause)
          if (error._tag === "NotFound" || error._tag === "NotADirectory") return Effect.succeed(entry)
          const unknown: Entry = { ...entry, type: "Unknown" }
          // What is left out anyway is no error.
          return Effect.as(excluded?.(unknown) || prune?.(unknown) ? Effect.void : onError(error), unknown)
        }
      })

    const lookUpAll = (entries: ReadonlyArray<Entry>, type: Entry["type"], stat: typeof fs.stat) =>
      Effect.forEach(entries, (entry) => (entry.type === type ? lookUp(entry, stat) : Effect.succeed(entry)))

    const without = (entries: ReadonlyArray<Entry>, filter: (entry: Entry) => boolean) => {
      const kept = entries.filter((entry) => !filter(entry))
      if (kept.length < entries.length) onFiltered?.()
      return kept
    }

    type Opened = Directory<WalkError | E, R>

    const directoryOf = (
      { depth, path }: Entry,
      all: ReadonlyArray<Entry>,
      place?: Place,
      rules?: Gitignore.Rules
    ): Opened => ({
      path,
      depth,
      entries: prune ? all.filter((entry) => !prune(entry)) : all,
      descend: (entry, f) =>
        entry.type !== "Directory" || entry.depth > maxDepth
          ? Effect.succeedNone
          : Effect.matchEffect(read(entry.path, place), {
              onFailure: (error) => Effect.as(onError(error), Option.none()),
              onSuccess: (found) =>
                found
                  ? make(entry, found[0], found[1], rules && Gitignore.below(rules, entry.name)).pipe(
                      Effect.flatMapEager(f),
                      Effect.mapEager(Option.some)
                    )
                  : Effect.succeedNone
            })
    })

    const make = (
      self: Entry,
      listing: ReadonlyArray<FileSystem.DirectoryEntry>,
      place: Place | undefined,
      outerRules: Gitignore.Rules | undefined
    ): Effect.Effect<Opened, WalkError | E, R> => {
      const prefix = Paths.join(self.path, "")
      const depth = self.depth + 1
      const listed: Array<Entry> = []
      let typed = true
      for (const { name, type } of listing) {
        listed.push({ path: prefix + name, name, type, depth })
        if (type === "Unknown") typed = false
      }
      listed.sort(byName)
      if (typed && !git && !followLinks)
        return Effect.succeed(directoryOf(self, excluded ? without(listed, excluded) : listed, place))
      return Effect.gen(function* () {
        // Some file systems do not give types with a listing.
        const all = typed ? listed : yield* lookUpAll(listed, "Unknown", fs.lstat)
        const rules = git && outerRules && (yield* git.within(outerRules, self.path, all))
        const kept = rules ? without(all, (entry) => Gitignore.ignores(rules, entry)) : all
        const followed = followLinks ? yield* lookUpAll(kept, "SymbolicLink", fs.stat) : kept
        return directoryOf(self, excluded ? without(followed, excluded) : followed, place, rules)
      })
    }

    const [listing, place] = (yield* read(root.path, undefined)) ?? [[]]
    return yield* make(root, listing, place, git && (yield* git.above(root.path)))
  }
)

const byName = (a: Entry, b: Entry) => Names.compare(a.name, b.name)
