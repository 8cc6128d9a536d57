/** Turns a synchronous operation on the disk into an effect that fails as Node's `FileSystem` does. */
import * as Effect from "effect/Effect"
import { badArgument, type PlatformError, systemError } from "effect/PlatformError"
import { Fault } from "./faults.ts"
import type { Disk } from "./inodes.ts"

/** The system call that Node's errors name for each method. For other methods it is the method's name in lower case. */
const SYSCALLS: Partial<Record<string, string>> = {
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

const toPlatformError = (method: string, path: string, cause: Fault) => {
  const module = "FileSystem"
  if (cause.tag === "BadArgument") return badArgument({ module, method, description: cause.message })
  cause.syscall ??= SYSCALLS[method] ?? method.toLowerCase()
  return systemError({
    _tag: cause.tag,
    module,
    method,
    syscall: cause.syscall,
    pathOrDescriptor: path,
    cause
  })
}

/** Runs `run` as one atomic step, at the time on the caller's `Clock`. */
export const call = <A>(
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
      return error instanceof Fault ? Effect.fail(toPlatformError(method, path, error)) : Effect.die(error)
    }
  })
