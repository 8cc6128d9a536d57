import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, layer } from "@effect/vitest"
import { Effect } from "effect"
import { setUp } from "../support/cli.ts"
import { tree } from "../support/trees.ts"

const names =
  `a.log keep.log top sub/top sub/b.log sub/c.tmp sub/deep/d.tmp sub/deep/e.log out/forced out/other out/in/x
  sub/out file/out/x private global long/${"n".repeat(200)}/forced.log long/z.log`.split(/\s+/)

const files = {
  ...Object.fromEntries(names.map((name) => [`repo/${name}`, ""])),
  "repo/.gitignore": "\uFEFF*.log\r\n!keep.log\r\n/top\r\nout/\r\n",
  "repo/sub/.gitignore": "*.tmp\n!b.log\n",
  "repo/sub/deep/.gitignore": "!d.tmp\n",
  "home/.gitconfig": '[core]\n\texcludesFile = "~/ignored"\n',
  "home/ignored": "global\n"
}

const ours = "treetell sizes -r --gitignore | cut -f2 | cut -c3- | LC_ALL=C sort"
const gits = "git ls-files -co --exclude-standard | LC_ALL=C sort"

layer(NodeFileSystem.layer)("--gitignore keeps what git keeps", (it) => {
  it.effect.each([
    ["at the top", "", ":"],
    ["below the top", "", "cd sub/deep"],
    ["in an ignored folder", "", "cd out"],
    ["with an index of version 3", "", "git add -Nf a.log"],
    ["with an index of version 4", "", "git update-index --index-version 4"],
    ["with SHA-256", "--object-format=sha256", ":"],
    [
      "in a worktree",
      "",
      "git commit -qm x; git worktree add -q ../other; cd ../other; touch private new a.log"
    ]
  ])("%s", ([, init, then]) =>
    Effect.gen(function* () {
      const start = `export HOME=$PWD/home; cd repo; git init -q ${init}; echo private >.git/info/exclude`
      const script = `${start}; git add .gitignore; git add -f out/forced long; ${then}; ${ours}; echo; ${gits}`
      const [kept, expected] = (yield* setUp(yield* tree(files), script)).split("\n\n")
      expect(`${kept}\n`).toBe(expected)
    })
  )

  it.effect("a nested repository has its own rules, and none is needed for ignore files to count", () =>
    Effect.gen(function* () {
      const root = yield* tree({ ".gitignore": "*.log", "a.log": "", "inner/b.log": "" })
      expect(yield* setUp(root, `git init -q inner; ${ours}`)).toBe(".gitignore\ninner/b.log\n")
    })
  )
})
