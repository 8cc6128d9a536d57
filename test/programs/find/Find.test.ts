import { expect } from "@effect/vitest"
import { Effect, FileSystem, Stream } from "effect"
import { Find, Skipped } from "../../../src/index.ts"
import { png } from "../../support/texts.ts"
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
} from "../../support/trees.ts"

onEveryLayer((it) => {
  it.effect.each([
    ["a.c", "abc", {}, false],
    ["a.c", "A.C", { ignoreCase: true }, true],
    ["ÉTÉ", "e\u0301te\u0301", { ignoreCase: true }, true],
    ["e\u0301", "é", {}, true],
    ["cafe", "cafe\u0301", {}, false],
    ["a\nb", "a\r\nb", {}, true],
    ["", "a", {}, true],
    ["", "", {}, false],
    ["\uFEFF", "a\n\uFEFFb\n", {}, true],
    ["\uFEFF", "\uFEFFa\nb\n", {}, false],
    [/^b$/, "a\r\nb\r\n", {}, true],
    [/a\sb/, "a\nb", {}, false],
    [/^caf.$/, "cafe\u0301", {}, true],
    [new RegExp("e\u0301+"), "é", {}, true],
    [/TODO/, "todo", { ignoreCase: true }, true],
    [/^$/, "a\n\nb", {}, true],
    [/^$/, "a\n", {}, false],
    [/\büber/, "darüber", {}, true],
    [/^\w$/u, "ü", {}, false],
    [/über/, "darüber", { wholeWord: true }, false],
    [/a|ab/, "ab", { wholeWord: true }, true],
    [/[\p{L}--a]/v, "a üü", { wholeWord: true }, false],
    ["a\nb", "a\r\nb", { wholeWord: true }, true],
    ["a\n", "a", { wholeWord: true }, false],
    [/x/, "\0x\n", { text: true }, true]
  ])("findInFile %j in %j", ([text, file, options, found]) =>
    Effect.gen(function* () {
      expect(yield* Find.findInFile(`${yield* tree({ file })}/file`, text, options)).toBe(found)
    })
  )

  it.effect("filters by extension in any case, but always reads a file that is named", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "a.PY": "x", "b.py/c.xml": "x", "d.txt": "x", py: "x", "e.py": "" })
      const options = { extensions: ["py", ".XML"] }
      expect(yield* pathsOf(root, Find.findInFolder(root, "x", options))).toEqual(["a.PY", "b.py/c.xml"])
      expect(yield* pathsOf(root, Find.findInFolder(`${root}/d.txt`, "x", options))).toEqual(["d.txt"])
    })
  )

  it.effect("include selects files by name or path, with extensions too", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "a.test.ts": "x", "a.ts": "x", "src/b.test.js": "x", "src/c.ts": "x" })
      const found = (options) => pathsOf(root, Find.findInFolder(root, "x", options))
      expect(yield* found({ include: ["*.test.*"] })).toEqual(["a.test.ts", "src/b.test.js"])
      expect(yield* found({ include: ["src/**", "a.ts"], extensions: ["ts"] })).toEqual(["a.ts", "src/c.ts"])
    })
  )

  it.effect("a RegExp keeps no state between lines, and is left as it was", () =>
    Effect.gen(function* () {
      const root = yield* tree({ file: "ab\nab\nba" })
      for (const [pattern, lines] of [
        [/a/g, [1, 2, 3]],
        [/a/y, [1, 2]]
      ]) {
        const found = yield* Stream.runCollect(Find.matchingLines(root, pattern))
        expect([found.map(({ line }) => line), pattern.lastIndex]).toEqual([lines, 0])
      }
    })
  )

  it.effect("matchingLines numbers lines from 1", () =>
    Effect.gen(function* () {
      const root = yield* tree({ file: "x x\r\nno\rlast x" })
      expect(yield* Stream.runCollect(Find.matchingLines(root, "x"))).toEqual([
        { path: `${root}/file`, line: 1, text: "x x" },
        { path: `${root}/file`, line: 3, text: "last x" }
      ])
    })
  )

  it.effect("more matches than fit in one page all arrive, in order", () =>
    Effect.gen(function* () {
      const names = Array.from("abcdefghijklmnopqrstuvwxyz")
      const lines = (name) => (name === "b" ? 50_000 : 6000)
      const root = yield* tree({
        ...Object.fromEntries(names.map((name) => [name, "x\n".repeat(lines(name))])),
        "y-locked/": ""
      })
      const matches = Stream.catch(Find.matchingLines(root, "x"), ({ path }) => Stream.succeed(path))
      const paths = yield* locked("-locked")(pathsOf(root, matches))
      expect(paths.join("")).toBe(
        `${names
          .slice(0, -1)
          .map((name) => name.repeat(lines(name)))
          .join("")}y-locked`
      )
    })
  )

  it.effect("errors come in walk order, with and without onError", () =>
    Effect.gen(function* () {
      const fs = yield* FileSystem.FileSystem
      const root = yield* tree({
        a: "x",
        "b.png": png,
        "c-locked/f": "x",
        "d-locked": "x",
        e: link("gone"),
        f: "x",
        g: "x"
      })
      const failing = Stream.catch(Find.findInFolder(root, "x"), (error) =>
        Stream.succeed(`${error.path} ${error._tag}`)
      )
      expect(yield* pathsOf(root, failing)).toEqual(["a", "b.png BinaryFile"])

      const vanishing = patched((inner) => ({
        open: (path) =>
          Effect.andThen(
            path.endsWith("/f") ? fs.remove(path, { force: true }) : Effect.void,
            inner.open(path)
          )
      }))
      const going = Find.findInFolder(root, "x", { onError: Skipped.tell, followLinks: true })
      const [found, skipped] = yield* vanishing(Skipped.run(pathsOf(root, going)))
      expect(found).toEqual(["a", "g"])
      expect(relative(root, skipped)).toEqual(["b.png", "c-locked", "d-locked", "e", "f"])
      expect(skipped.map(({ _tag }) => _tag)).toEqual([
        "BinaryFile",
        "PermissionDenied",
        "PermissionDenied",
        "NotFound",
        "NotFound"
      ])
    }).pipe(locked("-locked"))
  )

  it.effect("a line on which a pattern runs out of stack fails only its own file", () =>
    Effect.gen(function* () {
      const root = yield* tree({ long: `\n${"ab".repeat(4e6)}c`, short: "abc" })
      const going = Find.findInFolder(root, /^(((a|b)))*c/, { onError: Skipped.tell })
      expect(yield* Skipped.run(pathsOf(root, going))).toMatchObject([
        ["short"],
        [{ _tag: "Unreadable", reason: "line 2 is too long for this pattern" }]
      ])
    })
  )

  it.effect("the first result of a big tree costs a few reads", () =>
    Effect.gen(function* () {
      const root = yield* tree(Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`${n}/file`, "x"])))
      const [, opened] = yield* spying("open")(Stream.runHead(Find.findInFolder(root, "x")))
      expect(opened.length).toBeLessThanOrEqual(4)
    })
  )

  it.effect.each([
    ["an ASCII text that is there", "noir", 0],
    ["an ASCII text that is not", "blanc", 0],
    ["an ASCII text that could be half of a character", "\\", 1],
    ["any other text, found", "café", 1],
    ["any other text, not found", "日本", 1]
  ])("a guessed encoding gives a notice only where it matters: %s", ([, text, notices]) =>
    Effect.gen(function* () {
      const root = yield* tree({ file: Buffer.from("caf\xe9 noir \x95\\", "latin1") })
      const [, log] = yield* withLog(Stream.runDrain(Find.findInFolder(root, text)))
      expect(log.length).toBe(notices)
    })
  )
})
