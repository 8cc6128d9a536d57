import { expect } from "@effect/vitest"
import { Effect } from "effect"
import { Sizes, Skipped } from "../../src/index.ts"
import { link, onEveryLayer, patched, refusal, relative, tree } from "../support/trees.ts"

const files = { "a/big": "12345", "a/tie": "1", "a.tie": "1", empty: "", link: link("a/big") }

onEveryLayer((it) => {
  it.effect("sorts files by size, then by path", () =>
    Effect.gen(function* () {
      const root = yield* tree(files)
      const sizes = yield* Sizes.fileSizes(root)
      expect(relative(root, sizes)).toEqual(["empty", "a.tie", "a/tie", "a/big"])
      expect(sizes.map(({ bytes }) => bytes)).toEqual([0, 1, 1, 5])
      expect((yield* Sizes.fileSizes(root, { followLinks: true })).at(-1)).toEqual({
        path: `${root}/link`,
        bytes: 5
      })
      expect(yield* Sizes.fileSizes(`${root}/link`)).toEqual([{ path: `${root}/link`, bytes: 5 }])
    })
  )

  it.effect("a file that vanishes fails the program, or is skipped", () =>
    Effect.gen(function* () {
      const root = yield* tree(files)
      const gone = { _tag: "NotFound", path: `${root}/empty` }
      expect(yield* Effect.flip(Sizes.fileSizes(root))).toMatchObject(gone)
      expect(yield* Skipped.run(Sizes.fileSizes(root, { onError: Skipped.tell }))).toMatchObject([
        { length: 3 },
        [gone]
      ])
    }).pipe(
      patched((fs) => ({ stat: (path) => (path.endsWith("/empty") ? refusal("NotFound") : fs.stat(path)) }))
    )
  )
})
