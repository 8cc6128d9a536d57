import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { describe, layer } from "@effect/vitest"
import { Effect, FileSystem, Layer, Logger, PlatformError, Stream } from "effect"
import { posix } from "node:path"
import * as MemoryFileSystem from "../../src/disk/MemoryFileSystem.ts"
import { TunedFileSystem } from "../../src/node/index.ts"

/** Declares the same tests on each `FileSystem`. */
export const onEveryLayer = (tests) =>
  describe.each([
    ["stock", NodeFileSystem.layer],
    ["in memory", MemoryFileSystem.layer()],
    ["tuned", TunedFileSystem.layer]
  ])("%s", (_, fileSystem) => layer(fileSystem)(tests))

export const { link } = MemoryFileSystem

/** Adds files below `root`. A key that ends in a slash is a folder, and a value is text, bytes or a `link`. */
export const write = Effect.fnUntraced(function* (root, files) {
  const fs = yield* FileSystem.FileSystem
  for (const [name, content] of Object.entries(files)) {
    const path = `${root}/${name}`
    yield* fs.makeDirectory(name.endsWith("/") ? path : posix.dirname(path), { recursive: true })
    if (name.endsWith("/")) continue
    if (typeof content === "string") yield* fs.writeFileString(path, content)
    else yield* content instanceof Uint8Array ? fs.writeFile(path, content) : fs.symlink(content.target, path)
  }
})

/** Creates a temporary tree, which is removed when the scope closes. */
export const tree = (files = {}) =>
  Effect.tap(
    FileSystem.FileSystem.use((fs) => fs.makeTempDirectoryScoped()),
    (root) => write(root, files)
  )

/** The paths of results or errors, relative to `root`. */
export const relative = (root, results) =>
  results.map((result) => (result.path ?? result).slice(root.length + 1) || ".")

export const pathsOf = (root, stream) => Effect.map(Stream.runCollect(stream), (all) => relative(root, all))

/** Provides the current `FileSystem` with some of its methods replaced. */
export const patched = (patch) =>
  Effect.provide(
    Layer.effect(
      FileSystem.FileSystem,
      FileSystem.FileSystem.useSync((fs) => ({ ...fs, ...patch(fs) }))
    )
  )

export const refusal = (_tag, code?) =>
  Effect.fail(
    PlatformError.systemError({
      _tag,
      module: "FileSystem",
      method: "test",
      cause: code && Object.assign(new Error(code), { code })
    })
  )

/** Refuses to list or open any path that ends in `ending`. */
export const locked = (ending) =>
  patched((fs) => ({
    readDirectoryEntries: (path) =>
      path.endsWith(ending) ? refusal("PermissionDenied") : fs.readDirectoryEntries(path),
    open: (path, options) => (path.endsWith(ending) ? refusal("PermissionDenied") : fs.open(path, options))
  }))

/** Returns the effect's result, and the path of each call to `method`. */
export const spying = (method) => (effect) => {
  const calls = []
  const spy = patched((fs) => ({
    [method]: (path, ...rest) => Effect.suspend(() => (calls.push(path), fs[method](path, ...rest)))
  }))
  return Effect.map(spy(effect), (result) => [result, calls])
}

/** Returns the effect's result, and the messages that went to Effect's log. */
export const withLog = (effect) => {
  const messages = []
  const logger = Logger.layer([Logger.make(({ message }) => messages.push(String(message)))])
  return Effect.map(Effect.provide(effect, logger), (result) => [result, messages])
}

export const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b))
