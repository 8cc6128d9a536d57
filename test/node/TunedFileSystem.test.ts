/** `TunedFileSystem`: names that are not UTF-8, errors, buffers, and how it shares the event loop. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, layer } from "@effect/vitest"
import { Effect, FileSystem, Scheduler, Stream } from "effect"
import { CountEntries, Walk } from "../../src/index.ts"
import { TunedFileSystem } from "../../src/node/index.ts"
import { setUp } from "../support/cli.ts"
import { link, pathsOf, tree } from "../support/trees.ts"

layer(TunedFileSystem.layer)((it) => {
  it.effect("names that are not UTF-8 sort by their bytes, and on NodeFileSystem are a typed error", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "é/": "", "\uFFFD/": "", "😀/": "" })
      yield* setUp(root, String.raw`mkdir $'\x80' $'a\xff' $'\xff'`)
      expect(yield* pathsOf(root, Walk.entries(root))).toEqual([
        ".",
        "a\uDCFF",
        "\uDC80",
        "é",
        "\uFFFD",
        "😀",
        "\uDCFF"
      ])
      const count = Stream.runDrain(CountEntries.stream(root))
      const onNodeFileSystem = Effect.provide(count, NodeFileSystem.layer, { local: true })
      expect(yield* Effect.flip(onNodeFileSystem)).toMatchObject({
        _tag: "Unreadable",
        message: expect.stringContaining("not UTF-8")
      })
    })
  )

  it.effect("every method fails with the same error as on NodeFileSystem", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "folder/file": "text", loop: link("loop"), dangling: link("missing") })
      const bytes = new Uint8Array(1)
      const badPaths = ["missing/x", "folder/file/x", "loop/x", "dangling/x", "x".repeat(300), "a\0b"]
      const onPath = (fs, path) => [
        ...["access", "stat", "lstat", "open", "readFile", "readLink", "realPath", "remove", "truncate"].map(
          (name) => fs[name](path)
        ),
        ...["readDirectory", "readDirectoryEntries", "makeDirectory"].map((name) => fs[name](path)),
        ...["copyFile", "link", "rename"].flatMap((name) => [
          fs[name](path, `${root}/new`),
          fs[name](`${root}/folder/file`, path)
        ]),
        fs.chmod(path, 0o600),
        fs.chown(path, 0, 0),
        fs.utimes(path, 1, 1),
        fs.symlink("target", path),
        fs.writeFile(path, bytes),
        fs.open(path, { flag: "w" }),
        Stream.runDrain(fs.stream(path))
      ]
      const errors = Effect.gen(function* () {
        const fs = yield* FileSystem.FileSystem
        const [file, folder] = [yield* fs.open(`${root}/folder/file`), yield* fs.open(`${root}/folder`)]
        const calls = [
          ...badPaths.flatMap((path) => onPath(fs, `${root}/${path}`)),
          ...["readFile", "remove", "makeDirectory", "readLink"].map((name) => fs[name](`${root}/folder`)),
          fs.makeDirectory(`${root}/folder/file/x/y`, { recursive: true }),
          fs.remove(`${root}/missing`, { recursive: true }),
          fs.remove(`${root}/folder/file/x`, { force: true }),
          file.write(bytes),
          file.writeAll(bytes),
          file.truncate(),
          file.seek(-1n, "start"),
          file.read(bytes, { position: -1n }),
          file.readAlloc(1, { position: -1n }),
          file.readAlloc(-1),
          file.readAlloc(0.5),
          folder.read(bytes),
          folder.readAlloc(1)
        ]
        return (yield* Effect.forEach(calls, (call) => Effect.flip(call))).map(({ reason }) => {
          const { _tag, cause, description, method, pathOrDescriptor: path, syscall } = reason
          const code = _tag === "BadArgument" ? undefined : cause.code
          return { _tag, code, description, method, syscall, path: typeof path === "number" ? "fd" : path }
        })
      })
      expect(yield* errors).toEqual(yield* Effect.provide(errors, NodeFileSystem.layer, { local: true }))
    })
  )

  it.effect("a buffer that is read does not share memory with other data", () =>
    Effect.gen(function* () {
      const fs = yield* FileSystem.FileSystem
      const root = yield* tree({ small: "hello", empty: "" })
      const paths = [`${root}/small`, `${root}/empty`, "/proc/self/status", "/dev/null"]
      const whole = yield* Effect.forEach(paths, (path) => fs.readFile(path))
      const pieces = yield* Effect.forEach(paths, (path) => Stream.runCollect(fs.stream(path)))
      for (const bytes of [...whole, ...pieces.flat()]) expect(bytes.buffer.byteLength).toBe(bytes.length)
      expect([whole[0], pieces[0][0]].map(String)).toEqual(["hello", "hello"])
    })
  )

  it.effect("realPath ends on a link on which Node's own loops for ever", () =>
    Effect.gen(function* () {
      const fs = yield* FileSystem.FileSystem
      const root = yield* fs.realPath(
        yield* tree({ "d/in/": "", "d/a": "", b: link("d/in"), a: link("b/../a") })
      )
      expect(yield* fs.realPath(`${root}/a`)).toBe(`${root}/d/a`)
    })
  )

  it.effect("a fiber that Effect pauses just as its time slice ends is woken", () =>
    Effect.gen(function* () {
      const fs = yield* FileSystem.FileSystem
      // Blocks for 6 ms, which is longer than the 5 ms after which the layer lets the event loop run.
      const useUpSlice = Effect.sync(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 6))
      // Each value of `steps` makes Effect pause the fiber at different points.
      for (let steps = 3; steps < 20; steps++) {
        const calls = Effect.replicateEffect(Effect.andThen(fs.stat("."), useUpSlice), 8)
        expect((yield* Effect.provideService(calls, Scheduler.MaxOpsBeforeYield, steps)).length).toBe(8)
      }
    })
  )

  it.effect("busy fibers let timers run, and each gets its turn", () =>
    Effect.gen(function* () {
      const fs = yield* FileSystem.FileSystem
      const calls = [0, 0, 0]
      const busy = (n) =>
        Effect.forever(
          Effect.map(fs.stat("."), () => calls[n]++),
          { disableYield: true }
        )
      const watcher = Effect.promise(async () => {
        while (calls.some((count) => count < 100)) await new Promise((resolve) => setTimeout(resolve, 1))
      })
      // With Effect's own yielding off, only the layer can let the timer in.
      yield* Effect.raceAll([watcher, busy(0), busy(1), busy(2)]).pipe(
        Effect.provideService(Scheduler.PreventSchedulerYield, true)
      )
      expect(Math.min(...calls)).toBeGreaterThanOrEqual(100)
    })
  )
})
