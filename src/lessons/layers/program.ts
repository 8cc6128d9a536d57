/**
 * One program on the disk, in memory, and with an unreadable folder
 *
 * To run one program against several file systems, Haskell code in the style of the mtl library declares the
 * operations in a type class, which is like an interface. Each implementation is called an instance. In this
 * lesson's Haskell version the class is `MonadFiles`, and `MonadFiles m` in a signature means that the monad
 * `m` must implement it.
 *
 * In Effect that requirement becomes `FileSystem` in `R`, the requirement `MonadError IOError m` becomes
 * `PlatformError` in `E`, and each instance becomes a `Layer`. Effect supplies the interface and the layer
 * for the disk, and treetell supplies the layer in memory. Haskell chooses an instance by type, so each
 * implementation needs a type of its own, a `newtype`. In Effect you choose a layer by passing it as a value.
 *
 * The layer `denying` refuses to list one folder. It needs one `FileSystem` and provides another, and
 * `Layer.provide` puts it on top of another layer. In Haskell, the transformer `Denying` does the same: it
 * takes a monad that implements `MonadFiles`, and makes another that does too.
 *
 * The idea of an interface with replaceable implementations comes from a different Haskell program, a file
 * poller, which uses the Polysemy library instead of a type class.
 *
 * If you name a directory, the lesson counts its files on your disk, and then again with `.git` unreadable.
 *
 * @usage [DIR...]
 * @original A page titled "Haskell based file streaming causes memory leak"
 * @library `Walk.entries`, which, like the rest of the library, runs on any `FileSystem` that you provide
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Layer from "effect/Layer"
import { type PlatformError, systemError } from "effect/PlatformError"
import { MemoryFileSystem } from "treetell"
import { example, explain, join } from "../setUp.ts"

export const countFiles = Effect.fn(function* (
  path: string
): Effect.fn.Return<number, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  let sum = 0
  for (const { name, type } of yield* fs.readDirectoryEntries(path))
    sum += type === "Directory" ? yield* countFiles(join(path, name)) : 1
  return sum
})

const inMemory: Layer.Layer<FileSystem> = MemoryFileSystem.layer(example)

// Wraps a FileSystem so that a folder called `name` cannot be listed.
// The type is Layer<what it provides, how building it fails, what it needs>.
export const denying = (
  name: string
): Layer.Layer<FileSystem, never, FileSystem> =>
  Layer.effect(
    FileSystem,
    FileSystem.useSync((below) => ({
      ...below,
      readDirectoryEntries: (path) =>
        path.split("/").at(-1) === name
          ? Effect.fail(denied(path))
          : below.readDirectoryEntries(path)
    }))
  )

const report = (
  title: string,
  count: Effect.Effect<number, PlatformError, FileSystem>,
  layer: Layer.Layer<FileSystem>
): Effect.Effect<void> =>
  Effect.provide(count, layer).pipe(
    Effect.match({ onSuccess: (n) => `${n} files`, onFailure: explain }),
    Effect.flatMap((outcome) => Console.log(`${title}: ${outcome}`))
  )

const onDisk = Effect.fn(function* (root: string): Effect.fn.Return<void> {
  const count = countFiles(root)
  const disk: Layer.Layer<FileSystem> = NodeFileSystem.layer
  yield* report("on the disk", count, disk)
  yield* report("denying .git", count, Layer.provide(denying(".git"), disk))
})

const demo = Effect.fn(function* (): Effect.fn.Return<void> {
  const count = countFiles("example")
  yield* report("in memory", count, inMemory)
  yield* report("denying B", count, Layer.provide(denying("B"), inMemory))
})

// Set-up
const denied = (path: string) =>
  systemError({
    _tag: "PermissionDenied",
    module: "FileSystem",
    method: "readDirectoryEntries",
    pathOrDescriptor: path
  })

export const main = (args: ReadonlyArray<string>): Effect.Effect<void> =>
  args.length === 0 ? demo() : Effect.forEach(args, onDisk)
