/**
 * Walks a directory tree on the `FileSystem` in context.
 *
 * The order is depth first, with a parent before its children and names sorted bytewise. Paths begin with the root as
 * it was given. By default a link is reported as an entry and is not followed. A root that is a link is always
 * followed. Only directories are opened, one at a time, and none stays open.
 */
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { WalkError } from "../disk/FileError.ts"
import { canEnter, depthFirst } from "./depthFirst.ts"
import { checkRoot, openRoot, openRootWarningIfFiltered } from "./directory.ts"
import { filesOf } from "./files.ts"
import type { Directory, Entry, File, Listing, Options, Selection } from "./types.ts"

export type { Directory, Entry, File, Listing, Options, Selection } from "./types.ts"

/**
 * Reads only the root directory. To write your own recursion, call `descend` on the result.
 *
 * Fails with a `WalkError` if the root cannot be read or is not a directory.
 *
 * **Example**
 *
 * ```ts
 * import { Console, Effect } from "effect"
 * import { MemoryFileSystem, Walk } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.ts": "", "src/lib/b.ts": "" })
 *
 * const program = Effect.gen(function* () {
 *   const root = yield* Walk.open("src")
 *   for (const entry of root.entries.filter(Walk.isDirectory)) {
 *     yield* root.descend(entry, ({ entries, path }) => Console.log(path, entries.length)) // => src/lib 1
 *   }
 * })
 *
 * await Effect.runPromise(Effect.provide(program, disk))
 * ```
 */
export const open = <E = never, R = never>(
  root: string,
  options?: Options<E, R>
): Effect.Effect<Directory<WalkError | E, R>, WalkError | E, FileSystem.FileSystem | R> =>
  Effect.flatMap(checkRoot(root, options), (entry) => openRoot(entry, options))

/**
 * Streams the root and everything below it: depth first, parents before children, and names sorted bytewise.
 * A directory is read only when its entries are needed. Links are followed only if `options.followLinks` is set.
 *
 * Fails with a `WalkError` if the root cannot be read. An error below the root ends the walk too, unless
 * `options.onError` handles that error.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { MemoryFileSystem, Walk } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.ts": "", "src/lib/b.ts": "" })
 * const paths = Stream.runCollect(Stream.map(Walk.entries("src"), (entry) => entry.path))
 *
 * console.log(await Effect.runPromise(Effect.provide(paths, disk)))
 * // => ["src", "src/a.ts", "src/lib", "src/lib/b.ts"]
 * ```
 */
export const entries = <E = never, R = never>(
  root: string,
  options?: Options<E, R>
): Stream.Stream<Entry, WalkError | E, FileSystem.FileSystem | R> =>
  Stream.fromEffect(checkRoot(root, options)).pipe(
    Stream.flatMap((top) => {
      const shouldEnter = (entry: Entry) => canEnter(entry, options)
      // After each read, emit the entries that come next in depth-first order, up to the next directory to read.
      const below = depthFirst(
        openRootWarningIfFiltered(top, options),
        shouldEnter,
        (_directory, entries) => entries
      )
      return shouldEnter(top) ? Stream.prepend(below, [top]) : Stream.succeed(top)
    }),
    Stream.withSpan("Walk.entries", { attributes: { root } })
  )

/**
 * Streams the regular files below `root`: depth first, and with names sorted bytewise. If `root` is itself a file, the
 * stream contains just that file, and the filters do not apply.
 *
 * Fails with a `WalkError` if the root cannot be read. An error below the root ends the walk too, unless
 * `options.onError` handles that error. With `followLinks`, a dangling link is a `NotFound` error.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { MemoryFileSystem, Walk } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/gen/a.ts": "", "src/lib/b.ts": "", "src/notes.md": "" })
 * const sources = Walk.files("src", { extensions: ["ts"], exclude: ["gen"] })
 *
 * const found = await Effect.runPromise(Effect.provide(Stream.runCollect(sources), disk))
 * console.log(found.map((file) => file.relativePath)) // => ["lib/b.ts"]
 * ```
 */
