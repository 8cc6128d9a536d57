/** `realPath` resolves a link before the `..` that follows it, as `open` and `stat` do. */
import { expect } from "@effect/vitest"
import { Effect, FileSystem } from "effect"
import { realPath } from "../../src/disk/realPath.ts"
import { link, onEveryLayer, tree } from "../support/trees.ts"

onEveryLayer((it) => {
  it.effect("names the file that other calls reach", () =>
    Effect.gen(function* () {
      const fs = yield* FileSystem.FileSystem
      const root = yield* Effect.flatMap(
        tree({ "far/in/": "", "far/f": "", "far/g": "", f: "", l: link("far/in"), m: link("l/../f") }),
        fs.realPath
      )
      const answer = (path) =>
        Effect.match(realPath(fs, `${root}/${path}`), {
          onSuccess: (real) => real.slice(root.length),
          onFailure: ({ reason }) => reason._tag
        })
      const expected = {
        l: "/far/in",
        "l/..": "/far",
        "l/../.": "/far",
        "l/../f": "/far/f",
        "l/../g": "/far/g",
        "l/../../l/": "/far/in",
        m: "/far/f",
        "missing/../f": "NotFound",
        "f/": "BadResource"
      }
      for (const [path, real] of Object.entries(expected))
        expect([path, yield* answer(path)]).toEqual([path, real])
    })
  )
})
