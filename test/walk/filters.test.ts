import { describe, expect, it } from "@effect/vitest"
import { Arbitrary, Effect, FileSystem, Glob, Stream } from "effect"
import * as MemoryFileSystem from "../../src/disk/MemoryFileSystem.ts"
import * as Filters from "../../src/walk/filters.ts"
import * as Walk from "../../src/walk/Walk.ts"
import { oneOf, seeded } from "../support/arbitraries.ts"
import { caseless, inFolder, loadedOnWindows, onDrives, withEnv } from "../support/systems.ts"
import { link, onEveryLayer, patched, tree } from "../support/trees.ts"

const NFC = "café"
const NFD = NFC.normalize("NFD")

/** A tree with an empty file at each path, or an empty folder if the path ends in a slash. */
const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, ""]))
const inMemory = (files) => Effect.provide(MemoryFileSystem.layer(files))

const filesOf = (root, options, { entries } = Walk) =>
  Effect.map(Stream.runCollect(entries(root, options)), (all) => all.filter(({ type }) => type === "File"))

/** The names of the files that `exclude` does not remove, joined by spaces. `walk` replaces the module `Walk`. */
const namesLeft = (root, exclude, walk?) =>
  Effect.map(filesOf(root, { exclude }, walk), (files) => files.map(({ name }) => name).join(" "))

/** The names of the files that `selection` selects, joined by spaces. The Windows test passes its own modules. */
const namesTaken = Effect.fnUntraced(function* (root, selection, { selectedBy } = Filters, walk?) {
  const taken = (yield* filesOf(root, {}, walk)).filter(yield* selectedBy(root, selection))
  return taken.map(({ name }) => name).join(" ")
})

const home = {
  ...empty("code/a/keep/nested", "code/keep/kept", "code/other/free", "elsewhere/"),
  "code/other/near": link("../keep"),
  "code/up": link(".."),
  alias: link("code"),
  shortcut: link("code/keep"),
  "elsewhere/door": link("../code")
}

onEveryLayer((it) => {
  /** Runs `test` in a home folder. Its argument `at` replaces `$` with that folder's path. */
  const atHome = (test) =>
    Effect.flatMap(tree(home), (top) =>
      test((path) => path.replace("$", top), top).pipe(inFolder(top), withEnv({ HOME: top }))
    )

  it.effect("each spelling of a folder leaves it out, under each spelling of the root", () =>
    atHome(
      Effect.fnUntraced(function* (at) {
        const spellings = `$/code/keep $/code/keep/ $//code/./keep/. $/code/keep/** $/alias/keep $/shortcut $/c*/keep
          /keep /keep/ ./keep keep/. keep/** .//keep code/keep ./code/keep code/a/../keep code/none/../keep
          ../code/keep alias/keep shortcut shortcut/ other/near ~/code/keep ~/alias/k* elsewhere/door/keep`
        for (const root of ["code", "./code/", "$/code", "alias", "elsewhere/../code"]) {
          for (const pattern of spellings.split(/\s+/)) {
            expect(yield* namesLeft(at(root), [at(pattern)]), `${root} ${pattern}`).toBe("nested free")
          }
        }
      })
    )
  )

  it.effect("a path may begin with the root's own name, unless that is in the root too", () =>
    Effect.gen(function* () {
      expect(yield* namesLeft("/p/code", ["code/keep"])).toBe("free")
      expect(yield* namesLeft("/p/code", ["code/**"])).toBe("free kept")
      expect(yield* namesLeft("/p/app", ["app/keep"])).toBe("outer")
    }).pipe(inMemory(empty("p/code/keep/kept", "p/code/free", "p/app/app/keep/inner", "p/app/keep/outer")))
  )

  it.effect("a path is read from a working directory inside the root", () =>
    atHome(
      Effect.fnUntraced(function* (at) {
        const from = (pattern) => namesLeft("..", [pattern]).pipe(inFolder(at("$/code/a")))
        expect(yield* from(".")).toBe("kept free")
        expect(yield* from("../keep")).toBe("nested free")
        expect(yield* from("./keep")).toBe("free")
      })
    )
  )

  it.effect("an exclude that names the root, or a folder above it, leaves out everything", () =>
    atHome(
      Effect.fnUntraced(function* (at) {
        const cases = {
          "code/keep": "keep keep/ k* **/keep code code/keep code/keep/** $/code $/* alias shortcut . .. / ~",
          "$/code/keep": "keep code code/* $/alias/keep",
          "elsewhere/door": "elsewhere $/elsewhere code"
        }
        for (const [root, patterns] of Object.entries(cases)) {
          for (const pattern of patterns.split(" ")) {
            const matches = yield* Filters.excludedBy(at(root), [at(pattern)], { matchAncestors: true })
            expect(matches({ path: at(root), name: "", type: "Directory", depth: 0 }), pattern).toBe(true)
            // A bare name of a folder further up protects from deletion, but does not stop a walk.
            const isWalked =
              pattern === "elsewhere" || (root !== "elsewhere/door" && /^(code|alias)$/.test(pattern))
            expect((yield* namesLeft(at(root), [at(pattern)])) !== "", `${root} ${pattern}`).toBe(isWalked)
          }
        }
      })
    )
  )

  it.effect("an exclude that matches nothing in the root leaves out nothing", () =>
    atHome(
      Effect.fnUntraced(function* (at) {
        for (const pattern of ["", "KEEP", "kee", "kept/", "up", "code/up", "near", "elsewhere", ".*"]) {
          expect(yield* namesLeft("code", [pattern]), pattern).toBe("nested kept free")
        }
        expect(yield* namesLeft(".", ["code"]).pipe(inFolder(at("$/code")))).toBe("nested kept free")
        expect(yield* namesLeft(at("$/code/keep"), ["code"]).pipe(inFolder("/"))).toBe("kept")
        expect(yield* namesLeft("code/keep", ["*/"])).toBe("kept")
      })
    )
  )
})

