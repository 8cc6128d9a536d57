/** Implements Effect's `FileSystem` on a disk in memory. */
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import * as Paths from "../paths.ts"
import { call } from "./call.ts"
import { copy, copyFile } from "./copy.ts"
import { invalid, orUndefined, requireInteger } from "./faults.ts"
import { open, OpenFile } from "./files.ts"
import * as Folders from "./folders.ts"
import { checkFailure, contentOf, type Disk, infoOf, modeBits, update } from "./inodes.ts"
import { lstat, readLink, realPath, stat } from "./lookup.ts"
import { watch } from "./watch.ts"

type TempOptions = Parameters<FileSystem.FileSystem["makeTempFile"]>[0]

const TEMP = "/tmp"

const tempName = (disk: Disk) => String(++disk.lastNumber).padStart(6, "0")

const makeTempDirectory = (disk: Disk, options: TempOptions): string => {
  if (options?.directory === undefined) Folders.makeDirectories(disk, TEMP)
  const path = Paths.join((options?.directory ?? TEMP) || ".", (options?.prefix ?? "") + tempName(disk))
  if (orUndefined(() => lstat(disk, path), "ENOENT")) return makeTempDirectory(disk, options)
  Folders.makeDirectory(disk, path, 0o700)
  return path
}

const makeTempFile = (disk: Disk, options: TempOptions): string => {
  const path = Paths.join(makeTempDirectory(disk, options), tempName(disk) + (options?.suffix ?? ""))
  // Opening a file for writing creates it.
  new OpenFile(disk, path, { flag: "w" })
  return path
}

/** Converts a time to milliseconds. As in Node, a number is in seconds, and a negative number means now. */
const toMillis = (disk: Disk, time: Date | number) => {
  const millis = typeof time !== "number" ? time.getTime() : time < 0 ? disk.now : time * 1000
  if (!Number.isFinite(Number(time))) throw invalid(`The time cannot be ${String(time)}`)
  return millis
}

export const make = (disk: Disk): FileSystem.FileSystem => {
  const method =
    <Rest extends Array<unknown>, A>(name: string, run: (disk: Disk, path: string, ...rest: Rest) => A) =>
    (path: string, ...rest: Rest) =>
      call(disk, name, path, () => run(disk, path, ...rest))

  const temporary = (name: string, make: typeof makeTempFile) => (options: TempOptions) =>
    call(disk, name, options?.directory ?? TEMP, () => make(disk, options))

  const remove: FileSystem.FileSystem["remove"] = method("remove", Folders.remove)
  const discard = (path: string) => Effect.orDie(remove(path, { recursive: true, force: true }))

  return FileSystem.make({
    access: (path, options) =>
      call(disk, "access", path, () => {
        const inode = stat(disk, path)
        if (options?.readable) checkFailure(inode, "read")
        if (options?.writable) checkFailure(inode, "write")
      }),
    stat: (path) => call(disk, "stat", path, () => infoOf(stat(disk, path))),
    lstat: (path) => call(disk, "lstat", path, () => infoOf(lstat(disk, path))),
    readLink: method("readLink", readLink),
    realPath: method("realPath", realPath),

    readDirectoryEntries: method("readDirectoryEntries", Folders.list),
    readDirectory: (path, options) =>
      call(disk, "readDirectory", path, () =>
        options?.recursive ? Folders.listBelow(disk, path) : Folders.list(disk, path).map(({ name }) => name)
      ),
    makeDirectory: (path, options) =>
      call(disk, "makeDirectory", path, () =>
        (options?.recursive ? Folders.makeDirectories : Folders.makeDirectory)(disk, path, options?.mode)
      ),
    link: method("link", Folders.link),
    symlink: method("symlink", Folders.symlink),
    rename: method("rename", Folders.rename),
    remove,
    copy: method("copy", copy),
    copyFile: method("copyFile", copyFile),

    open: open(disk),
    readFile: (path) =>
      call(disk, "readFile", path, () => contentOf(new OpenFile(disk, path, {}).inode).slice()),
    writeFile: (path, bytes, options) =>
      call(disk, "writeFile", path, () => {
        new OpenFile(disk, path, { flag: options?.flag ?? "w", mode: options?.mode }).write(bytes)
      }),
    truncate: (path, length = 0) =>
      call(disk, "truncate", path, () => {
        requireInteger("length", length, Number.MIN_SAFE_INTEGER)
        new OpenFile(disk, path, { flag: "r+" }).truncate(length)
      }),

    chmod: (path, bits) =>
      call(disk, "chmod", path, () => {
        const mode = modeBits(bits)
        update(disk, checkFailure(stat(disk, path), "write"), { mode })
      }),
    chown: (path, uid, gid) =>
      call(disk, "chown", path, () => {
        requireInteger("uid", uid, -1, 2 ** 32 - 1)
        requireInteger("gid", gid, -1, 2 ** 32 - 1)
        const inode = checkFailure(stat(disk, path), "write")
        update(disk, inode, { uid: uid < 0 ? inode.uid : uid, gid: gid < 0 ? inode.gid : gid })
      }),
    utimes: (path, atime, mtime) =>
      call(disk, "utime", path, () => {
        const times = { atime: toMillis(disk, atime), mtime: toMillis(disk, mtime) }
        update(disk, checkFailure(stat(disk, path), "write"), times)
      }),

    makeTempDirectory: temporary("makeTempDirectory", makeTempDirectory),
    makeTempFile: temporary("makeTempFile", makeTempFile),
    makeTempDirectoryScoped: (options) =>
      Effect.acquireRelease(temporary("makeTempDirectoryScoped", makeTempDirectory)(options), discard),
    makeTempFileScoped: (options) =>
      Effect.acquireRelease(temporary("makeTempFileScoped", makeTempFile)(options), (path) =>
        discard(Paths.parentOf(path))
      ),

    watch: watch(disk)
  })
}
