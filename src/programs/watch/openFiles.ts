/**
 * Finds out whether a process has a file open for writing, so that `Watch` does not move or delete the file too early.
 * It reads Linux's `/proc`, so it sees only this host, and other users' processes only when run as root. Where there is
 * no `/proc`, it sees nothing.
 */
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { type File, FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"

export interface OpenFiles {
  readonly hasWriter: (file: Pick<File.Info, "dev" | "ino">) => Effect.Effect<boolean, never, FileSystem>
  /**
   * Discards the cached list of writers. Call it after finding new files, because the list may be older than they are.
   */
  readonly invalidate: Effect.Effect<void>
}

/** A mask for the access mode in a descriptor's flags: 0 is read-only, 1 is write-only, and 2 is both. */
const ACCESS_MODE = 0o3

/**
 * Listing the writers means reading every process's descriptors, so the list is cached. If making it took time `t`, it
 * is kept for `MIN_CACHE_NANOS + 10 * t`.
 */
const MIN_CACHE_NANOS = 100_000_000n

/**
 * Returns the inode of a descriptor that is open for writing. It avoids `stat` if it can, because `stat` would hang
 * if the descriptor's file, which may belong to any process, is on a dead network mount.
 */
const inodeBeingWritten = Effect.fnUntraced(function* (pid: string, fd: string) {
  const fs = yield* FileSystem
  // Each descriptor is a symbolic link in `/proc`. For a socket or a pipe, its target is not a path: `pipe:[4711]`.
  if (!(yield* fs.readLink(`/proc/${pid}/fd/${fd}`)).startsWith("/")) return undefined
  const details = yield* fs.readFileString(`/proc/${pid}/fdinfo/${fd}`)
  // `details` has lines such as `flags: 0100001`, in octal, and `ino: 4711`.
  const [, flags = "0"] = /^flags:\s*(\d+)/m.exec(details) ?? []
  if ((parseInt(flags, 8) & ACCESS_MODE) === 0) return undefined
  // Linux before 5.14 has no `ino` line, so `stat` is needed there.
  const [, inode] = /^ino:\s*(\d+)/m.exec(details) ?? []
  return inode ? BigInt(inode) : Option.getOrUndefined((yield* fs.stat(`/proc/${pid}/fd/${fd}`)).ino)
})

/** Lists the descriptors that are open for writing, by inode. Processes that end or refuse access are skipped. */
const listWriters = Effect.gen(function* () {
  const fs = yield* FileSystem
  const namesIn = (path: string) => Effect.orElseSucceed(fs.readDirectory(path), () => [])
  const writers = new Map<bigint, Array<string>>()
  const addProcess = Effect.fnUntraced(function* (pid: string) {
    for (const fd of yield* namesIn(`/proc/${pid}/fd`)) {
      const inode = yield* Effect.orElseSucceed(inodeBeingWritten(pid, fd), () => undefined)
      if (inode !== undefined) writers.set(inode, [...(writers.get(inode) ?? []), `/proc/${pid}/fd/${fd}`])
    }
  })
  const pids = (yield* namesIn("/proc")).filter((name) => /^\d+$/.test(name))
  yield* Effect.forEach(pids, addProcess, { concurrency: 16 })
  return writers
})

export const make = (): OpenFiles => {
  let cache: { readonly writers: Map<bigint, Array<string>>; readonly expires: bigint } | undefined
  return {
    invalidate: Effect.sync(() => void (cache = undefined)),
    hasWriter: Effect.fnUntraced(function* ({ dev, ino }) {
      if (Option.isNone(ino)) return false
      const fs = yield* FileSystem
      const now = yield* Clock.monotonicTimeNanos
      if (!cache || now > cache.expires) {
        const writers = yield* listWriters
        cache = { writers, expires: now + MIN_CACHE_NANOS + 10n * ((yield* Clock.monotonicTimeNanos) - now) }
      }
      for (const descriptor of cache.writers.get(ino.value) ?? []) {
        // Rule out a descriptor only if it has this inode number on another disk. One that has been closed or reused
        // since the list was made still counts, because a child process may have inherited it and may still be writing.
        const info = yield* Effect.orElseSucceed(fs.stat(descriptor), () => undefined)
        if (info && Option.contains(info.ino, ino.value) && info.dev !== dev) continue
        return true
      }
      return false
    })
  }
}
