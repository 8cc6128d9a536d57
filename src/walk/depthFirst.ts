/** The lazy depth-first traversal that `Walk.entries`, `Walk.directories` and `Walk.files` are built on. */
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Directory, Entry, Options } from "./types.ts"

/** Whether `entry` is a directory whose entries lie within `maxDepth`. */
export const canEnter = (entry: Entry, options: Pick<Options, "maxDepth"> | undefined): boolean =>
  entry.type === "Directory" && entry.depth < (options?.maxDepth ?? Infinity)

/**
 * Opens a subdirectory and returns it. (`descend` passes the opened directory to a callback, and `Effect.succeed` just
 * hands it back.) The result is `None` if the walk's options exclude it, or if it is unreadable and `onError` succeeds.
 */
export const openSubdirectory = <E, R>(
  parent: Directory<E, R>,
  entry: Entry
): Effect.Effect<Option.Option<Directory<E, R>>, E, R> => parent.descend(entry, Effect.succeed)

/**
 * Reads one directory at a time, starting with `top` and descending into the entries that `shouldEnter` accepts. It
 * does not recurse, so a deep tree cannot overflow the call stack.
 *
 * After each read, `emit` returns the stream's next elements. It receives:
 *
 * - `opened`: the directory that was just read, or `None` if it was unreadable or the walk's options exclude it.
 * - `visited`: the next entries in depth-first order, up to and including the next directory to enter.
 *
 * For example, take a root with `a`, `lib/b` and `z`. After the root is read, `visited` is `a` and `lib`. After `lib`
 * is read, `visited` is `lib/b` and `z`.
 */
export const depthFirst = <A, E, R, R2>(
  top: Effect.Effect<Directory<E, R>, E, R2>,
  shouldEnter: (entry: Entry) => boolean,
  emit: (opened: Option.Option<Directory<E, R>>, visited: ReadonlyArray<Entry>) => ReadonlyArray<A>
): Stream.Stream<A, E, R | R2> =>
  Stream.suspend(() => {
    type Read = Effect.Effect<Option.Option<Directory<E, R>>, E, R | R2>
    // The entries that are still to be visited. The next one is last.
    const stack: Array<{ parent: Directory<E, R>; entry: Entry }> = []

    // Each step of `paginate` reads one directory. It returns the elements to emit, and the effect for the next read.
    return Stream.paginate(Effect.asSome(top), (read: Read) =>
      Effect.map(read, (opened): [ReadonlyArray<A>, Option.Option<Read>] => {
        if (Option.isSome(opened))
          for (const entry of opened.value.entries.toReversed()) stack.push({ parent: opened.value, entry })
        // Visit entries until one is a directory to enter. That directory is the next read.
        const visited: Array<Entry> = []
        for (let next = stack.pop(); next; next = stack.pop()) {
          const { entry, parent } = next
          visited.push(entry)
          if (shouldEnter(entry))
            return [emit(opened, visited), Option.some(Effect.suspend(() => openSubdirectory(parent, entry)))]
        }
        return [emit(opened, visited), Option.none()]
      })
    )
  })
