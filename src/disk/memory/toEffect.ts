/** Turns a synchronous operation of `MemoryFileSystem` into an effect that fails as Node's `FileSystem` does. */
import * as Effect from "effect/Effect"
import { badArgument, type PlatformError, systemError } from "effect/PlatformError"
import { DiskError } from "./errors.ts"
import type { Disk } from "./inodes.ts"

const toPlatformError = (method: string, syscall: string, pathOrDescriptor: string, cause: DiskError) => {
  const module = "FileSystem"
  if (cause.tag === "BadArgument") return badArgument({ module, method, description: cause.message })
  cause.syscall ??= syscall
  return systemError({ _tag: cause.tag, module, method, syscall: cause.syscall, pathOrDescriptor, cause })
}

/**
 * Returns an effect that sets the disk's time from the caller's `Clock`, then calls `run` as one atomic step. If `run`
 * throws a `DiskError`, the effect fails with a `PlatformError` that names the `FileSystem` method and the path.
 * `syscall` is the system call that Node's error would name. It is used unless the `DiskError` names its own.
 */
export const toEffect = <A>(
  disk: Disk,
  method: string,
  syscall: string,
  path: string,
  run: () => A
): Effect.Effect<A, PlatformError> =>
  Effect.clockWith((clock) => {
    disk.now = clock.currentTimeMillisUnsafe()
    try {
      return Effect.succeed(run())
    } catch (error) {
      if (error instanceof DiskError) return Effect.fail(toPlatformError(method, syscall, path, error))
      return Effect.die(error)
    }
  })
