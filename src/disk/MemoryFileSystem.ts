/** A complete `FileSystem` in memory, for tests and for the browser. It imports nothing from Node. */
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Layer from "effect/Layer"
import { type PlatformError, systemError, type SystemErrorTag } from "effect/PlatformError"
import { type FilesEntry, populate } from "./memory/populate.ts"
import { make } from "./memory/service.ts"
import type { Failing, FailingOptions, Files, Link, Options } from "./memory/types.ts"
import * as Names from "./names.ts"
import * as Paths from "./paths.ts"
import * as Utf8 from "./utf8.ts"

export type { Failing, FailingOptions, Files, Link, Operation, Options } from "./memory/types.ts"

const copyIfBytes = <A>(content: A | Uint8Array) =>
  ArrayBuffer.isView(content) ? new Uint8Array(content) : content

/**
 * Provides a `FileSystem` in memory that contains `files`. Parent folders are created automatically. Each build of
 * the layer starts again from `files`. Byte arrays are copied, so changing one later does not change the file.
 *
 * If `files` is invalid, building the layer dies with a `TypeError` that names the bad key. For example,
 * `{ a: "", "a/b": "" }` is invalid, because `a` cannot be both a file and a folder.
 *
 * The layer behaves like Node's `FileSystem` on Linux, and its errors have the same tag, `syscall` and `cause.code`.
 * These are the differences:
 *
 * - A folder lists its newest entry first, so that no test passes by relying on sorted names.
 * - Permission bits and owners are stored but not enforced, as if you were the root user. To deny access, use
 *   `failing`.
 * - Times come from Effect's `Clock`, so a `TestClock` sets them. Reading a file changes no time.
 * - Each call is atomic, and `watch` reports each change exactly once.
 * - A cycle of links never makes a call hang or a recursive listing repeat.
 * - `copy` lets a link replace a link.
 * - `/tmp` does not exist until the first temporary file or folder is created.
 * - On Windows `\` is a separator too, and a drive is a folder in `/`. Letter case still matters.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, FileSystem } from "effect"
 * import { MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "notes/today.txt": "buy milk", "notes/old/": "" }, { cwd: "/home/me" })
 *
 * const program = Effect.gen(function* () {
 *   const fs = yield* FileSystem.FileSystem
 *   console.log(yield* fs.readFileString("notes/today.txt")) // => buy milk
 *   console.log(yield* fs.realPath("notes/old")) // => /home/me/notes/old
 * })
 *
 * await Effect.runPromise(Effect.provide(program, disk))
 * ```
 */
export const layer = (files: Files = {}, options?: Options): Layer.Layer<FileSystem> => {
  const entries = Object.entries(files).map(([path, content]) => [path, copyIfBytes(content)] as const)
  return Layer.effect(
    FileSystem,
    Effect.map(Clock.currentTimeMillis, (now) => make(populate(entries, options?.cwd ?? "/", now)))
  )
}

/**
 * Describes a symbolic link, for use as a value in the `files` of `layer`. A relative `target` is resolved from the
 * link's folder. The target need not exist.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, FileSystem } from "effect"
 * import { MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "logs/2.txt": "ok", "logs/latest": MemoryFileSystem.link("2.txt") })
 * const read = FileSystem.FileSystem.use((fs) => fs.readFileString("logs/latest"))
 *
 * console.log(await Effect.runPromise(Effect.provide(read, disk))) // => ok
 * ```
 */
export const link = (target: string): Link => ({ _tag: "Link", target })

/**
 * Describes a file that makes `FileSystem` methods fail, for use as a value in the `files` of `layer`. Use it to test
 * error handling. If the key ends in `/`, it describes a folder instead.
 *
 * Reading, changing, moving or removing the file fails with a `PlatformError` whose `reason._tag` is `reason`. For a
 * folder, any call on a path inside the folder fails too. `stat` still succeeds, and the file still appears in its
 * parent's listing.
 *
 * `options.on` limits the failure to some operations, and `options.times` to the first few calls. `options.content`
 * sets the file's content.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, FileSystem } from "effect"
 * import { MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({
 *   readOnly: MemoryFileSystem.failing("PermissionDenied", { content: "v1", on: ["write"] }),
 *   flaky: MemoryFileSystem.failing("Busy", { content: "at last", times: 2 })
 * })
 *
 * const program = Effect.gen(function* () {
 *   const fs = yield* FileSystem.FileSystem
 *   const error = yield* Effect.flip(fs.writeFileString("readOnly", "v2"))
 *   console.log(error.reason._tag, yield* fs.readFileString("readOnly")) // => PermissionDenied v1
 *   console.log(yield* Effect.retry(fs.readFileString("flaky"), { times: 2 })) // => at last
 * })
 *
 * await Effect.runPromise(Effect.provide(program, disk))
 * ```
 */
