import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, it, layer } from "@effect/vitest"
import { Arbitrary, Effect, Stream } from "effect"
import * as MemoryFileSystem from "../../src/disk/MemoryFileSystem.ts"
import { parse } from "../../src/walk/gitSyntax.ts"
import * as Walk from "../../src/walk/Walk.ts"
import { oneOf, seeded } from "../support/arbitraries.ts"
import { gitEnv, run, setUp } from "../support/cli.ts"
import { caseless, loadedOnWindows, onDrives, withEnv } from "../support/systems.ts"
import { link, relative, tree } from "../support/trees.ts"

/** A tree with an empty file in `folder` for each of the space-separated `names`. */
const empty = (folder, names) =>
  Object.fromEntries(names.split(/\s+/).map((name) => [`${folder}/${name}`, ""]))

/** The sorted relative paths of the files that a walk with `gitignore` finds. */
const kept = (root, options = {}, { entries } = Walk) =>
  Effect.map(Stream.runCollect(entries(root, { gitignore: true, ...options })), (all) =>
    relative(
      root,
      all.filter(({ type }) => type === "File")
    ).sort()
  )

/**
 * Creates `files`, runs `git init` with the flags `init` in the folder `repo`, and then runs `script`. In the folder
 * where the script ends, a walk must find the files that git lists. `@/` in a variable stands for the top of the tree.
 */
