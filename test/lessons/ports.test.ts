/** Checks that each lesson on trees gives the same result as the library program that it names. */
import * as NodeServices from "@effect/platform-node/NodeServices"
import { expect, it } from "@effect/vitest"
import { Array as Arr, Effect, Layer, Option, Queue, Stream } from "effect"
import {
  Clean,
  CountEntries,
  Find,
  FirstLine,
  LongLines,
  MemoryFileSystem,
  Sizes,
  Skipped,
  TextFile,
  Walk,
  Watch
} from "../../src/index.ts"
import * as skipping from "../../src/course/skipping/program.ts"
import * as clean from "../../src/lessons/clean/program.ts"
import * as countDir from "../../src/lessons/count-dir/program.ts"
import * as countEntries from "../../src/lessons/count-entries/program.ts"
import { getFilesWithSizes } from "../../src/lessons/file-sizes/program.ts"
import { findInFolder } from "../../src/lessons/find-in-folder/program.ts"
import { firstLine } from "../../src/lessons/first-line/program.ts"
import * as fold from "../../src/lessons/fold-tree/program.ts"
import { countFiles, denying } from "../../src/lessons/layers/program.ts"
import { checkLongLines, Events } from "../../src/lessons/long-lines/program.ts"
import { chunks, parse, sources } from "../../src/lessons/parse-sources/program.ts"
import { depthFirstDirectories, getRecursiveContents } from "../../src/lessons/recursive-contents/program.ts"
import { split } from "../../src/lessons/split-stream/program.ts"
import { watch } from "../../src/lessons/watch/program.ts"
import { link, onEveryLayer, tree } from "../support/trees.ts"
import { printed } from "./printed.ts"

const texts = {
  "a.py": "# TODO\nabc\nabcd\n",
  "a/b/deep.XML": "one\r\ntwo\r\nTODO",
  "a/b/Main.java": "class Café { void run() { { } } }",
  "a/emoji.html": "😀😀😀\n😀😀😀😀\n",
  "a/Generated.java": "{",
  "B/empty.py": "",
  "B/marked.txt": "\uFEFFTODO\n\n"
}

const files = {
  ...texts,
  ".svn/old.jpg": "",
  "a b/1.JPG": "1",
  "a b/2.png": "22",
  "B/3.jpg": "",
  "a/4.jpg": "",
  "a/binary.py": Uint8Array.of(0, 84, 79, 68, 79),
  "a/b/up": link("../.."),
  "dangling.py": link("gone"),
  "folder.py/": ""
}

const pairs = (counts) => counts.map(({ entries, path }) => [path, entries])
const paths = (entries) => entries.map(({ path }) => path)
const walk = (root) => Stream.runCollect(Walk.entries(root))
const skippingVariants = [
  skipping.countEntries0,
  skipping.countEntries1,
  skipping.countEntries2,
  skipping.countEntries3
]
const variants = [
  { n: 0, port: countEntries.countEntries0, library: CountEntries.countEntries0 },
  { n: 1, port: countEntries.countEntries1, library: CountEntries.countEntries1 },
  { n: 2, port: countEntries.countEntries2, library: CountEntries.countEntries2 },
  { n: 3, port: countEntries.countEntries3, library: CountEntries.countEntries3 }
]

