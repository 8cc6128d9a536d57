import { describe, expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { Clean, Skipped } from "../../../src/index.ts"
import { link, relative, withLog } from "../../support/trees.ts"
import { inMemory, named, node, under } from "./support.ts"

const files = {
  ...under("code/keep/app", node),
  ...under("code/other", node),
  "code/keep/app/node_modules/a/lib/fix.js": "",
  "code/keep/app/node_modules/b": link("a"),
  "code/.hidden/deep/file": "",
  "code/way": link("keep")
}

const planned = (roots, options, tree = files) =>
  Clean.planAll(
    roots.map((root) => `/r/${root}`),
    options
  ).pipe(
    withLog,
    Effect.map(([{ entries, unmatched }]) => ({ going: relative("/r", entries), unmatched })),
    inMemory(tree)
  )

const other = "code/other/node_modules"

describe("an exclude protects", () => {
  it.effect.each([
    "keep",
    "/keep",
    "/r/code/keep",
    "way/app",
    "keep/app/package.json",
    "fix.js",
    "/r/code/keep/app/node_modules/a/lib/fix.js",
    "keep/app/node_modules/b/lib"
  ])("as %s", (pattern) =>
    Effect.map(planned(["code"], { exclude: [pattern] }), (it) => expect(it).toEqual({ going: [other] }))
  )

  it.effect.each(["app", "keep", "code", "/r/code", "/r/code/keep/app/", "/r/code/way"])(
    "a root that is or lies in %s",
    (pattern) =>
      Effect.map(planned(["code/keep/app"], { exclude: [pattern] }), (it) =>
        expect(it).toEqual({ going: [] })
      )
  )

  it.effect.each([
    [["code", "code/keep/app"], "/keep"],
    [["code/keep/app", "code"], "keep/app/node_modules"],
    [["code", "code/keep/app"], "/node_modules"],
    [["code", "code/way/app"], "keep/*/node_modules/a"]
  ])("under all of %s, as %s", ([roots, pattern]) =>
    Effect.map(planned(roots, { exclude: [pattern] }), (it) => expect(it).toEqual({ going: [other] }))
  )

  it.effect.each([
    ["one of two markers", "build.gradle settings.gradle .gradle/x", "build.gradle"],
    ["the marker of one of two rules", "pom.xml Cargo.toml target/CACHEDIR.TAG", "pom.xml"],
    ["a marker in a folder", "ProjectSettings/ProjectVersion.txt Library/ArtifactDB", "ProjectVersion.txt"],
    ["the folder of a marker", "ProjectSettings/ProjectVersion.txt Library/ArtifactDB", "ProjectSettings"],
    ["the parent of a rule's folder", "a.tf .terraform/providers/x", ".terraform"],
    ["the file that marks an environment", "e/pyvenv.cfg e/package.json e/node_modules/x", "*.cfg"],
    ["a leftover by its old name", "package.json .treetell-deleting-07-node_modules/a/x", "node_modules/a"]
  ])("by naming %s", ([, tree, pattern]) =>
    Effect.gen(function* () {
      expect(yield* planned(["p"], { exclude: [pattern] }, under("p", named(tree)))).toEqual({ going: [] })
    })
  )
})

it.effect("an exclude in another tool's syntax is honoured, or else refused", () =>
  Effect.gen(function* () {
    expect(yield* planned(["code"], { exclude: ["@(keep|nothing)"] })).toEqual({ going: [other] })
    expect((yield* Effect.flip(planned(["code"], { exclude: ["!other"] }))).message).toContain(
      "is a negation"
    )
  })
)

it.effect("an excluded root is a notice", () =>
  Effect.gen(function* () {
    const [, log] = yield* withLog(Clean.plan("/r/code/keep", { exclude: ["keep"] }))
    expect(log).toEqual(["/r/code/keep: not searched, as it or a folder above it is excluded"])
  }).pipe(inMemory(files))
)

it.effect("only the excludes that match nothing at any depth, under any root, are named", () =>
  Effect.gen(function* () {
    const exclude = ["kepe", "keep", "fix.js", "deep", "*.nope"]
    expect((yield* planned(["code"], { exclude, maxDepth: 1 })).unmatched).toEqual(["kepe", "*.nope"])
    expect((yield* planned(["code/other", "code/keep"], { exclude: ["app", "deep"] })).unmatched).toEqual([
      "deep"
    ])
  })
)

it.effect("overlapping roots list a folder once, and none inside another", () =>
  Effect.gen(function* () {
    const tree = { ...under("p", node), ...under("p/node_modules/a", node), l: link("p") }
    expect(yield* planned(["p/node_modules/a", "p", "l", "p/"], {}, tree)).toEqual({
      going: ["p/node_modules"]
    })
  })
)

it.effect("a bad root among several goes to onError", () =>
  Effect.gen(function* () {
    const [plan, errors] = yield* Skipped.run(
      Clean.planAll(["/r/no", "/r/code/other"], { onError: Skipped.tell })
    )
    expect([relative("/r", plan.entries), errors]).toMatchObject([[other], [{ _tag: "NotFound" }]])
  }).pipe(inMemory(files))
)

it.effect("prune gets depths from the root, also inside a build folder", () =>
  Effect.gen(function* () {
    const prune = ({ depth, name }) => name === "fix.js" && depth === 6
    expect(yield* planned(["code"], { prune })).toEqual({ going: [other] })
  })
)
