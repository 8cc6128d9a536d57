/** `treetell count`, run as a process on real folders. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, layer } from "@effect/vitest"
import { Effect } from "effect"
import { chmodSync, linkSync, mkdirSync, writeFileSync } from "node:fs"
import { ok, setUp, shell, treetell, unprivileged } from "../support/cli.ts"
import { link, tree } from "../support/trees.ts"

const example = Object.fromEntries(
  ["A", "B", "C"].flatMap((folder) => [1, 2, 3].map((n) => [`example/${folder}/${n}`, ""]))
)

layer(NodeFileSystem.layer)("treetell count", (it) => {
  /** Declares a test: in a tree of `files`, `treetell count ...args` has the `expected` exit code and output. */
  const prints = (name, files, args, expected) =>
    it.effect(name, () =>
      Effect.gen(function* () {
        expect(yield* treetell(yield* tree(files), ["count", ...args])).toEqual(expected)
      })
    )
  const failure = (stdout, message) => ({ code: 2, stdout, stderr: `treetell: ${message}\n` })

  for (const variant of ["0", "1", "2", "3"]) {
    prints(
      `--variant ${variant}`,
      example,
      ["example", "--variant", variant, "--format", "haskell"],
      ok('[("example",3),("example/A",3),("example/B",3),("example/C",3)]\n')
    )
  }
  prints("counts . by default", { "a/.hidden": "" }, [], ok("1\t.\n1\t./a\n"))
  prints("keeps roots as typed", { "a/b/": "" }, ["a/", "./a/b"], ok("1\ta/\n0\ta/b\n0\t./a/b\n"))
  prints(
    "prints unusual names unchanged",
    { "a b/": "", "x\ny/": "", "[*]/😀/": "" },
    ["-0"],
    ok(["3\t.", "1\t./[*]", "0\t./[*]/😀", "0\t./a b", "0\t./x\ny", ""].join("\0"))
  )
  prints(
    "json",
    { "x\ny/": "" },
    ["--format", "json"],
    ok('{"path":".","entries":1}\n{"path":"./x\\ny","entries":0}\n')
  )
  prints(
    "haskell escapes as show does",
    { 'é1"\\\n\x0eH\x7f😀/': "" },
    ["--format", "haskell"],
    ok(`${String.raw`[(".",1),("./\233\&1\"\\\n\SO\&H\DEL\128512",0)]`}\n`)
  )
  prints(
    "tree",
    { "a/b/c": "", "a/d/": "", "e/f/": "" },
    ["--format", "tree"],
    ok(
      [
        "2 ████████████████████ .",
        "2 ████████████████████ ├── a",
        "1 ██████████           │   ├── b",
        "0                      │   └── d",
        "1 ██████████           └── e",
        "0                          └── f",
        ""
      ].join("\n")
    )
  )
  prints(
    "--max-depth and --exclude",
    { "a/b/c/": "", "x/": "", "a/x": "" },
    ["--max-depth", "1", "--exclude", "x"],
    ok("1\t.\n1\t./a\n")
  )
  prints("a missing root", { "a/": "" }, ["gone", "a"], failure("0\ta\n", "gone: no such file or directory"))
  prints(
    "--fail-fast",
    { "a/": "" },
    ["a", "gone", "a", "--fail-fast"],
    failure("0\ta\n", "gone: no such file or directory")
  )
  prints("a file as root", { "f\ng": "" }, ["f\ng"], failure("", "f\\ng: not a directory"))
  prints("a link as root", { "d/f": "", l: link("d") }, ["l"], ok("1\tl\n"))
  prints("dangling and looping links", { a: link("gone"), b: link(".") }, [], ok("2\t.\n"))
  prints(
    "dangling and looping links with -L",
    { a: link("gone"), b: link(".") },
    ["-L"],
    failure("2\t.\n", "./b: symbolic link loop back to .")
  )

  it.effect("a locked folder is named, and the rest printed", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "a/": "", "locked/": "", "z/": "" })
      chmodSync(`${root}/locked`, 0)
      expect(yield* treetell(root, ["count"], { prefix: unprivileged })).toEqual(
        failure("3\t.\n0\t./a\n0\t./z\n", "./locked: permission denied")
      )
    })
  )

  it.effect("a name that is not UTF-8 keeps its bytes, as a result and as an argument", () =>
    Effect.gen(function* () {
      const script = String.raw`mkdir -p $'\xff/\xe9'; treetell count $'\xff' | od -An -tx1`
      expect((yield* setUp(yield* tree(), script)).trim()).toBe("31 09 ff 0a 30 09 ff 2f e9 0a")
    })
  )

  it.effect("1,500 levels, with 64 descriptors", () =>
    Effect.gen(function* () {
      const root = yield* tree()
      mkdirSync(`${root}/${"d/".repeat(1500)}`, { recursive: true })
      expect(yield* shell(root, "ulimit -n 64; treetell count | wc -l")).toEqual(ok("1501\n"))
    })
  )

  it.effect("a path past the system's limit gives a one-line error", () =>
    Effect.gen(function* () {
      const script = `n=$(printf 'x%.0s' {1..200}); (for i in {1..22}; do mkdir $n; cd $n; done); treetell count >/dev/null; s=$?; rm -r $n; exit $s`
      expect(yield* shell(yield* tree(), script)).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(/^treetell: [./x]+: name too long\n$/)
      })
    })
  )

  it.effect("200,000 entries in one folder", () =>
    Effect.gen(function* () {
      const root = yield* tree()
      // A hard link is much faster to create than a file, but the links of one file are limited.
      for (let n = 0; n < 200_000; n++) {
        if (n < 400) writeFileSync(`${root}/${n}`, "")
        else linkSync(`${root}/${n % 400}`, `${root}/${n}`)
      }
      const result = yield* shell(
        root,
        "treetell count; treetell count --variant 0; treetell sizes | wc -l; find . -type f -delete"
      )
      expect(result).toEqual(ok("200000\t.\n200000\t.\n200000\n"))
    })
  )
})