const likeGit = Effect.fnUntraced(function* (files, script, variables = {}, init = "") {
  const top = yield* tree(files)
  const given = Object.entries({ ...gitEnv, XDG_CONFIG_HOME: "", HOME: "@/home", ...variables })
  const env = Object.fromEntries(given.map(([name, value]) => [name, value.replace(/^@\//, `${top}/`)]))
  const cwd = (yield* setUp(top, `cd repo; git init -q -b main ${init}; ${script}; pwd`)).trim()
  const git = yield* run(["git", "ls-files", "-coz", "--exclude-standard"], { cwd, env })
  const ours = yield* withEnv(env)(kept(cwd))
  expect(git.code, git.stderr).toBe(0)
  expect(ours).toEqual(git.stdout.split("\0").slice(0, -1).sort())
  return ours
})

/** A configuration that makes `~/name` the user's ignore file. */
const excluding = (name) => `[core]\n\texcludesFile = ~/${name}\n`

layer(NodeFileSystem.layer)("gitignore keeps what git keeps", (it) => {
  const project = {
    ...empty(
      "repo",
      `a.log keep.log top sub/top sub/b.log sub/c.tmp sub/deep/d.tmp sub/deep/e.log out/forced out/other out/in/x
      sub/out file/out/x private global long/${"n".repeat(200)}/forced.log long/z.log B.LOG Sub/Top/É.Tmp OUT/y`
    ),
    "repo/.gitignore": "\uFEFF*.log\r\n!keep.log\r\n/top\r\nout/\r\né.*\r\n",
    "repo/sub/.gitignore": "*.tmp\n!b.log\n",
    "repo/sub/deep/.gitignore": "!D.tmp\n",
    "home/.gitconfig": excluding("ignored"),
    "home/ignored": "global\n"
  }

  it.effect.each([
    ["at the top", "", ":"],
    ["below the top", "", "cd sub/deep"],
    ["in an ignored folder", "", "cd out"],
    ["with an index of version 3", "", "git add -Nf a.log"],
    ["with an index of version 4", "", "git update-index --index-version 4"],
    ["with SHA-256", "--object-format=sha256", ":"],
    ["with core.ignoreCase", "", "git add -f B.LOG; git config core.ignoreCase yes"],
    [
      "in a worktree",
      "",
      "git commit -qm x; git worktree add -q ../other; cd ../other; touch private new a.log"
    ]
  ])("%s", ([, init, then]) =>
    likeGit(
      project,
      `echo private >.git/info/exclude; git add .gitignore; git add -f out/forced long; ${then}`,
      {},
      init
    )
  )

  it.effect("a nested repository has its own rules, and ignore files apply outside a repository", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ".gitignore": "*.log", "a.log": "", "inner/b.log": "" })
      const script = "git init -q inner; treetell sizes -r --gitignore | cut -f2 | sort"
      expect(yield* setUp(root, script)).toBe("./.gitignore\n./inner/b.log\n")
    })
  )

  // The configuration `A` leads to the file `a` being ignored, and `B` to `b`.
  const choices = {
    ...empty("repo", "a b"),
    "home/a": "a",
    "home/b": "b",
    "home/A": excluding("a"),
    "home/B": excluding("b")
  }
  const user = (text) => ({ "home/.gitconfig": text })
  const when = (condition) => user(`${excluding("b")}[includeIf "${condition}"]\npath = A\n`)
  const system = { GIT_CONFIG_SYSTEM: "@/home/A", GIT_CONFIG_NOSYSTEM: "false" }
  const counted = (name, value) => ({
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: name,
    GIT_CONFIG_VALUE_0: value
  })
  const moved = "cd ..; mv repo home; cd home/repo"
  const local = "git config core.excludesFile '~/b'"
  const remote = "git remote add origin https://example.invalid/team/x.git"
  const worktree =
    "git commit -qm x --allow-empty; git worktree add -q ../other; cp a b ../other; cd ../other"

  // Each case is a title, the file that is ignored, extra files, variables, and a script.
  it.effect.each([
    ["the usual ignore file", "a", { "home/.config/git/ignore": "a" }],
    ["XDG_CONFIG_HOME", "a", { "x/git/config": excluding("a") }, { XDG_CONFIG_HOME: "@/x" }],
    ["an empty excludesFile", "", { "home/.config/git/ignore": "a", ...user("[core]\nexcludesFile=") }],
    ["a relative excludesFile", "a", user("[core]\nexcludesFile=../home/a")],
    [
      "the key in another section",
      "a",
      user(`${excluding("a")}[core "x"]\nexcludesFile=~/b\n[y]excludesFile=~/b`)
    ],
    ["GIT_CONFIG_GLOBAL", "a", user(excluding("b")), { GIT_CONFIG_GLOBAL: "@/home/A" }],
    ["GIT_CONFIG_GLOBAL=/dev/null", "", user(excluding("b")), { GIT_CONFIG_GLOBAL: "/dev/null" }],
    ["GIT_CONFIG_SYSTEM", "a", {}, system],
    ["the user's over the system's", "b", user(excluding("b")), system],
    ["GIT_CONFIG_NOSYSTEM", "", {}, { ...system, GIT_CONFIG_NOSYSTEM: "1" }],
    ["the repository's over the user's", "b", user(excluding("a")), {}, local],
    ["GIT_CONFIG_COUNT over all", "a", {}, counted("Core.excludesFile", "~/a"), local],
    ["an include in GIT_CONFIG_COUNT", "a", {}, counted("include.path", "~/A")],
    [
      "includes within includes",
      "a",
      { ...user("[include]\npath=d/c\npath=none"), "home/d/c": "[Include]path=../A" }
    ],
    ["a setting after an include", "b", user(`[include]\npath=~/A\n${excluding("b")}`)],
    ["gitdir", "a", when("gitdir:repo/")],
    ["gitdir, whole", "a", when("gitdir:/**/r?po/.git")],
    ["gitdir from the home folder", "a", when("gitdir:~/repo/"), {}, moved],
    ["gitdir from the file", "a", when("gitdir:./repo/"), {}, moved],
    [
      "gitdir through a link",
      "a",
      { ...when("gitdir:alias/"), alias: link("repo") },
      { PWD: "@/alias" },
      "cd ../alias"
    ],
    ["gitdir of a worktree", "a", when("gitdir:repo/"), {}, worktree],
    ["gitdir/i", "a", when("gitdir/i:REPO/")],
    ...[
      "gitdir:REPO/",
      "gitdir:repo",
      "gitdir:repo/.git/",
      "gitdir:{repo,x}/",
      "onbranch:main/",
      "other:x"
    ].map((condition) => [`not ${condition}`, "b", when(condition)]),
    ["onbranch", "a", when("onbranch:topic/"), {}, "git checkout -qb topic/x/y"],
    ["hasconfig", "a", when("hasconfig:remote.*.url:https://example.invalid/**"), {}, remote],
    ["not hasconfig", "b", when("hasconfig:remote.*.url:https://example.invalid/*"), {}, remote],
    [
      "a worktree's own settings",
      "a",
      {},
      {},
      `${local}; git config extensions.worktreeConfig true; ${worktree}; git config --worktree core.excludesFile '~/a'`
    ]
  ])("%s", ([, ignored, files, env, script = ":"]) =>
    Effect.gen(function* () {
      expect(yield* likeGit({ ...choices, ...files }, script, env)).toEqual(
        ["a", "b"].filter((it) => it !== ignored)
      )
    })
  )

  const starts = ["[a]", '[A "x\\"Y"] ', "[a.B]\n", "\uFEFF[a]\r\n"]
  const pieces =
    'k,K-2,\nk = ,\nk=,\r\nv=,\n[b]\n, ,x,x,é,"a b"," ;#",",\\\n,\\\r\n,\\t,\\",\\\\,\\,#,;,\n'.split(",")

  it.effect.prop(
    "a configuration file is read, or refused, as git does",
    [oneOf(...starts), Arbitrary.array(oneOf(...pieces), { minLength: 2, maxLength: 8 })],
    ([start, rest]) =>
      Effect.gen(function* () {
        const input = `${start}k =${rest.join("")}`
        const git = yield* run(["git", "config", "-lz", "--file", "-"], { input, cwd: "/", env: gitEnv })
        const { badLine, settings } = parse(input)
        expect(badLine !== undefined).toBe(git.code !== 0)
        if (git.code !== 0) return
        const listed = git.stdout.split("\0").slice(0, -1)
        expect(settings.map((it) => it.join("\n"))).toEqual(
          listed.map((it) => (it.includes("\n") ? it : `${it}\ntrue`))
        )
      }),
    seeded(100)
  )
})

