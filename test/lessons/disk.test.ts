/** Runs the lessons on trees with arguments, on a real disk. */
import * as NodeServices from "@effect/platform-node/NodeServices"
import { describe, expect, it } from "@effect/vitest"
import { Deferred, Effect, Fiber, FileSystem, Queue } from "effect"
import { TestClock } from "effect/testing"
import { readdirSync, readFileSync } from "node:fs"
import { MemoryFileSystem } from "../../src/index.ts"
import { split } from "../../src/lessons/split-stream/program.ts"
import { watch } from "../../src/lessons/watch/program.ts"
import { setUp } from "../support/cli.ts"
import { link, patched, refusal, tree } from "../support/trees.ts"
import { printed } from "./printed.ts"

const onDisk = (body) => Effect.fnUntraced(body, Effect.provide(NodeServices.layer))

/** Runs a command line in which `@` stands for `root`, as it does in the lines printed. */
const lesson = Effect.fnUntraced(function* (root, line) {
  const [name, ...args] = line.split(" ").map((word) => word.replace("@", root))
  const { main } = yield* Effect.promise(() => import(`../../src/lessons/${name}/program.ts`))
  const { error, lines } = yield* printed(main(args))
  return { error, lines: lines.map((it) => it.replaceAll(root, "@")) }
})

const awkward = Effect.tap(
  tree({
    "t/A.java": "{}",
    "t/binary.py": Uint8Array.of(0, 1),
    "t/d/loop": link(".."),
    "t/d/self.py": link("self.py"),
    "t/latin1.py": Uint8Array.of(0xe9),
    "t/z.py": "# TODO\n"
  }),
  (root) => setUp(root, "mkfifo t/pipe.py t/pipe.java")
)

const counts = '[("@/t",7),("@/t/d",2)]'

it.live.each([
  ["count-dir @/t", ['[("@/t",7)]', '[("@/t",7)]']],
  ["count-entries @/t", [counts, counts, counts, counts]],
  ["layers @/t", ["on the disk: 8 files", "denying .git: 8 files"]],
  [
    "layers @/gone",
    ["on the disk: @/gone: no such file or directory", "denying .git: @/gone: no such file or directory"]
  ],
  [
    "long-lines @/t/latin1.py @/t/z.py",
    [
      "@/t/latin1.py: reading",
      "failed: @/t/latin1.py: not UTF-8 text",
      "@/t/z.py: reading",
      "@/t/z.py: 1 long lines",
      "succeeded"
    ]
  ],
  ["recursive-contents @/t", expect.arrayContaining(["eager, take 1: @/t/A.java", "lazy, all: @/t @/t/d"])],
  [
    "find-in-folder TODO @/t",
    [
      "skipped @/t/binary.py: not UTF-8 text",
      "skipped @/t/latin1.py: not UTF-8 text",
      "@/t/z.py",
      "files read by a list of searches: 0, once it is run: 1"
    ]
  ],
  ["fold-tree @/t/d/", ["pictures: ", "directories: 0", "@/t/d/self.py 7", "@/t/d/loop 2", "@/t/d/"]],
  [
    "first-line @/t @/t/d/self.py @/t/binary.py @/t/z.py",
    [
      "@/t: illegal operation on a directory",
      "@/t/d/self.py: too many symbolic links encountered",
      "@/t/binary.py: (not UTF-8 text)",
      "@/t/z.py: # TODO"
    ]
  ],
  ["file-sizes @/t", ["1 @/t/latin1.py", "2 @/t/A.java", "2 @/t/binary.py", "7 @/t/z.py"]],
  ["parse-sources @/t", ["@/t/A.java: 1 blocks", "  each chunk alone: 1 blocks"]],
  ["split-stream @/t @/all @/folders", ["directories read: 2", "@/all: 10 paths", "@/folders: 2 paths"]]
])(
  "among links that loop, pipes and binary files: %s",
  onDisk(function* ([line, lines]) {
    expect(yield* lesson(yield* awkward, line)).toEqual({ lines })
  })
)

