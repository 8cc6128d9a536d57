/** Turns a synchronous operation of `MemoryFileSystem` into an effect that fails as Node's `FileSystem` does. */
import * as Effect from "effect/Effect"
import { badArgument, type PlatformError, systemError } from "effect/PlatformError"
import { DiskError } from "./errors.ts"
import type { Disk } from "./inodes.ts"

/** Maps a method to the `syscall` field of its errors in Node. An unlisted method uses its own name in lower case. */
const SYSCALLS: Partial<Record<string, string>> = {
  // Node calls `lstat` first in `copy`, `realPath` and `remove`, so their errors name that call.
  copy: "lstat",
  makeDirectory: "mkdir",
  makeTempDirectory: "mkdtemp",
  makeTempDirectoryScoped: "mkdtemp",
  makeTempFile: "mkdtemp",
  makeTempFileScoped: "mkdtemp",
  readAlloc: "read",
  readDirectory: "scandir",
  readDirectoryEntries: "scandir",
  readFile: "read",
  realPath: "lstat",
  remove: "lstat",
  sync: "fsync",
  truncate: "ftruncate",
  writeAll: "write",
  writeFile: "write"
}

const toPlatformError = (method: string, pathOrDescriptor: string, cause: DiskError) => {
  const module = "FileSystem"
  if (cause.tag === "BadArgument") return badArgument({ module, method, description: cause.message })
  cause.syscall ??= SYSCALLS[method] ?? method.toLowerCase()
  return systemError({ _tag: cause.tag, module, method, syscall: cause.syscall, pathOrDescriptor, cause })
}

/**
 * Returns an effect that sets the disk's time from the caller's `Clock`, then calls `run` as one atomic step. If `run`
 * throws a `DiskError`, the effect fails with a `PlatformError` that names the `FileSystem` method and the path.
 */
export const toEffect = <A>(
  disk: Disk,
  method: string,
  path: string,
  run: () => A
): Effect.Effect<A, PlatformError> =>
  Effect.clockWith((clock) => {
    disk.now = clock.currentTimeMillisUnsafe()
    try {
      return Effect.succeed(run())
    } catch (error) {
      if (error instanceof DiskError) return Effect.fail(toPlatformError(method, path, error))
      return Effect.die(error)
    }
  })
