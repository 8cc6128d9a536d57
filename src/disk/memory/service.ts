/** Assembles the `FileSystem` service of `MemoryFileSystem` from the synchronous operations in this folder. */
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import * as Paths from "../paths.ts"
import { copy, copyFile } from "./copy.ts"
import { argumentError, orUndefined, requireInteger } from "./errors.ts"
import { open, OpenFile } from "./files.ts"
import * as Folders from "./folders.ts"
import { contentOf, type Disk, infoOf, modeBits, checkInjectedFault, update } from "./inodes.ts"
import { lstat, readLink, realPath, stat } from "./lookup.ts"
import { toEffect } from "./toEffect.ts"
import { watch } from "./watch.ts"

type TempOptions = Parameters<FileSystem.FileSystem["makeTempFile"]>[0]

const TEMP = "/tmp"

const tempName = (disk: Disk) => String(++disk.lastNumber).padStart(6, "0")

/** Creates a folder with an unused name, and returns its path. As in Node, an empty `directory` means `.`. */
const makeTempDirectory = (disk: Disk, options: TempOptions): string => {
  if (options?.directory === undefined) Folders.makeDirectories(disk, TEMP)
  const path = Paths.join((options?.directory ?? TEMP) || ".", (options?.prefix ?? "") + tempName(disk))
  // If the name is taken, try another.
  if (orUndefined(() => lstat(disk, path), "ENOENT")) return makeTempDirectory(disk, options)
  Folders.makeDirectory(disk, path, 0o700)
  return path
}

/** Creates an empty file in a new temporary folder of its own, and returns the file's path. */
const makeTempFile = (disk: Disk, options: TempOptions): string => {
  const path = Paths.join(makeTempDirectory(disk, options), tempName(disk) + (options?.suffix ?? ""))
  // Opening a file for writing creates it.
  new OpenFile(disk, path, { flag: "w" })
  return path
}

/** Converts a time to milliseconds. As in Node, a number is in seconds, and a negative number means now. */
const toMillis = (disk: Disk, time: Date | number) => {
  if (!Number.isFinite(Number(time))) throw argumentError(`The time cannot be ${String(time)}`)
  if (typeof time !== "number") return time.getTime()
  return time < 0 ? disk.now : time * 1000
}

/** Returns a `FileSystem` whose methods read and change `disk`. */
export const make = (disk: Disk): FileSystem.FileSystem => {
  /**
   * Turns the synchronous `run` into a method that returns an effect. Its errors report `name`, `syscall` and the first
   * path. Node calls `lstat` first in `copy`, `realPath` and `remove`, so their errors name that call.
   */
  const method =
    <Rest extends Array<unknown>, A>(
      name: string,
      syscall: string,
      run: (path: string, ...rest: Rest) => A
    ) =>
    (path: string, ...rest: Rest) =>
      toEffect(disk, name, syscall, path, () => run(path, ...rest))

  /** Like `method`, for the `makeTemp` methods. They have no path argument, so their errors report the directory. */
  const tempMethod = (name: string, create: typeof makeTempFile) => (options: TempOptions) =>
    toEffect(disk, name, "mkdtemp", options?.directory ?? TEMP, () => create(disk, options))

  const removeTemp = (path: string) =>
    Effect.orDie(
      toEffect(disk, "remove", "lstat", path, () =>
        Folders.remove(disk, path, { recursive: true, force: true })
      )
    )

  // Like Node, each method checks arguments such as the mode before it looks up the path.
  return FileSystem.make({
    access: method("access", "access", (path, options) => {
      const inode = stat(disk, path)
      if (options?.readable) checkInjectedFault(inode, "read")
      if (options?.writable) checkInjectedFault(inode, "write")
    }),
    stat: method("stat", "stat", (path) => infoOf(stat(disk, path))),
    lstat: method("lstat", "lstat", (path) => infoOf(lstat(disk, path))),
    readLink: method("readLink", "readlink", (path) => readLink(disk, path)),
    realPath: method("realPath", "lstat", (path) => realPath(disk, path)),

    readDirectoryEntries: method("readDirectoryEntries", "scandir", (path) => Folders.list(disk, path)),
    readDirectory: method("readDirectory", "scandir", (path, options) =>
      options?.recursive ? Folders.listBelow(disk, path) : Folders.list(disk, path).map(({ name }) => name)
    ),
    makeDirectory: method("makeDirectory", "mkdir", (path, options) => {
      if (options?.recursive) Folders.makeDirectories(disk, path, options.mode)
      else Folders.makeDirectory(disk, path, options?.mode)
    }),
    link: method("link", "link", (from, to) => Folders.link(disk, from, to)),
    symlink: method("symlink", "symlink", (target, path) => Folders.symlink(disk, target, path)),
    rename: method("rename", "rename", (from, to) => Folders.rename(disk, from, to)),
    remove: method("remove", "lstat", (path, options) => Folders.remove(disk, path, options)),
    copy: method("copy", "lstat", (from, to, options) => copy(disk, from, to, options)),
    copyFile: method("copyFile", "copyfile", (from, to) => copyFile(disk, from, to)),

    readFile: method("readFile", "read", (path) => contentOf(new OpenFile(disk, path, {}).inode).slice()),
    writeFile: method("writeFile", "write", (path, bytes, options) => {
      new OpenFile(disk, path, { flag: options?.flag ?? "w", mode: options?.mode }).write(bytes)
    }),
    truncate: method("truncate", "ftruncate", (path, length = 0) => {
      requireInteger("length", length, Number.MIN_SAFE_INTEGER)
      new OpenFile(disk, path, { flag: "r+" }).truncate(length)
    }),

    chmod: method("chmod", "chmod", (path, bits) => {
      const mode = modeBits(bits)
      update(disk, checkInjectedFault(stat(disk, path), "write"), { mode })
    }),
    chown: method("chown", "chown", (path, uid, gid) => {
      // An id is a 32-bit number, or -1 to keep the current id.
      requireInteger("uid", uid, -1, 2 ** 32 - 1)
      requireInteger("gid", gid, -1, 2 ** 32 - 1)
      const inode = checkInjectedFault(stat(disk, path), "write")
      update(disk, inode, { uid: uid < 0 ? inode.uid : uid, gid: gid < 0 ? inode.gid : gid })
    }),
    // Node's layer calls this method "utime" in its errors, so this layer does too.
    utimes: method("utime", "utime", (path, atime, mtime) => {
      const times = { atime: toMillis(disk, atime), mtime: toMillis(disk, mtime) }
      update(disk, checkInjectedFault(stat(disk, path), "write"), times)
    }),

    makeTempDirectory: tempMethod("makeTempDirectory", makeTempDirectory),
    makeTempFile: tempMethod("makeTempFile", makeTempFile),
    makeTempDirectoryScoped: (options) =>
      Effect.acquireRelease(tempMethod("makeTempDirectoryScoped", makeTempDirectory)(options), removeTemp),
    makeTempFileScoped: (options) =>
      Effect.acquireRelease(tempMethod("makeTempFileScoped", makeTempFile)(options), (path) =>
        removeTemp(Paths.parentOf(path))
      ),

    // These two acquire resources, so each builds its own effect.
    open: open(disk),
    watch: watch(disk)
  })
}