export const failing = (reason: SystemErrorTag, options?: FailingOptions): Failing => ({
  ...options,
  ...(options?.content && { content: copyIfBytes(options.content) }),
  _tag: "Failing",
  reason
})

/**
 * Reads the tree below `root` from any `FileSystem`, and returns it as a plain object in the format that `layer`
 * accepts. Use it to check what a program wrote, or to load fixtures from the real disk.
 *
 * Compare the result by deep equality, as in `expect(files).toEqual({ "a.md": "hello" })`. In the result:
 *
 * - Each key is a path relative to `root`, with `/` between its names.
 * - A file is a string if it is valid UTF-8, and a `Uint8Array` otherwise. Modes and times are not recorded.
 * - A symbolic link equals `link(target)`, and is not followed.
 * - An empty folder has a key that ends in `/`, and the value `""`. Other folders have no key of their own.
 *
 * Fails with a `PlatformError` if the tree contains a pipe, a socket, a device or anything that cannot be read. That
 * includes a `failing` file or folder. To avoid the error, choose a `root` that does not contain the failing path, or
 * keep the path readable, as in `failing("PermissionDenied", { on: ["write"] })`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, FileSystem } from "effect"
 * import { MemoryFileSystem } from "treetell"
 *
 * const program = Effect.gen(function* () {
 *   const fs = yield* FileSystem.FileSystem
 *   yield* fs.rename("site/drafts/a.md", "site/a.md")
 *   console.log(yield* MemoryFileSystem.snapshot("site")) // => { "a.md": "hello", "drafts/": "" }
 * })
 *
 * await Effect.runPromise(Effect.provide(program, MemoryFileSystem.layer({ "site/drafts/a.md": "hello" })))
 * ```
 */
export const snapshot = (root: string): Effect.Effect<Files, PlatformError, FileSystem> =>
  Effect.map(readTree(root, ""), (files) => Object.fromEntries(files))

/**
 * Reads the tree below `folder` into pairs such as `["docs/a.md", "hello"]`. `prefix` is the folder's own key, such as
 * "docs/", or "" for the root.
 */
const readTree = Effect.fnUntraced(function* (
  folder: string,
  prefix: string
): Effect.fn.Return<Array<FilesEntry>, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  const names = yield* fs.readDirectory(folder)
  if (names.length === 0 && prefix !== "") return [[prefix, ""]]
  const files: Array<FilesEntry> = []
  for (const name of names.toSorted(Names.compare)) {
    const path = Paths.join(folder, name)
    const { type } = yield* fs.lstat(path)
    if (type === "Directory") for (const file of yield* readTree(path, `${prefix}${name}/`)) files.push(file)
    else if (type === "File") files.push([prefix + name, asContent(yield* fs.readFile(path))])
    else if (type === "SymbolicLink") files.push([prefix + name, link(yield* fs.readLink(path))])
    else return yield* unsupported(path, type)
  }
  return files
})

/**
 * Returns a string if `bytes` are valid UTF-8. Otherwise copies them into a plain `Uint8Array`, because a Node `Buffer`
 * would not equal the `Uint8Array` that a test expects.
 */
const asContent = (bytes: Uint8Array) => Utf8.decodeValid(bytes) ?? new Uint8Array(bytes)

const unsupported = (path: string, type: string) =>
  systemError({
    _tag: "BadResource",
    module: "MemoryFileSystem",
    method: "snapshot",
    pathOrDescriptor: path,
    description: `a snapshot cannot hold a ${type}`
  })
