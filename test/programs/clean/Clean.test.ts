import * as NodeServices from "@effect/platform-node/NodeServices"
import { describe, expect, layer } from "@effect/vitest"
import { Arbitrary, Duration, Effect, FileSystem } from "effect"
import { existsSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs"
import { Clean, Skipped, Walk } from "../../../src/index.ts"
import { oneOf, seeded, trees } from "../../support/arbitraries.ts"
import { setUp } from "../../support/cli.ts"
import { link, locked, patched, pathsOf, refusal, relative, tree, withLog } from "../../support/trees.ts"
import { clean, inMemory, node, under } from "./support.ts"

layer(NodeServices.layer, { excludeTestServices: true })((it) => {
  const outcome = (name, files, script, expected, options?) =>
    it.effect(name, () =>
      Effect.gen(function* () {
        const root = yield* tree(files)
        yield* setUp(root, script || ":")
        expect(yield* clean(root, options)).toEqual({ gone: [], kept: [], ...expected })
      })
    )
  const handWritten = { "CMakeLists.txt": "", "build/release.sh": "" }

  const unproven = { m: "", "build/app": "" }
  const ownRule = { rules: [...Clean.rules, { kind: "mine", markers: ["m"], folders: ["build"] }] }

  describe("never deletes", () => {
    outcome("without the marker beside it", { "package.json": "", "sub/node_modules/x": "" }, "", {})
    outcome("when the marker is a folder", { "package.json/": "", "node_modules/x": "" }, "", {})
    outcome("what git tracks", node, "git init -q; git add -f .; echo node_modules >.gitignore", {
      kept: ["node_modules Tracked"]
    })
    outcome("what git tracks under a name like a pattern", under(":[a]*", node), "git init -q; git add .", {
      kept: [":[a]*/node_modules Tracked"]
    })
    outcome("what an outer repository tracks", under("in", node), "git init -q; git add .; git init -q in", {
      kept: ["in/node_modules Tracked"]
    })
    outcome("a repository", node, "git init -q node_modules/a", { kept: ["node_modules Repository"] })
    outcome("a bare repository", node, "git init -q --bare node_modules/b", {
      gone: ["node_modules/a"],
      kept: ["node_modules Repository"]
    })
    outcome("a worktree", { ...node, "node_modules/a/.git": "gitdir: x" }, "", {
      kept: ["node_modules Repository"]
    })
    outcome("a link", { "package.json": "", "real/x": "", node_modules: link("real") }, "", {
      kept: ["node_modules Link"]
    })
    outcome("through a link", { ...under(".hidden", node), l: link(".hidden") }, "", {})
    outcome(
      "through a link in a rule's path",
      { "a.tf": "", "real/providers/x": "", ".terraform": link("real") },
      "",
      {}
    )
    outcome("a common name without proof", handWritten, "", { kept: ["build Unproven"] })
    outcome("a common name that git merely does not track", handWritten, "git init -q", {
      kept: ["build Unproven"]
    })
    outcome(
      "a common name that git ignores, under a built-in rule",
      handWritten,
      "git init -q; echo build >.gitignore",
      { kept: ["build Unproven"] }
    )
    outcome(
      "a common name in a project that git ignores whole",
      unproven,
      "git init -q; echo '*' >.gitignore",
      { kept: ["build Unproven"] },
      ownRule
    )
    outcome(
      "a common name without proof, under a caller's rule",
      { m: "", "Dist/x": "", "made/x": "" },
      "",
      { gone: ["made"], kept: ["Dist Unproven"] },
      { rules: [{ kind: "mine", markers: ["m"], folders: ["Dist", "made"] }] }
    )
    outcome(
      "sources that were built in place",
      { ...handWritten, "build/CMakeCache.txt": "", "build/CMakeLists.txt": "" },
      "",
      { gone: ["build/CMakeCache.txt"], kept: ["build Spared"] }
    )
    outcome(
      "what holds something excluded",
      node,
      "",
      { kept: ["node_modules Spared"] },
      { exclude: ["node_modules/a"] }
    )
    outcome("when git fails", { ...node, ".git/": "" }, "", { kept: ["node_modules CannotTell"] })
    outcome("when an inner repository is broken", { ...under("in", node), "in/.git/": "" }, "git init -q", {
      kept: ["in/node_modules CannotTell"]
    })
    outcome(
      "installed software",
      {
        ...under("lib/node_modules/npm", node),
        ...under(".editor/x", node),
        ...under("env/x", node),
        "env/pyvenv.cfg": ""
      },
      "",
      {}
    )

    it.effect.each(["/p", "/p/node_modules", "/p/node_modules/a"])("another file system at %s", (mount) =>
      Effect.gen(function* () {
        const root = yield* tree(under("p", node))
        const moved = (stat) => (path) =>
          Effect.map(stat(path), (info) => (path.startsWith(root + mount) ? { ...info, dev: -1n } : info))
        const result = yield* patched((fs) => ({ stat: moved(fs.stat), lstat: moved(fs.lstat) }))(clean(root))
        expect(result).toEqual({ gone: [], kept: mount === "/p" ? [] : ["p/node_modules OtherFileSystem"] })
      })
    )

    it.effect("a bind mount", () =>
      Effect.gen(function* () {
        const root = yield* tree(under("a b", node))
        const table = Buffer.from(`36 35 98:0 /data ${root}/a\\040b/node_modules/a rw - ext4 /dev/root rw\n`)
        const result = yield* patched(() => ({ readFile: () => Effect.succeed(table) }))(clean(root))
        expect(result).toEqual({ gone: [], kept: ["a b/node_modules OtherFileSystem"] })
      })
    )

    it.effect("what it cannot read in full", () =>
      Effect.gen(function* () {
        const [result, skipped] = yield* Skipped.run(clean(yield* tree(node), { onError: Skipped.tell }))
        expect([result, skipped]).toMatchObject([
          { gone: [], kept: ["node_modules CannotTell"] },
          [{ _tag: "PermissionDenied" }]
        ])
      }).pipe(locked("node_modules/a"))
    )

    it.effect("what a link inside points to", () =>
      Effect.gen(function* () {
        const root = yield* tree({ ...node, "work/file": "", "node_modules/work": link("../work") })
        expect([(yield* clean(root)).gone, existsSync(`${root}/work/file`)]).toEqual([["node_modules"], true])
      })
    )
  })

  describe("deletes", () => {
    outcome(
      "a common name that git ignores, under a caller's rule",
      unproven,
      "git init -q; echo /build/ >.gitignore",
      { gone: ["build"] },
      ownRule
    )
    outcome(
      "a project within a folder that was kept as unproven",
      { ...handWritten, ...under("build", node) },
      "",
      { gone: ["build/node_modules"], kept: ["build Unproven"] }
    )
    outcome(
      "in a submodule",
      under("sub", node),
      "git init -q; git init -q sub; git -C sub add package.json; git -C sub commit -qm x; git add sub",
      { gone: ["sub/node_modules"] }
    )
    outcome(
      "down to maxDepth",
      { ...node, ...under("a", node) },
      "",
      { gone: ["node_modules"] },
      { maxDepth: 1 }
    )
    outcome(
      "only in projects that are old as a whole",
      {
        ...under("old", node),
        ...under("old/part", node),
        ...under("new", node),
        ...under("new/part", node)
      },
      "find . -exec touch -d '40 days ago' {} +; touch new/notes",
      {
        gone: ["old/node_modules", "old/part/node_modules"],
        kept: ["new/node_modules Recent", "new/part/node_modules Recent"]
      },
      { olderThan: "30 days" }
    )
  })

  describe("olderThan", () => {
    const idle = (name, files, script, root, expected) =>
      it.effect(name, () =>
        Effect.gen(function* () {
          const top = yield* tree({ ...under("m/web", node), ...files })
          yield* setUp(top, `find . -exec touch -d '40 days ago' {} +; ${script}`)
          const { entries, kept } = yield* Clean.plan(`${top}/${root}`, { olderThan: { days: 30 } })
          expect([...entries, ...kept].map(({ reason = "goes" }) => reason)).toEqual([expected])
        })
      )
    idle("takes a repository as one project", {}, "git init -q m; touch m/api.rs", ".", "Recent")
    idle(
      "looks at the whole repository from a root inside it",
      {},
      "git init -q m; touch m/api.rs",
      "m/web",
      "Recent"
    )
    idle(
      "takes an outer project of another kind as the project",
      { "m/pom.xml": "" },
      "touch m/A.java",
      ".",
      "Recent"
    )
    idle("does not take a folder of projects as one project", { "m/a.py": "" }, "touch m/b.py", ".", "goes")
    idle("does not look above a repository", { "m/pom.xml": "" }, "git init -q m/web; touch m/a", ".", "goes")
    idle(
      "does not take a repository of dotfiles as a project",
      {},
      "git init -q; echo '*' >.gitignore",
      ".",
      "goes"
    )
  })

  const plain = [NaN, -1, -Infinity, -1n, "-3 days", "soon", "NaN days", null, Duration.days(-1)]
  const compound = [
    [NaN, 0],
    [5, -1],
    { days: NaN },
    { days: 1, hours: -24 },
    { day: 30 },
    { days: undefined },
    {}
  ]

  it.effect.each([
    ...[...plain, ...compound].map((olderThan) => ({ olderThan })),
    ...[NaN, -1, 1.5].map((maxDepth) => ({ maxDepth }))
  ])("refuses %o", (options) =>
    Effect.gen(function* () {
      expect(yield* Effect.flip(Clean.plan("/r", options))).toMatchObject({
        _tag: "Unreadable",
        reason: expect.stringContaining(`${Object.keys(options)[0]} must be`)
      })
    }).pipe(inMemory(node))
  )

  it.effect("a root with .. after a link is resolved as the system resolves it", () =>
    Effect.gen(function* () {
      const root = yield* tree({
        ...under("a", node),
        "a/in/": "",
        ...under("b", node),
        "b/l": link("../a/in")
      })
      yield* Effect.forEach((yield* Clean.plan(`${root}/b/l/..`)).entries, Clean.remove)
      expect(["a", "b"].map((it) => existsSync(`${root}/${it}/node_modules`))).toEqual([false, true])
    })
  )

  it.effect.each([
    ["its marker goes", "Changed", (root) => Effect.sync(() => rmSync(`${root}/p/package.json`))],
    ["git starts to track it", "Tracked", (root) => setUp(root, "git init -q; git add .")],
    ["it is replaced", "Changed", (root) => setUp(root, "mv p/node_modules old; cp -a old p/node_modules")],
    ["its project is touched", "Recent", (root) => Effect.sync(() => writeFileSync(`${root}/p/new`, ""))],
    [
      "its parent becomes a link",
      "Changed",
      (root) => Effect.sync(() => (renameSync(`${root}/p`, `${root}/q`), symlinkSync("q", `${root}/p`)))
    ]
  ])("an entry stays if, after the plan, %s", ([, reason, change]) =>
    Effect.gen(function* () {
      const root = yield* tree(under("p", node))
      yield* setUp(root, "find . -exec touch -d '2 days ago' {} +")
      const { entries } = yield* Clean.plan(root, { olderThan: "1 day" })
      yield* change(root)
      expect(yield* Effect.flip(Clean.remove(entries[0]))).toMatchObject({ _tag: "Kept", reason })
      expect(existsSync(`${root}/p/node_modules/a/index.js`)).toBe(true)
    })
  )

  it.effect("a failed removal leaves nothing under the old name, and the next run finishes it", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "Cargo.toml": "", "target/CACHEDIR.TAG": "", "target/debug/deps/x": "" })
      const breaking = patched((fs) => ({
        remove: (path) => Effect.andThen(fs.remove(`${path}/CACHEDIR.TAG`), refusal("Busy"))
      }))
      expect(yield* Effect.flip(breaking(clean(root)))).toMatchObject({
        _tag: "Unreadable",
        path: `${root}/target`
      })
      expect(existsSync(`${root}/target`)).toBe(false)
      yield* clean(root)
      expect(yield* FileSystem.FileSystem.use((fs) => fs.readDirectory(root))).toEqual(["Cargo.toml"])
    })
  )

  it.effect("planning does not run a repository's fsmonitor", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ...node, ...unproven, ".gitignore": "build" })
      yield* setUp(
        root,
        `git init -q; git add package.json; git config core.fsmonitor 'touch ${root}/ran; false'`
      )
      expect([(yield* clean(root, ownRule)).gone, existsSync(`${root}/ran`)]).toEqual([
        ["build", "node_modules"],
        false
      ])
      yield* setUp(root, "git ls-files; test -e ran")
    })
  )

  it.effect("a command that would delete what was kept is not in the plan", () =>
    Effect.gen(function* () {
      const root = yield* tree({
        "a/pom.xml": "",
        "b/pom.xml": "",
        "b/target/mine": "",
        "c/Setup.hs": "",
        "c/ccResolutions": ""
      })
      yield* setUp(root, "git init -q")
      const { commands } = yield* Clean.plan(root)
      expect(commands.map((it) => [...relative(root, [it]), it.program, ...it.args].join(" "))).toEqual([
        ". git gc",
        "a mvn clean",
        "c cabal clean",
        "c ccbuild distclean"
      ])
    })
  )

  it.effect("a command runs in its folder with no shell, and a missing tool is a notice", () =>
    Effect.gen(function* () {
      const path = yield* tree()
      yield* Clean.run({ path, program: "touch", args: ["$HOME; x"] })
      expect(existsSync(`${path}/$HOME; x`)).toBe(true)
      const [, log] = yield* withLog(Clean.run({ path, program: "no-such-tool", args: [] }))
      expect(log).toEqual([`${path}: no-such-tool is not installed, so it was not run`])
      expect((yield* Effect.flip(Clean.run({ path, program: "false", args: [] }))).message).toBe(
        `${path}: false ended with exit code 1`
      )
    })
  )

  const places = oneOf("", "a/", "a/b/", "build/", "node_modules/", "target/")
  const parts = oneOf(
    "package.json",
    "node_modules/x",
    "node_modules/y/package.json",
    "Cargo.toml",
    "target/CACHEDIR.TAG",
    "target/x",
    "CMakeLists.txt",
    "build/x",
    "build/CMakeCache.txt",
    "x.py",
    "__pycache__/x"
  )

  it.effect.prop(
    "what is gone is exactly the plan",
    [
      Arbitrary.array(Arbitrary.all([places, parts]), { minLength: 10, maxLength: 40 }),
      trees(["l", "m"], [link(".."), link("../a"), "text"]),
      places
    ],
    ([drawn, extra, place]) =>
      Effect.scoped(
        Effect.gen(function* () {
          const root = yield* tree({
            ...Object.fromEntries(drawn.map((path) => [path.join(""), ""])),
            ...under(`${place}extra`, extra)
          })
          const before = yield* pathsOf(root, Walk.entries(root))
          const { gone, kept } = yield* clean(root)
          const after = yield* pathsOf(root, Walk.entries(root))
          expect(after).toEqual(
            before.filter((path) => !gone.some((folder) => `${path}/`.startsWith(`${folder}/`)))
          )
          // A folder that has lost its proof may be searched for projects by the next run, but gives up nothing itself.
          const again = (yield* Clean.plan(root)).entries
          expect(
            again.filter(({ partOf, path }) =>
              kept.some((it) => it.startsWith(`${relative(root, [partOf ?? path])[0]} `))
            )
          ).toEqual([])
        })
      ),
    seeded(60)
  )
})
