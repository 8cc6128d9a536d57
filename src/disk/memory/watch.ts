/** Implements `watch` on the in-memory disk. */
import * as Effect from "effect/Effect"
import type { FileSystem, WatchEvent } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Queue from "effect/Queue"
import * as Stream from "effect/Stream"
import { call } from "./call.ts"
import { checkFailure, type Disk, namesBetween, type Watcher } from "./inodes.ts"
import { stat } from "./lookup.ts"

/** Emits one event for each change. Its path is relative to the watched folder, or is the watched file's name. */
export const watch =
  (disk: Disk): FileSystem["watch"] =>
  (path, options) =>
    Stream.callback<WatchEvent, PlatformError>(
      Effect.fnUntraced(function* (queue) {
        const watched = yield* call(disk, "watch", path, () => checkFailure(stat(disk, path), "read"))
        const watcher: Watcher = (_tag, { name, parent }, inode, replaced) => {
          const folders = inode === watched || replaced === watched ? [] : namesBetween(watched, parent)
          if (folders === undefined || (folders.length > 0 && !options?.recursive)) return
          Queue.offerUnsafe(queue, { _tag, path: [...folders, name].join("/") })
        }
        yield* Effect.acquireRelease(
          Effect.sync(() => disk.watchers.add(watcher)),
          () => Effect.sync(() => disk.watchers.delete(watcher))
        )
        options?.onReady?.()
      })
    )