onEveryLayer((it) => {
  /** Runs a test on the tree, with its root spelled with and without a final slash. */
  const agrees = (name, test) =>
    it.effect(name, () =>
      Effect.flatMap(tree(files), (root) => Effect.forEach([root, `${root}/`], Effect.fnUntraced(test)))
    )

  agrees("count-dir", function* (root) {
    expect(yield* countDir.Counts.exec(countDir.countDir(root))).toEqual(
      pairs(yield* CountEntries.Counts.exec(CountEntries.countDir(root)))
    )
  })

  agrees("count-entries", function* (root) {
    for (const { library, port } of variants) expect(yield* port(root)).toEqual(pairs(yield* library(root)))
  })

  agrees("long-lines", function* (root) {
    for (const path of Object.keys(texts).map((name) => `${root}/${name}`)) {
      const count = yield* LongLines.countLongLines(path, { longerThan: 3 })
      expect(yield* Events.exec(checkLongLines(path))).toEqual([
        `${path}: reading`,
        `${path}: ${count} long lines`
      ])
    }
  })

  agrees("layers", function* (root) {
    expect(yield* countFiles(root)).toBe(
      (yield* walk(root)).filter((entry) => !Walk.isDirectory(entry)).length
    )
  })

  agrees("recursive-contents", function* (root) {
    const entries = yield* walk(root)
    expect(yield* getRecursiveContents(root)).toEqual(
      paths(entries.filter((entry) => !Walk.isDirectory(entry)))
    )
    expect(yield* Stream.runCollect(depthFirstDirectories(root))).toEqual(
      paths(yield* Stream.runCollect(Walk.directories(root)))
    )
  })

  agrees("find-in-folder", function* (root) {
    const options = { extensions: ["py", "xml", "html"], onError: () => Effect.void }
    const expected = yield* Stream.runCollect(Find.findInFolder(root, "TODO", options))
    expect(expected).toHaveLength(2)
    expect(yield* findInFolder("TODO", root)).toEqual(expected)
  })

  agrees("fold-tree", function* (root) {
    const library = (step, seed) =>
      Walk.foldTree(root, seed, (state, { depth, path, type }) =>
        depth === 0 ? Walk.Continue(state) : step(state, { path, status: Option.some({ type }) })
      )
    const pictures = yield* fold.foldTree(fold.atMostThreePictures, [], root)
    expect(pictures.map((path) => path.slice(-5))).toEqual(["3.jpg", "4.jpg", "1.JPG"])
    expect(pictures).toEqual(yield* library(fold.atMostThreePictures, []))
    expect(yield* fold.foldTree(fold.countDirectories, 0, root)).toBe(
      yield* library(fold.countDirectories, 0)
    )
    for (const order of [(infos) => infos, Arr.reverse])
      expect(paths(yield* fold.traverseDirs(order, root))).toEqual(
        paths(yield* Walk.traverseDirs(root, order))
      )
  })

  agrees("first-line", function* (root) {
    for (const path of Object.keys(texts).map((name) => `${root}/${name}`))
      expect(yield* firstLine(path)).toEqual(yield* FirstLine.firstLine(path))
    const errors = yield* Effect.forEach([firstLine, FirstLine.firstLine], (read) =>
      Effect.flip(read(`${root}/a/binary.py`))
    )
    expect(errors.map(({ _tag }) => _tag)).toEqual(["NotText", "BinaryFile"])
  })

  agrees("file-sizes", function* (root) {
    expect(yield* getFilesWithSizes(root)).toEqual(
      (yield* Sizes.fileSizes(root)).map(({ bytes, path }) => [path, BigInt(bytes)])
    )
  })

  agrees("parse-sources", function* (root) {
    const found = yield* Stream.runCollect(sources(root))
    expect(found).toEqual(paths((yield* walk(root)).filter(({ name }) => name === "Main.java")))
    const inputs = [Stream.encodeText(TextFile.stream(found[0])), chunks(1, found[0]), chunks(16, found[0])]
    expect(yield* Effect.forEach(inputs, (input) => parse(input))).toEqual([3, 3, 3])
  })

  agrees("split-stream", function* (root) {
    const [entries, out] = [yield* walk(root), yield* tree()]
    yield* split(root, `${out}/all`, `${out}/folders`)
    const lines = (name) => Stream.runCollect(TextFile.lines(`${out}/${name}`))
    expect(yield* lines("all")).toEqual(paths(entries))
    expect(yield* lines("folders")).toEqual(paths(entries.filter(Walk.isDirectory)))
  })
})

it.live("watch", () =>
  Effect.gen(function* () {
    const [ours, theirs] = [yield* Queue.unbounded(), []]
    const sources = ["a", "b"].map((root) => ({ root, extensions: ["csv"] }))
    const push = ({ bytes, path }) => Effect.sync(() => theirs.push([path, BigInt(bytes)]))
    yield* Watch.watch(sources, push, { once: true, settle: 0 })
    expect(theirs).toHaveLength(3)
    yield* Effect.forkChild(watch(["a", "b"], (delivery) => Queue.offer(ours, delivery)))
    expect((yield* Queue.takeN(ours, 3)).toSorted()).toEqual(theirs.toSorted())
  }).pipe(
    Effect.provide(
      MemoryFileSystem.layer({
        "a/1.csv": "1",
        "a/2.csv": "22",
        "a/0.txt": "",
        "b/0.csv/": "",
        "b/3.csv": ""
      })
    )
  )
)