const inMemory = (files) => Effect.provide(MemoryFileSystem.layer(files))

it.effect.each([
  ['[core]\n\tkey = "open\n', "/r/.git/config: line 2 is not git configuration"],
  ["[include]\npath = config\npath = config", "/r/.git/config: git's includes form a cycle"]
])("a configuration that git refuses is one error: %j", ([config, message]) =>
  Effect.gen(function* () {
    const errors = []
    yield* kept("/r", { onError: (error) => Effect.sync(() => errors.push(error.message)) })
    expect(errors).toEqual([message])
  }).pipe(withEnv({}), inMemory({ "/r/.git/config": config }))
)

layer(NodeFileSystem.layer)((it) => {
  it.effect("on a Mac, git's names are composed while the disk's are not", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ".GitIgnore": "*.log\nété\n", "café.log": "", "été/x": "" })
      const rename = (name) => `mv ${name} ${name.normalize("NFD")}`
      const start = "git init -q; git add café.log; git config core.precomposeUnicode true"
      yield* setUp(root, `${start}; ${rename("café.log")}; ${rename("été")}`)
      expect(yield* kept(root).pipe(caseless, withEnv({}))).toEqual([
        ".GitIgnore",
        "café.log".normalize("NFD")
      ])
    })
  )
})

const windows = await loadedOnWindows(() => import("../../src/walk/Walk.ts"))

it.effect.each([{ USERPROFILE: "C:\\me" }, { HOMEDRIVE: "C:", HOMEPATH: "\\me", USERPROFILE: "C:\\other" }])(
  "on Windows, the rules above the root, of the user and of a worktree count: %j",
  (env) =>
    Effect.gen(function* () {
      expect(yield* kept("sub", {}, windows)).toEqual(["free"])
    }).pipe(
      onDrives("C:\\work"),
      withEnv(env),
      inMemory({
        ...empty("/C/work/sub", "above user shared free"),
        "/C/work/.gitignore": "/sub/above",
        "/C/work/.git": "gitdir: C:/me/main/.git/worktrees/work\r\n",
        "/C/me/main/.git/worktrees/work/commondir": "../..\n",
        "/C/me/main/.git/info/exclude": "shared",
        "/C/me/.gitconfig": '[includeIf "gitdir:~/main/"]\r\npath = C:\\\\me\\\\more\r\n',
        "/C/me/more": excluding("ignored"),
        "/C/me/ignored": "user"
      })
    )
)