describe("exclude, whatever characters a name has", () => {
  // Each case is a folder's name as it is stored and as it is typed. For these names the two are the same.
  const same = ["[id]", "[...slug]", "{a,b}", "a*b", "a?", "a\\b", "a\\", "!a", "~", "a:", "x\ny", "\uDCE9"]

  it.effect.each([
    ...same.map((name) => [name, name]),
    [NFC, NFD],
    [NFD, NFC],
    ["한글".normalize("NFD"), "한글"],
    ["a\uDCE9\uDC80b", "a\uFFFDb"]
  ])("%j as %j", ([stored, typed]) =>
    Effect.gen(function* () {
      for (const form of ["@", "@/", "/@", "r/@", "/w/r/@", "@/**", "**/@", "@/x.tmp", "@/*.tmp", "/w/*/@"]) {
        expect(yield* namesLeft("r", [form.replace("@", typed)]), form).toBe("free")
      }
      expect(yield* namesLeft(`/${stored}/r`, [`/${typed}/r/x.tmp`])).toBe("free")
    }).pipe(
      inFolder("/w"),
      inMemory(empty(`/w/r/${stored}/x.tmp`, "/w/r/free", `/${stored}/r/x.tmp`, `/${stored}/r/free`))
    )
  )

  it.effect("literal brackets and glob syntax can be mixed in one pattern", () =>
    Effect.gen(function* () {
      expect(yield* namesLeft("/r", ["**/[id]/*.{a,b}"])).toBe("x.c")
    }).pipe(inMemory(empty("/r/[id]/x.a", "/r/[id]/x.c")))
  )
})

describe("letter case", () => {
  const files = inMemory(empty("/w/r/Keep/kept", "/w/r/ÉTÉ/summer", "/w/r/free", "/w/1/2/"))

  it.effect("is ignored where the disk ignores it", () =>
    Effect.gen(function* () {
      for (const pattern of ["keep", "K?EP/", "/W/R/KEEP", "/kEEP"]) {
        expect(yield* namesLeft("/w/r", [pattern, "été"]), pattern).toBe("free")
      }
      expect(yield* namesTaken("/w/r", { include: ["FREE"] })).toBe("free")
      const later = { path: "/w/1/2/Keep", name: "Keep", type: "File", depth: 1 }
      expect(
        (yield* Filters.excludedBy("/w/1/2", ["keep"], { matchAncestors: true }))(later),
        "in a root that is still empty"
      ).toBe(true)
    }).pipe(caseless, files)
  )

  it.effect("is still ignored if a file is removed during the probe", () =>
    Effect.gen(function* () {
      expect(yield* namesLeft("/w/r", ["keep"])).toBe("free summer")
    }).pipe(
      patched((fs) => ({
        readDirectory: (path) => Effect.map(fs.readDirectory(path), (names) => ["gone", ...names])
      })),
      caseless,
      files
    )
  )

  it.effect("is ignored on a mounted case-insensitive disk whose top names are all digits", () =>
    Effect.gen(function* () {
      expect(yield* namesLeft("/usb", ["keep"])).toBe("")
    }).pipe(
      patched((fs) => ({ lstat: (path) => fs.lstat(path.replace(/(?<=^\/usb\/.*)keep/, "Keep")) })),
      inMemory(empty("/usb/2024/01/Keep"))
    )
  )

  it.effect("matters where two names differ only in case", () =>
    Effect.gen(function* () {
      expect(yield* namesLeft("/r", ["a"])).toBe("A")
    }).pipe(inMemory(empty("/r/a", "/r/A")))
  )
})

