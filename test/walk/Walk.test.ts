import { expect } from "@effect/vitest"
import { Array as Arr, Effect, FileSystem, Option, Stream } from "effect"
import { Skipped, Walk } from "../../src/index.ts"
import {
  link,
  locked,
  onEveryLayer,
  patched,
  pathsOf,
  refusal,
  relative,
  spying,
  tree
} from "../support/trees.ts"

const example = { "a/1": "", "a/deep/2": "", "b/3": "four", c: "" }
const all = [".", "a", "a/1", "a/deep", "a/deep/2", "b", "b/3", "c"]

onEveryLayer((it) => {
  /** Defines a test: a walk of `files` with `options` finds the `expected` paths, relative to the root. */
  const walks = (name, files, options, expected) =>
    it.effect(name, () =>
      Effect.gen(function* () {
        const root = yield* tree(files)
        expect(yield* pathsOf(root, Walk.entries(root, options))).toEqual(expected)
      })
    )

  walks("parents come before children", example, {}, all)
  walks("maxDepth 0 is the root", example, { maxDepth: 0 }, ["."])
  walks("maxDepth 1 is its entries", example, { maxDepth: 1 }, [".", "a", "b", "c"])
  walks("prune leaves out a subtree", example, { prune: ({ name }) => name === "a" }, [".", "b", "b/3", "c"])
  walks("exclude takes names at any depth", example, { exclude: ["[12]", "b"] }, [".", "a", "a/deep", "c"])
  walks("exclude takes paths from the root", example, { exclude: ["./a/d*", "deep/2", "**/3"] }, [
    ".",
    "a",
    "a/1",
    "b",
    "c"
  ])
  walks("exclude with a last slash takes folders", example, { exclude: ["*/"] }, [".", "c"])
  walks("a link is not followed", { "d/f": "", l: link("d") }, {}, [".", "d", "d/f", "l"])
  walks("followLinks follows it", { "d/f": "", l: link("d") }, { followLinks: true }, [
    ".",
    "d",
    "d/f",
    "l",
    "l/f"
  ])
  walks("a dangling link is an entry", { l: link("gone") }, { followLinks: true }, [".", "l"])
  walks("an excluded looping link is no error", { l: link("l") }, { followLinks: true, exclude: ["l"] }, [
    "."
  ])

  it.effect("paths begin with the root as typed", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "x/f": "" })
      for (const [typed, file] of [
        ["x/", "x/f"],
        ["./x", "./x/f"],
        ["x/../x", "x/../x/f"]
      ]) {
        expect(yield* pathsOf(root, Walk.entries(`${root}/${typed}`))).toEqual([typed, file])
      }
    })
  )

  it.effect("a root may be a file or a link, but not missing or dangling", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "d/f": "", l: link("d"), dangling: link("gone") })
      expect(yield* pathsOf(root, Walk.entries(`${root}/d/f`))).toEqual(["d/f"])
      expect(yield* pathsOf(root, Walk.entries(`${root}/l`))).toEqual(["l", "l/f"])
      for (const path of [`${root}/gone`, `${root}/dangling`]) {
        const walk = Skipped.run(Stream.runDrain(Walk.entries(path, { onError: Skipped.tell })))
        expect(yield* Effect.flip(walk)).toMatchObject({ _tag: "NotFound", path })
      }
    })
  )

  it.effect("a loop is reported once, with its ancestor", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "a/up": link(".."), self: link("self") })
      const [paths, skipped] = yield* Skipped.run(
        pathsOf(root, Walk.entries(root, { followLinks: true, onError: Skipped.tell }))
      )
      expect(paths).toEqual([".", "a", "a/up", "self"])
      expect(skipped.map(({ message }) => message)).toEqual([
        `${root}/self: symbolic link loop`,
        `${root}/a/up: symbolic link loop back to ${root}`
      ])
    })
  )

  it.effect("loops are found on a layer without inode numbers", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "a/up": link("..") })
      const noInodes = patched((fs) => ({
        stat: (path) => Effect.map(fs.stat(path), (info) => ({ ...info, ino: Option.none() }))
      }))
      const error = yield* Effect.flip(noInodes(Stream.runDrain(Walk.entries(root, { followLinks: true }))))
      expect(error).toMatchObject({ _tag: "SymlinkLoop", path: `${root}/a/up` })
    })
  )

  it.effect("a locked folder fails the walk, or is skipped", () =>
    Effect.gen(function* () {
      const root = yield* tree(example)
      const denied = { _tag: "PermissionDenied", path: `${root}/a` }
      expect(yield* Effect.flip(Stream.runDrain(Walk.entries(root)))).toMatchObject(denied)
      const walk = pathsOf(root, Walk.entries(root, { onError: Skipped.tell }))
      expect(yield* Skipped.run(walk)).toMatchObject([[".", "a", "b", "b/3", "c"], [denied]])
    }).pipe(locked("/a"))
  )

  it.effect("a folder that vanishes mid-walk is NotFound", () =>
    Effect.gen(function* () {
      const fs = yield* FileSystem.FileSystem
      const root = yield* tree(example)
      const walk = Stream.tap(Walk.entries(root, { onError: Skipped.tell }), ({ name }) =>
        name === "1" ? fs.remove(`${root}/b`, { recursive: true }) : Effect.void
      )
      const [paths, skipped] = yield* Skipped.run(pathsOf(root, walk))
      expect(paths).toEqual(all.filter((path) => path !== "b/3"))
      expect(skipped).toMatchObject([{ _tag: "NotFound", path: `${root}/b` }])
    })
  )

  it.effect("any other failure is Unreadable, with its cause", () =>
    Effect.gen(function* () {
      const root = yield* tree()
      const broken = patched(() => ({
        readDirectoryEntries: () => refusal("Unknown", "EIO: i/o error, scandir")
      }))
      const error = yield* Effect.flip(broken(Walk.open(root)))
      expect(error).toMatchObject({
        _tag: "Unreadable",
        message: `${root}: i/o error`,
        cause: { _tag: "PlatformError" }
      })
    })
  )

  it.effect("sameFileSystem lists a mount point and does not enter it", () =>
    Effect.gen(function* () {
      const root = yield* tree(example)
      const mounted = patched((fs) => ({
        stat: (path) =>
          Effect.map(fs.stat(path), (info) => (path.endsWith("/a") ? { ...info, dev: -1n } : info))
      }))
      expect(yield* mounted(pathsOf(root, Walk.entries(root, { sameFileSystem: true })))).toEqual([
        ".",
        "a",
        "b",
        "b/3",
        "c"
      ])
    })
  )

  it.effect("reads a directory only when it is pulled, and stats only the root", () =>
    Effect.gen(function* () {
      const root = yield* tree(example)
      const reads = (stream) =>
        Effect.map(spying("readDirectoryEntries")(Stream.runDrain(stream)), ([, calls]) =>
          relative(root, calls)
        )
      expect(yield* reads(Stream.take(Walk.entries(root), 2))).toEqual(["."])
      expect(yield* reads(Stream.take(Walk.directories(root), 1))).toEqual(["."])
      expect(yield* reads(Walk.entries(root, { maxDepth: 1 }))).toEqual(["."])
      expect((yield* spying("stat")(Stream.runDrain(Walk.entries(root))))[1]).toEqual([root])
    })
  )

  it.effect("foldTree obeys Skip and Done, and reads nothing past them", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ...example, "d/4": "" })
      const step = (seen, { name, path }) =>
        (name === "a" ? Walk.Skip : name === "3" ? Walk.Done : Walk.Continue)([...seen, path])
      const [seen, reads] = yield* spying("readDirectoryEntries")(Walk.foldTree(root, [], step))
      expect(relative(root, seen)).toEqual([".", "a", "b", "b/3"])
      expect(relative(root, reads)).toEqual([".", "b"])
    })
  )

  it.effect("a step of foldTree may be an effect", () =>
    Effect.gen(function* () {
      const root = yield* tree(example)
      const add = (total, entry) =>
        Effect.map(Walk.getInfo(entry), ({ bytes, type }) =>
          Walk.Continue(total + (type === "File" ? Option.getOrThrow(bytes) : 0))
        )
      expect(yield* Walk.foldTree(root, 0, add)).toBe(4)
    })
  )

  it.effect("traverseDirs follows the caller's order", () =>
    Effect.gen(function* () {
      const root = yield* tree(example)
      const traverse = (order, options?) =>
        Effect.map(Walk.traverseDirs(root, order, options), (infos) => relative(root, infos))
      expect(yield* traverse((infos) => infos)).toEqual(all)
      expect(yield* traverse(Arr.reverse)).toEqual(all.toReversed())
      expect(yield* traverse(Arr.filter(({ name }) => name !== "a"))).toEqual([".", "b", "b/3", "c"])
      expect(yield* traverse(Arr.reverse, { maxDepth: 1 })).toEqual(["c", "b", "a", "."])
    })
  )

  it.effect("getInfo gives None for what it cannot find out", () =>
    Effect.gen(function* () {
      const info = yield* Walk.getInfo({
        path: `${yield* tree()}/gone`,
        name: "gone",
        type: "File",
        depth: 0
      })
      expect([info.bytes, info.permissions, info.modified]).toEqual([
        Option.none(),
        Option.none(),
        Option.none()
      ])
    })
  )
})