export const files = <E = never, R = never>(
  root: string,
  options?: Options<E, R> & Selection
): Stream.Stream<File, WalkError | E, FileSystem.FileSystem | R> =>
  Stream.withSpan(filesOf(root, options), "Walk.files", { attributes: { root } })

/**
 * Streams the root and each directory below it, with its entries. Each directory is read on demand.
 *
 * Fails with a `WalkError` if the root cannot be read. An error below the root ends the walk too, unless
 * `options.onError` handles that error.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { MemoryFileSystem, Walk } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.ts": "", "src/lib/b.ts": "" })
 *
 * const listings = await Effect.runPromise(Effect.provide(Stream.runCollect(Walk.directories("src")), disk))
 * console.log(listings.map(({ entries, path }) => [path, entries.length])) // => [["src", 2], ["src/lib", 1]]
 * ```
 */
export const directories = <E = never, R = never>(
  root: string,
  options?: Options<E, R>
): Stream.Stream<Listing, WalkError | E, FileSystem.FileSystem | R> =>
  depthFirst(
    Effect.flatMap(checkRoot(root, options), (top) => openRootWarningIfFiltered(top, options)),
    // Not `canEnter`: a directory at `maxDepth` is listed too. `descend` skips any that is deeper.
    isDirectory,
    // Emit each directory that is read. It is `None` if the walk skipped it, as after an error.
    (directory) => Option.toArray(directory)
  ).pipe(Stream.withSpan("Walk.directories", { attributes: { root } }))

/** Whether an entry is a directory. In a walk with `followLinks`, this is also true for a link to a directory. */
export const isDirectory = (entry: Entry): boolean => entry.type === "Directory"

/** What a step of `foldTree` returns: the new state, and how to go on. Make one with `Continue`, `Skip` or `Done`. */
export interface Step<S> {
  readonly _tag: "Done" | "Skip" | "Continue"
  readonly state: S
}

/** A step of `foldTree` that ends the fold, with `state` as its result. */
export const Done = <S>(state: S): Step<S> => ({ _tag: "Done", state })

/** A step of `foldTree` that continues with the next entry, and does not enter this one. */
export const Skip = <S>(state: S): Step<S> => ({ _tag: "Skip", state })

/** A step of `foldTree` that continues, and enters this entry if it is a directory. */
export const Continue = <S>(state: S): Step<S> => ({ _tag: "Continue", state })

/**
 * Reduces a tree to one value, by calling `step` for the root and each entry below it, in the order of `Walk.entries`.
 * `step` returns the new state wrapped in `Continue`, `Skip` or `Done`, either directly or as an effect. A directory
 * is read only if `step` returns `Continue` for it.
 *
 * Fails with a `WalkError` if the root cannot be read. An error below the root ends the walk too, unless
 * `options.onError` handles that error. An error of `step` also ends the fold.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { MemoryFileSystem, Walk } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "app/.git/HEAD": "", "app/a.ts": "", "app/lib/b.ts": "" })
 *
 * const fileCount = Walk.foldTree("app", 0, (count, { name, type }) =>
 *   name === ".git" ? Walk.Skip(count) : Walk.Continue(type === "File" ? count + 1 : count)
 * )
 *
 * console.log(await Effect.runPromise(Effect.provide(fileCount, disk))) // => 2
 * ```
 */
export const foldTree = <S, E = never, R = never, E2 = never, R2 = never>(
  root: string,
  initial: S,
  step: (state: S, entry: Entry) => Step<S> | Effect.Effect<Step<S>, E2, R2>,
  options?: Options<E, R>
): Effect.Effect<S, WalkError | E | E2, FileSystem.FileSystem | R | R2> =>
  Effect.gen(function* () {
    let lastStep = Continue(initial)
    /** Runs `step` on an entry, and returns whether to enter that entry. */
    const visit = Effect.fnUntraced(function* (entry: Entry) {
      const next = step(lastStep.state, entry)
      lastStep = Effect.isEffect(next) ? yield* next : next
      return lastStep._tag === "Continue" && canEnter(entry, options)
    })
    const fold = Effect.fnUntraced(function* (
      directory: Directory<WalkError | E, R>
    ): Effect.fn.Return<void, WalkError | E | E2, R | R2> {
      for (const entry of directory.entries) {
        if (yield* visit(entry)) yield* directory.descend(entry, fold)
        if (lastStep._tag === "Done") return
      }
    })
    const top = yield* checkRoot(root, options)
    if (yield* visit(top)) yield* fold(yield* openRootWarningIfFiltered(top, options))
    return lastStep.state
  }).pipe(Effect.withSpan("Walk.foldTree"))

