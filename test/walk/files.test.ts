import { expect } from "@effect/vitest"
import { Effect, Stream } from "effect"
import { CountEntries, Find, Sizes, Skipped, Walk } from "../../src/index.ts"
import {
  link,
  locked,
  onEveryLayer,
  patched,
  pathsOf,
  relative,
  spying,
  tree,
  withLog
} from "../support/trees.ts"

const example = {
  "a/1.json": "",
  "a/deep/2.txt": "",
  "b/": "",
  "c.JSON": "",
  gone: link("nothing"),
  to: link("a")
}

onEveryLayer((it) => {
  it.effect("files gives the regular files, with their paths from the root", () =>
    Effect.gen(function* () {
      const root = yield* tree(example)
      const files = (from, options?) =>
        Effect.map(Stream.runCollect(Walk.files(from, options)), (all) => all.map((it) => it.relativePath))
      expect((yield* Stream.runCollect(Walk.files(root)))[0]).toEqual({
        path: `${root}/a/1.json`,
        name: "1.json",
        type: "File",
        depth: 2,
        relativePath: "a/1.json"
      })
      expect(yield* files(`${root}/`)).toEqual(["a/1.json", "a/deep/2.txt", "c.JSON"])
      expect(yield* files(root, { extensions: ["json"] })).toEqual(["a/1.json", "c.JSON"])
      expect(yield* files(root, { include: ["a/**/*.txt", "c.*"] })).toEqual(["a/deep/2.txt", "c.JSON"])
      expect(yield* files(root, { maxDepth: 1 })).toEqual(["c.JSON"])
      expect(yield* files(`${root}/c.JSON`, { extensions: ["txt"] })).toEqual(["c.JSON"])
    })
  )

  it.effect("files is lazy, and reports errors in walk order", () =>
    Effect.gen(function* () {
      const root = yield* tree(example)
      const [, reads] = yield* spying("readDirectoryEntries")(Stream.runHead(Walk.files(root)))
      expect(relative(root, reads)).toEqual([".", "a"])
      const failing = Stream.catch(Walk.files(root), Stream.succeed)
      expect(yield* locked("/deep")(pathsOf(root, failing))).toEqual(["a/1.json", "a/deep"])
      const [found, skipped] = yield* Skipped.run(
        pathsOf(root, Walk.files(root, { followLinks: true, onError: Skipped.tell }))
      )
      expect([found.at(-1), relative(root, skipped)]).toEqual(["to/deep/2.txt", ["gone"]])
    })
  )

  it.effect("an entry that a layer lists as Unknown is looked up", () =>
    Effect.gen(function* () {
      const root = yield* tree(example)
      const untyped = patched((fs) => ({
        readDirectoryEntries: (path) =>
          Effect.map(fs.readDirectory(path), (names) => names.map((name) => ({ name, type: "Unknown" })))
      }))
      for (const options of [{}, { followLinks: true }, { exclude: ["deep/"] }, { gitignore: true }]) {
        const entries = Stream.runCollect(Walk.entries(root, options))
        expect(yield* untyped(entries)).toEqual(yield* entries)
      }
    })
  )

  /** One run of each program that walks a tree. */
  const programs = (root, options) => [
    Stream.runDrain(Walk.entries(root, options)),
    Stream.runDrain(Walk.files(root, options)),
    Stream.runDrain(CountEntries.stream(root, options)),
    CountEntries.countEntries2(root, options),
    Walk.foldTree(root, 0, Walk.Continue, options),
    Walk.traverseDirs(root, (infos) => infos, options),
    Stream.runDrain(Find.findInFolder(root, "x", options)),
    Sizes.fileSizes(root, options)
  ]

  it.effect.each([NaN, -1, 1.5])("maxDepth %d is refused everywhere", (maxDepth) =>
    Effect.gen(function* () {
      const root = yield* tree(example)
      for (const program of [Walk.open(root, { maxDepth }), ...programs(root, { maxDepth })])
        expect((yield* Effect.flip(program)).message).toContain("maxDepth must be a whole number")
    })
  )

  it.effect("one warning is logged if the filters leave out everything, and none for an empty root", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ...example, ".git/": "", ".gitignore": "/a\n" })
      const notices = (all) =>
        Effect.forEach(all, (program) => Effect.map(withLog(program), ([, log]) => log))
      const once = Array(8).fill([`${root}/a: the filters leave out everything in it`])
      expect(yield* notices(programs(`${root}/a`, { exclude: ["*"] }))).toEqual(once)
      expect(yield* notices(programs(`${root}/a`, { gitignore: true }))).toEqual(once)
      expect((yield* notices(programs(`${root}/a`, { exclude: ["deep"] }))).flat()).toEqual([])
      expect((yield* notices(programs(`${root}/b`, { exclude: ["*"] }))).flat()).toEqual([])
    })
  )
})