describe("an include has one interpretation", () => {
  const files = {
    ...empty("/w/in/a.csv", "/w/in/in/b.csv", "/w/in/sub/c.csv", "/w/in/[i]", "/w/in/i", `/w/in/${NFD}`),
    "/w/in/latest": link("a.csv"),
    "/w/in/view": link("sub"),
    "/w/alias": link("in")
  }

  it.effect.each([
    ["*.csv", "a.csv b.csv c.csv"],
    ["sub/*", "c.csv"],
    ["sub/**", "c.csv"],
    ["in/*.csv", "a.csv"],
    ["/in/*.csv", "b.csv"],
    ["./a.csv", "a.csv"],
    ["/*.csv", "a.csv"],
    ["/w/alias/sub//c.csv", "c.csv"],
    ["/w/*/a.csv", "a.csv"],
    ["~/in/a.csv", "a.csv"],
    [NFC, NFD],
    ["[i]", "i"],
    ["in/[i]", "i"],
    ["\\[i\\]", "[i]"],
    ...[
      "",
      ".",
      "..",
      "/",
      "in",
      "/w/in",
      "sub",
      "sub/",
      "A.CSV",
      "in/latest",
      "in/view/*",
      "../*/a.csv"
    ].map((pattern) => [pattern, ""])
  ])("%j takes %j", ([pattern, taken]) =>
    Effect.gen(function* () {
      for (const root of ["in", "/w/alias/"])
        expect(yield* namesTaken(root, { include: [pattern] })).toBe(taken)
    }).pipe(inFolder("/w"), withEnv({ HOME: "/w" }), inMemory(files))
  )

  it.effect("a file must also have one of the extensions", () =>
    Effect.gen(function* () {
      expect(yield* namesTaken("/w/in", { include: ["a*", "i"], extensions: [".CSV"] })).toBe("a.csv")
    }).pipe(inMemory(files))
  )
})

const [windows, windowsWalk] = await loadedOnWindows(async () => [
  await import("../../src/walk/filters.ts"),
  await import("../../src/walk/Walk.ts")
])

it.effect("on Windows a pattern may have either separator, a drive, and any letter case", () =>
  Effect.gen(function* () {
    const spellings = String.raw`[k]\deep [K]/DEEP\ .\[k]\deep \[k]\deep code\[k]\deep C:\me\code\[k]\deep
      c:/ME/code/[k]/deep C:code\[k]\deep \me\code\[k]\deep ~\code\[k]\deep **\deep [k]\deep\** ..\me\code\*\deep`
    for (const root of ["code", "code\\", "C:\\me\\code", "c:/me/CODE", "C:code"]) {
      for (const pattern of spellings.split(/\s+/)) {
        expect(yield* namesLeft(root, [pattern], windowsWalk), `${root} ${pattern}`).toBe("free")
      }
      expect(yield* namesLeft(root, ["C:\\"], windowsWalk)).toBe("")
      expect(yield* namesTaken(root, { include: ["*\\DEEP\\*"] }, windows, windowsWalk)).toBe("kept")
      expect(yield* namesTaken(root, { include: ["D:\\free"] }, windows, windowsWalk)).toBe("")
    }
  }).pipe(
    onDrives("C:\\me"),
    withEnv({ USERPROFILE: "C:\\me" }),
    inMemory(empty("/C/me/code/[k]/deep/kept", "/C/me/code/free"))
  )
)

describe("what version 0.1.0 excludes stays excluded", () => {
  /** A reference matcher, with the rules of that version. */
  const released = (root, pattern) => {
    const glob = Glob.make(pattern.replace(/^(\.\/)+|\/+$/g, ""), { dot: true })
    const subjects = ({ name, path }) =>
      /\/[^/]/.test(pattern)
        ? [path.slice(root.replace(/\/?$/, "/").length), path.replace(/^(\.\/)+/, "")]
        : [name]
    return (entry) =>
      (!pattern.endsWith("/") || entry.type === "Directory") &&
      subjects(entry).some((subject) => Glob.match(glob, subject))
  }

  const names = ["a", "B", NFD, "[a]", "\uDCE9\uDCE9"]
  const files = empty(...names.flatMap((outer) => names.map((inner) => `/w/r/${outer}/${inner}`)))
  const pieces = [...names, ..."/ / / * * ** ? ?? . .. ./ r/ /w/r/ [!b] {a,B} {a/,B} \\ cafe".split(" ")]
  const patterns = Arbitrary.array(oneOf(...pieces), { minLength: 1, maxLength: 4 })

  it.effect.prop(
    "for any pattern",
    [
      Arbitrary.array(patterns, { minLength: 5, maxLength: 10 }),
      oneOf("r", "./r/", "/w/r", "."),
      oneOf(true, false)
    ],
    ([drawn, root, isCaseless]) =>
      Effect.gen(function* () {
        const all = (yield* Stream.runCollect(Walk.entries(root))).slice(1)
        for (const pattern of drawn.map((parts) => parts.join(""))) {
          const now = yield* Filters.excludedBy(root, [pattern], { matchAncestors: true })
          expect(all.filter((entry) => released(root, pattern)(entry) && !now(entry))).toEqual([])
        }
      }).pipe(inFolder("/w"), isCaseless ? caseless : (self) => self, inMemory(files)),
    seeded(100)
  )
})

it.effect("excludes work on a layer without realPath", () =>
  Effect.gen(function* () {
    for (const pattern of ["keep", "/keep", "/r/keep", "r/x/../keep"]) {
      expect(yield* namesLeft("/r", [pattern]), pattern).toBe("free")
    }
  }).pipe(
    patched(() => ({ realPath: FileSystem.makeNoop({}).realPath })),
    inMemory(empty("/r/keep/kept", "/r/free"))
  )
)