/** An entry with the results of a `stat`. A field is `None` if the system does not provide it. */
export interface Info extends Entry {
  /** The permission bits, such as `0o644`. */
  readonly permissions: Option.Option<number>
  readonly bytes: Option.Option<number>
  readonly modified: Option.Option<Date>
}

/**
 * Looks up an entry's permissions, size and modification time, which a walk does not read by itself.
 *
 * It never fails: if the entry cannot be examined, those fields are `None`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Option, Stream } from "effect"
 * import { MemoryFileSystem, Walk } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.txt": "hello" })
 * const infos = Stream.runCollect(Stream.mapEffect(Walk.files("src"), Walk.getInfo))
 *
 * for (const { bytes, path } of await Effect.runPromise(Effect.provide(infos, disk))) {
 *   console.log(path, Option.getOrNull(bytes)) // => src/a.txt 5
 * }
 * ```
 */
export const getInfo = (entry: Entry): Effect.Effect<Info, never, FileSystem.FileSystem> =>
  FileSystem.FileSystem.use((fs) =>
    entry.type === "SymbolicLink" ? fs.lstat(entry.path) : fs.stat(entry.path)
  ).pipe(
    Effect.option,
    Effect.map((info) => ({
      ...entry,
      permissions: Option.map(info, ({ mode }) => mode & 0o7777),
      bytes: Option.map(info, ({ size }) => Number(size)),
      modified: Option.flatMap(info, ({ mtime }) => mtime)
    }))
  )

/**
 * Lists the whole tree in an order that you choose. For each directory, `order` receives the directory followed by its
 * entries, and may sort and filter them. Returning them unchanged lists parents first, and `Array.reverse` lists
 * parents last.
 *
 * Fails with a `WalkError` if the root cannot be read. An error below the root ends the walk too, unless
 * `options.onError` handles that error.
 *
 * **Example**
 *
 * ```ts
 * import { Array, Effect } from "effect"
 * import { MemoryFileSystem, Walk } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.ts": "", "src/lib/b.ts": "" })
 *
 * const infos = await Effect.runPromise(Effect.provide(Walk.traverseDirs("src", Array.reverse), disk))
 * console.log(infos.map((info) => info.path)) // => ["src/lib/b.ts", "src/lib", "src/a.ts", "src"]
 * ```
 */
export const traverseDirs = <E = never, R = never>(
  root: string,
  order: (infos: ReadonlyArray<Info>) => ReadonlyArray<Info>,
  options?: Options<E, R>
): Effect.Effect<ReadonlyArray<Info>, WalkError | E, FileSystem.FileSystem | R> =>
  Effect.gen(function* () {
    const found: Array<Info> = []
    const traverse = Effect.fnUntraced(function* (
      self: Info,
      directory: Directory<WalkError | E, R>
    ): Effect.fn.Return<void, WalkError | E, FileSystem.FileSystem | R> {
      for (const info of order([self, ...(yield* Effect.forEach(directory.entries, getInfo))])) {
        const isChild = info.depth > self.depth
        // `descend` returns `None` if it skips the subdirectory, as after an error.
        const wasEntered =
          isChild &&
          canEnter(info, options) &&
          Option.isSome(yield* directory.descend(info, (below) => traverse(info, below)))
        // A subdirectory that was entered has been added by the recursive call.
        if (!wasEntered) found.push(info)
      }
    })
    const top = yield* Effect.flatMap(checkRoot(root, options), getInfo)
    if (!canEnter(top, options)) return order([top])
    yield* traverse(top, yield* openRootWarningIfFiltered(top, options))
    return found
  }).pipe(Effect.withSpan("Walk.traverseDirs"))
