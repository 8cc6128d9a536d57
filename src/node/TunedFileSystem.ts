/**
 * A faster `FileSystem` for Node, which makes synchronous calls and can handle names that are not UTF-8. It is built
 * on Effect's `NodeFileSystem`, and replaces most of its methods.
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import * as NFS from "node:fs"
import { promisify } from "node:util"
import { registerFastScanner } from "../text/scanner.ts"
import { callAsync, callSync, infoOf, unpooled } from "./calls.ts"
import { nativePath as native } from "./nativePath.ts"
import { open } from "./openFile.ts"
import { list, readLink, realPath } from "./readNames.ts"
import { makeSyncScanner } from "./syncScanner.ts"

/** The size of the largest file that is read or removed with a synchronous call. */
const MAX_SYNC_BYTES = 1024 * 1024

/**
 * Removes a small file or an empty directory synchronously. A large file or a recursive removal may be slow, so it goes
 * to Node's thread pool.
 */
const remove: FileSystem.FileSystem["remove"] = (path, { force = false, recursive = false } = {}) => {
  const lstat = callSync("remove", path, () => NFS.lstatSync(native(path)))
  const removal = Effect.flatMap(lstat, (stats) => {
    if (stats.isDirectory() && !recursive) return callSync("remove", path, () => NFS.rmdirSync(native(path)))
    return recursive || stats.size > MAX_SYNC_BYTES
      ? callAsync("remove", path, () => NFS.promises.rm(native(path), { force, recursive }))
      : callSync("remove", path, () => NFS.unlinkSync(native(path)))
  })
  return force ? Effect.catchReason(removal, "PlatformError", "NotFound", () => Effect.void) : removal
}

const makeDirectory: FileSystem.FileSystem["makeDirectory"] = (path, { mode, recursive = false } = {}) => {
  const attempt = callSync("makeDirectory", path, () => NFS.mkdirSync(native(path), { recursive, mode }))
  // Node's synchronous and asynchronous recursive `mkdir` can fail with different errors. So after a failure, retry
  // with the asynchronous one, which `NodeFileSystem` uses.
  const retry = callAsync("makeDirectory", path, () => NFS.promises.mkdir(native(path), { recursive, mode }))
  return Effect.asVoid(recursive ? Effect.catch(attempt, () => retry) : attempt)
}

/**
 * Replaces methods of `nodeFs`, Effect's own implementation. The first two arguments of `callSync` and `callAsync` are
 * the method and the path to name in an error. `native` converts a path that is not UTF-8 to its bytes.
 */
const make = (nodeFs: FileSystem.FileSystem) =>
  FileSystem.make({
    ...nodeFs,
    access: (path, options) =>
      callSync("access", path, () => {
        const { R_OK, W_OK } = NFS.constants
        NFS.accessSync(native(path), (options?.readable ? R_OK : 0) | (options?.writable ? W_OK : 0))
      }),
    stat: (path) => callSync("stat", path, () => infoOf(NFS.statSync(native(path), { bigint: true }))),
    lstat: (path) => callSync("lstat", path, () => infoOf(NFS.lstatSync(native(path), { bigint: true }))),
    readDirectoryEntries: (path) => callSync("readDirectoryEntries", path, () => list(path)),
    readDirectory: (path, options) =>
      options?.recursive
        ? nodeFs.readDirectory(path, options)
        : callSync("readDirectory", path, () => list(path).map(({ name }) => name)),
    readLink: (path) => callSync("readLink", path, () => readLink(path)),
    realPath: (path) => callSync("realPath", path, () => realPath(path)),
    readFile: (path) =>
      // A failure of `stat` is ignored. The asynchronous read then fails, with the same error as in `NodeFileSystem`.
      Effect.flatMap(Effect.option(callSync("readFile", path, () => NFS.statSync(native(path)))), (stats) =>
        Option.exists(stats, (it) => it.isFile() && it.size <= MAX_SYNC_BYTES)
          ? callSync("readFile", path, () => unpooled(NFS.readFileSync(native(path))))
          : callAsync("readFile", path, (signal) =>
              NFS.promises.readFile(native(path), { signal }).then(unpooled)
            )
      ),
    open: open(nodeFs),
    link: (from, to) => callSync("link", from, () => NFS.linkSync(native(from), native(to))),
    rename: (from, to) => callSync("rename", from, () => NFS.renameSync(native(from), native(to))),
    makeDirectory,
    remove,

    // The methods below run on the thread pool, as those of `NodeFileSystem` do. They are replaced only to support
    // names that are not UTF-8.
    chmod: (path, mode) => callAsync("chmod", path, () => NFS.promises.chmod(native(path), mode)),
    chown: (path, uid, gid) => callAsync("chown", path, () => NFS.promises.chown(native(path), uid, gid)),
    copyFile: (from, to) =>
      callAsync("copyFile", from, () => NFS.promises.copyFile(native(from), native(to))),
    symlink: (target, path) =>
      callAsync("symlink", target, () => NFS.promises.symlink(native(target), native(path))),
    truncate: (path, length) =>
      callAsync("truncate", path, () => promisify(NFS.truncate)(native(path), length)),
    utimes: (path, atime, mtime) =>
      callAsync("utime", path, () => NFS.promises.utimes(native(path), atime, mtime)),
    writeFile: (path, data, options) =>
      callAsync("writeFile", path, (signal) =>
        promisify(NFS.writeFile)(native(path), data, { ...options, signal })
      )
  })

/**
 * A drop-in replacement for `NodeFileSystem.layer`, with the same results and errors. It lists, reads, renames,
 * links and removes with synchronous calls, which on a local disk cost less than a trip to the thread pool. It lets
 * the event loop run every 5 ms.
 *
 * File names that are not UTF-8 are kept intact: each invalid byte appears in a string as the lone surrogate U+DC00 +
 * byte, so 0xE9 is `\uDCE9`. This does not hold for `copy`, `watch`, a recursive `readDirectory` and the methods for
 * temporary files, which are those of `NodeFileSystem`. Deno can list a name that is not UTF-8, but any call on that
 * name fails with an error that says why.
 *
 * **Warning:** a synchronous call cannot be interrupted. Use `NodeFileSystem.layer` in a server that reads a slow
 * network mount.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, FileSystem } from "effect"
 * import { TunedFileSystem } from "treetell/node"
 *
 * const program = Effect.gen(function* () {
 *   const fs = yield* FileSystem.FileSystem
 *   const folder = yield* fs.makeTempDirectoryScoped()
 *   yield* fs.writeFileString(`${folder}/notes.txt`, "hello")
 *   console.log(yield* fs.readDirectory(folder)) // => ["notes.txt"]
 * })
 *
 * await Effect.runPromise(program.pipe(Effect.scoped, Effect.provide(TunedFileSystem.layer)))
 * ```
 */
export const layer: Layer.Layer<FileSystem.FileSystem> = Layer.effect(
  FileSystem.FileSystem,
  // A scanner reads many files for a program such as `Find`. The one registered here is faster than the default,
  // because it calls `node:fs` directly.
  FileSystem.FileSystem.useSync((nodeFs) => registerFastScanner(make(nodeFs), makeSyncScanner))
).pipe(Layer.provide(NodeFileSystem.layer))
