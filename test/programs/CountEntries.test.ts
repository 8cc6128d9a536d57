import { expect, layer } from "@effect/vitest"
import { Effect, Stream } from "effect"
import { CountEntries, Skipped, Walk } from "../../src/index.ts"
import { TunedFileSystem } from "../../src/node/index.ts"
import { awkwardNames, oneOf, seeded, trees } from "../support/arbitraries.ts"
import { byBytes, link, locked, onEveryLayer, pathsOf, tree } from "../support/trees.ts"

const { countEntries0, countEntries1, countEntries2, countEntries3, Counts } = CountEntries
const streamed = (root, options?) => Stream.runCollect(CountEntries.stream(root, options))
const variants = [countEntries0, countEntries1, countEntries2, countEntries3, streamed]

/** Every path in walk order, with a count for each folder, worked out from the description alone. */
const model = (files, prefix = "") => {
  const below = Object.keys(files).filter((key) => key.startsWith(prefix) && key !== prefix)
  const names = [...new Set(below.map((key) => key.slice(prefix.length).split("/")[0]))].sort(byBytes)
  return [
    { path: prefix.slice(0, -1), entries: names.length, depth: prefix.split("/").length - 1 },
    ...names.flatMap((name) =>
      prefix + name in files
        ? [{ path: prefix + name, depth: prefix.split("/").length }]
        : model(files, `${prefix}${name}/`)
    )
  ]
}

onEveryLayer((it) => {
  it.effect.prop(
    "the variants and the walker agree with a plain model",
    [trees(awkwardNames, [null, "text", link(".."), link("gone")]), oneOf(undefined, undefined, 0, 1, 2)],
    ([files, maxDepth]) =>
      Effect.scoped(
        Effect.gen(function* () {
          const root = yield* tree(files)
          const expected = model(files).filter(({ depth }) => depth <= (maxDepth ?? Infinity))
          const counts = expected.flatMap(({ entries, path }) =>
            entries === undefined ? [] : { path: path ? `${root}/${path}` : root, entries }
          )
          for (const variant of variants) expect(yield* variant(root, { maxDepth })).toEqual(counts)
          expect(yield* pathsOf(root, Walk.entries(root, { maxDepth }))).toEqual(
            expected.map(({ path }) => path || ".")
          )
        })
      ),
    seeded(40)
  )

  it.effect("a bad root fails, with or without onError", () =>
    Effect.gen(function* () {
      const root = yield* tree({ file: "", "locked/": "" })
      for (const variant of variants) {
        for (const [name, _tag] of [
          ["gone", "NotFound"],
          ["file", "NotADirectory"],
          ["locked", "PermissionDenied"]
        ]) {
          const path = `${root}/${name}`
          expect(yield* Effect.flip(Skipped.run(variant(path, { onError: Skipped.tell })))).toMatchObject({
            _tag,
            path
          })
        }
      }
    }).pipe(locked("/locked"))
  )

  it.effect("a locked folder gets no count, and is told to Skipped", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "a/locked/x": "", "b/y": "" })
      const denied = { _tag: "PermissionDenied", path: `${root}/a/locked` }
      for (const variant of variants) {
        expect(yield* Effect.flip(variant(root))).toMatchObject(denied)
        expect(yield* Skipped.run(variant(root, { onError: Skipped.tell }))).toMatchObject([
          [
            { path: root, entries: 2 },
            { path: `${root}/a`, entries: 1 },
            { path: `${root}/b`, entries: 1 }
          ],
          [denied]
        ])
      }
    }).pipe(locked("/locked"))
  )

  it.effect("countDir tells once, and countEntries leaves its log to the caller", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "a/x": "", b: "" })
      expect(yield* Counts.exec(CountEntries.countDir(root))).toEqual([{ path: root, entries: 2 }])
      expect(yield* pathsOf(root, Counts.stream(CountEntries.countEntries(root)))).toEqual([".", "a"])
    })
  )
})

// This layer's calls are synchronous, so the stack is never unwound by waiting for the disk.
layer(TunedFileSystem.layer)((it) => {
  it.effect("1,500 levels overflow no stack", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ["d/".repeat(1500)]: "" })
      for (const variant of variants) expect((yield* variant(root)).length).toBe(1501)
      expect(yield* Walk.foldTree(root, 0, (n) => Walk.Continue(n + 1))).toBe(1501)
      expect((yield* Walk.traverseDirs(root, (infos) => infos)).length).toBe(1501)
    })
  )
})
