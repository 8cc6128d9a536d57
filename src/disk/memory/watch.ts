/** Implements `watch` for `MemoryFileSystem`. */
import * as Effect from "effect/Effect"
import type { FileSystem, WatchEvent } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Queue from "effect/Queue"
import * as Stream from "effect/Stream"
import { type Disk, namesBetween, checkInjectedFault, type Watcher } from "./inodes.ts"
import { stat } from "./lookup.ts"
import { toEffect } from "./toEffect.ts"

/** Emits one event per change. An event's path is relative to the watched folder, or is the watched file's name. */
export const watch =
  (disk: Disk): FileSystem["watch"] =>
  (path, options) =>
    Stream.callback<WatchEvent, PlatformError>(
      Effect.fnUntraced(function* (queue) {
        // Watching counts as a read, so it fails if a test used `MemoryFileSystem.failing` to make `path` unreadable.
        const watchedInode = yield* toEffect(disk, "watch", "watch", path, () =>
          checkInjectedFault(stat(disk, path), "read")
        )
        // The disk calls this after each change. `replacedInode` is the file that a rename overwrote, if any.
        const watcher: Watcher = (_tag, { name, parent }, changedInode, replacedInode) => {
          const isWatchedItself = changedInode === watchedInode || replacedInode === watchedInode
          // The folders between the watched folder and the changed entry, or `undefined` for a change outside it.
          const folders = isWatchedItself ? [] : namesBetween(watchedInode, parent)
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
