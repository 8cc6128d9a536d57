/** The lazy depth-first traversal that every stream of a tree is built on. */
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Directory, Entry, Options } from "./types.ts"

/** Whether `entry` is a directory whose entries lie within `maxDepth`. */
export const canEnter = (entry: Entry, options: Pick<Options, "maxDepth"> | undefined): boolean =>
  entry.type === "Directory" && entry.depth < (options?.maxDepth ?? Infinity)

/**
 * Reads one directory at a time, starting with `top` and descending into the entries that `shouldEnter` accepts. It
 * does not recurse, so a deep tree cannot overflow the call stack.
 *
 * After each read, `emit` returns the stream's next elements. It receives:
 *
 * - `read`: the directory that was just read, or `None` if that directory was skipped.
 * - `visited`: the next entries in depth-first order, up to and including the next directory to enter.
 */
export const depthFirst = <A, E, R, R2>(
  top: Effect.Effect<Directory<E, R>, E, R2>,
  shouldEnter: (entry: Entry) => boolean,
  emit: (read: Option.Option<Directory<E, R>>, visited: ReadonlyArray<Entry>) => ReadonlyArray<A>
): Stream.Stream<A, E, R | R2> =>
  Stream.suspend(() => {
    type Read = Effect.Effect<Option.Option<Directory<E, R>>, E, R | R2>
    const stack: Array<{
      readonly directory: Directory<E, R>
      readonly unvisitedEntries: IterableIterator<Entry>
    }> = []
    const advance = (visited: Array<Entry>): Option.Option<Read> => {
      for (let frame = stack.at(-1); frame; stack.pop(), frame = stack.at(-1)) {
        const { directory, unvisitedEntries } = frame
        for (const entry of unvisitedEntries) {
          visited.push(entry)
          if (shouldEnter(entry))
            return Option.some(Effect.suspend(() => directory.descend(entry, Effect.succeed)))
        }
      }
      return Option.none()
    }
    return Stream.paginate(Effect.asSome(top), (read: Read) =>
      Effect.map(read, (found) => {
        if (Option.isSome(found))
          stack.push({ directory: found.value, unvisitedEntries: found.value.entries.values() })
        const visited: Array<Entry> = []
        const next = advance(visited)
        return [emit(found, visited), next] as const
      })
    )
  })