it.live.each([
  "count-dir",
  "count-entries",
  "recursive-contents",
  "find-in-folder x",
  "fold-tree",
  "file-sizes",
  "parse-sources",
  "clean",
  "watch"
])(
  "%s fails with the path of a folder that is missing",
  onDisk(function* (line) {
    const root = yield* tree()
    const { error } = yield* lesson(root, `${line} @/gone`)
    expect(error.reason).toMatchObject({ _tag: "NotFound", pathOrDescriptor: `${root}/gone` })
  })
)

it.live.each(["find-in-folder a @ b", "split-stream @ @/all", "split-stream @ @/a @/b @/c"])(
  "%s says which arguments it takes",
  onDisk(function* (line) {
    const root = yield* tree()
    expect((yield* lesson(root, line)).error.message).toMatch(/^expected [A-Z]/)
    expect(readdirSync(root)).toEqual([])
  })
)

it.live(
  "clean deletes nothing from the disk",
  onDisk(function* () {
    const root = yield* tree({ "package.json": "", "node_modules/x": "" })
    expect(yield* lesson(root, "clean @")).toEqual({ lines: ["may go: @/node_modules (node)"] })
    expect(readdirSync(`${root}/node_modules`)).toEqual(["x"])
  })
)

describe("split-stream leaves nothing that blocks a retry, and keeps what was there", () => {
  const files = { "t/d/x": "", mine: "mine", linked: link("mine") }
  const expectUntouched = (root) => {
    expect(readdirSync(root).toSorted()).toEqual(["linked", "mine", "t"])
    expect(readFileSync(`${root}/mine`, "utf8")).toBe("mine")
  }

  it.live.each([
    "@/gone @/a @/b",
    "@/mine @/a @/b",
    "@/t @/mine @/b",
    "@/t @/a @/mine",
    "@/t @/a @/linked",
    "@/t @/a @/./a",
    "@/t @/a @/gone/b"
  ])(
    "%s",
    onDisk(function* (args) {
      const root = yield* tree(files)
      expect((yield* lesson(root, `split-stream ${args}`)).error._tag).toBe("PlatformError")
      expectUntouched(root)
    })
  )

  it.live(
    "when the last write fails",
    onDisk(function* () {
      const root = yield* tree(files)
      const full = (file) => ({
        writeAll: (bytes) =>
          Buffer.from(bytes).toString().endsWith("/x\n") ? refusal("WriteZero") : file.writeAll(bytes)
      })
      const failing = patched((fs) => ({ open: (...args) => Effect.map(fs.open(...args), full) }))
      const error = yield* Effect.flip(failing(split(`${root}/t`, `${root}/a`, `${root}/b`)))
      expect(error.reason._tag).toBe("WriteZero")
      expectUntouched(root)
    })
  )

  it.live(
    "when it is interrupted",
    onDisk(function* () {
      const [root, begun] = [yield* tree(files), yield* Deferred.make()]
      const stuck = patched(() => ({
        readDirectoryEntries: () => Effect.andThen(Deferred.succeed(begun, undefined), Effect.never)
      }))
      const fiber = yield* Effect.forkChild(stuck(split(`${root}/t`, `${root}/a`, `${root}/b`)))
      yield* Deferred.await(begun)
      expect(readdirSync(root)).toContain("b")
      yield* Fiber.interrupt(fiber)
      expectUntouched(root)
    })
  )
})

it.effect("watch delivers a file once for each change, and skips one that is deleted after the listing", () =>
  Effect.gen(function* () {
    const [fs, delivered] = [yield* FileSystem.FileSystem, yield* Queue.unbounded()]
    const ghost = patched(() => ({
      readDirectory: (path) => Effect.map(fs.readDirectory(path), (names) => [...names, "0.csv"])
    }))
    yield* Effect.forkChild(ghost(watch(["in"], (delivery) => Queue.offer(delivered, delivery))))
    const next = Effect.andThen(TestClock.adjust("2 seconds"), Queue.clear(delivered))
    expect(yield* next).toEqual([["in/a.csv", 1n]])
    expect(yield* next).toEqual([])
    yield* fs.writeFileString("in/a.csv", "2")
    expect(yield* next).toEqual([["in/a.csv", 1n]])
    expect(yield* fs.readFileString("in/a.csv")).toBe("2")
  }).pipe(Effect.provide(MemoryFileSystem.layer({ "in/a.csv": "1" })))
)
