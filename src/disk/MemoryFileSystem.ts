/** A complete `FileSystem` in memory, for tests and for the browser. It imports nothing from Node. */
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Layer from "effect/Layer"
import type { PlatformError, SystemErrorTag } from "effect/PlatformError"
import { populate } from "./memory/populate.ts"
import { make } from "./memory/service.ts"
import { readTree } from "./memory/snapshot.ts"
import type { Failing, FailingOptions, Files, Link, Options } from "./memory/types.ts"

export type { Failing, FailingOptions, Files, Link, Operation, Options } from "./memory/types.ts"

const copyIfBytes = <A>(content: A | Uint8Array) =>
  ArrayBuffer.isView(content) ? new Uint8Array(content) : content

/**
 * Provides a `FileSystem` that holds `files` and the folders above them. Each build of the layer starts afresh, and
 * bytes are copied on the way in and out. Keys that contradict each other are a defect, which names them.
 *
 * It behaves as Node's `FileSystem` does on Linux, and its errors have the same tag, `syscall` and `cause.code`.
 * These are the differences:
 *
 * - A folder lists its newest entry first, so that no test passes by relying on sorted names.
 * - Modes and owners are stored but never deny access, as for the root user. To deny access, use `failing`.
 * - Times come from Effect's `Clock`, so a `TestClock` sets them. Reading a file changes no time.
 * - Each call is atomic, and `watch` reports each change exactly once.
 * - A cycle of links never makes a call hang or a recursive listing repeat, and `copy` lets a link replace a link.
 * - `/tmp` is created when the first temporary file is.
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
 * A symbolic link, as a value for `layer`. A relative `target` starts at the link's folder, and need not exist.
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
 * A file whose calls fail with `reason`, as a value for `layer`. If its key ends in `/`, it is a folder.
 *
 * Its parent lists it and `stat` describes it. Reading, changing, moving or removing it fails, and so does any call
 * on a path inside it. `options` gives the file content, and limits the failure to some calls or a number of times.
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
 * Reads the tree below `root` from any `FileSystem`, in the form that `layer` takes. Use it to compare what a program
 * wrote with a literal, or to load a folder of fixtures from the real disk.
 *
 * Keys are paths from `root`. A file is text if it is valid UTF-8, and bytes otherwise. A link is a `link`, and is
 * not followed. A folder has a key, which ends in `/`, only if it is empty. Modes and times are not recorded.
 *
 * Fails with a `PlatformError` if anything cannot be read, or is a pipe, a socket or a device.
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
  FileSystem.use((fs) => readTree(fs, root))