it.live("clean", () =>
  Effect.gen(function* () {
    const names = `a/package.json a/node_modules/x/package.json a/node_modules/x/node_modules/y
      b/Cargo.toml b/target/CACHEDIR.TAG c/Cargo.toml c/target/mine d/CMakeLists.txt d/build/CMakeCache.txt
      e/package.json e/node_modules/fork/.git/ f/node_modules/x g/package.json`.split(/\s+/)
    const root = yield* tree(Object.fromEntries(names.map((name) => [name, ""])))
    const [verdicts, { entries, kept }] = [yield* clean.plan(root), yield* Clean.plan(root)]
    const those = (removable) =>
      verdicts.filter((it) => it.removable === removable).map(({ path, why }) => [path, why])
    expect([entries.length, kept.length]).toEqual([3, 2])
    expect(those(true)).toEqual(entries.map(({ kind, path }) => [path, kind]))
    expect(those(false)).toEqual(kept.map(({ path, reason }) => [path, reason]))
  }).pipe(Effect.provide(NodeServices.layer))
)

const denied = MemoryFileSystem.failing("PermissionDenied")
const withLocks = Effect.provide(
  MemoryFileSystem.layer({
    "t/a/locked/": denied,
    "t/a/z/x.py": "TODO",
    "t/b/": denied,
    "t/c.py": denied,
    "t/d.py": "TODO"
  })
)

it.effect.each(variants)("variant $n stops at the same locked folder as the library", ({ library, port }) =>
  Effect.gen(function* () {
    const error = yield* Effect.flip(port("t"))
    expect(error.reason.pathOrDescriptor).toBe((yield* Effect.flip(library("t"))).path)
  }).pipe(withLocks)
)

it.effect.each(variants)("the stepper's variant $n skips the same folders as the library", ({ library, n }) =>
  Effect.gen(function* () {
    const [counts, skipped] = yield* Skipped.run(library("t", { onError: Skipped.tell }))
    const port = skippingVariants[n]("t")
    expect(yield* port).toEqual(pairs(counts))
    expect((yield* printed(port)).lines).toEqual(skipped.map(({ message }) => `skipped ${message}`))
  }).pipe(withLocks)
)

it.effect("count-entries on a named directory reports where it stopped, and then counts the rest", () =>
  Effect.gen(function* () {
    expect((yield* printed(countEntries.reportOrSkip("t"))).lines).toEqual([
      "stopped at t/a/locked: permission denied",
      "skipped t/a/locked: permission denied",
      "skipped t/b: permission denied",
      '[("t",4),("t/a",2),("t/a/z",1)]'
    ])
  }).pipe(withLocks)
)

it.effect("find-in-folder says what it cannot read, and finds the rest", () =>
  Effect.gen(function* () {
    expect(yield* findInFolder("TODO", "t")).toEqual(["t/a/z/x.py", "t/d.py"])
    expect((yield* printed(findInFolder("TODO", "t"))).lines).toEqual(
      ["t/a/locked", "t/b", "t/c.py"].map((path) => `skipped ${path}: permission denied`)
    )
  }).pipe(withLocks)
)

it.effect("the layer that denies a folder denies it to the library too", () =>
  Effect.gen(function* () {
    const layer = Layer.provide(denying("b"), MemoryFileSystem.layer({ "t/ab/": "", "t/b/": "" }))
    const error = yield* Effect.flip(Effect.provide(walk("t"), layer))
    expect(error.message).toBe("t/b: permission denied")
  })
)

it.effect("long-lines keeps its log only if the error is handled inside the run", () =>
  Effect.gen(function* () {
    const [, events] = yield* Events.run(Effect.result(checkLongLines("gone")))
    expect(events).toEqual(["gone: reading"])
    const swapped = yield* Effect.result(Events.run(checkLongLines("gone")))
    expect(swapped.failure.reason._tag).toBe("NotFound")
  }).pipe(withLocks)
)
