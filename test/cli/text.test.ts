/** `treetell find`, `first-line`, `long-lines` and `sizes`, run as processes on real files. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, layer } from "@effect/vitest"
import { Effect } from "effect"
import { ok, setUp, shell, treetell, unprivileged } from "../support/cli.ts"
import { legacy, png, saved, zip } from "../support/texts.ts"
import { link, tree } from "../support/trees.ts"

const files = { "a.py": "yes\nTwo\n", "b.XML": "two\n", empty: "", "sub/c.txt": `${"x".repeat(2000)}\ntwo` }

layer(NodeFileSystem.layer)((it) => {
  it.effect.each([
    ["find two", "./b.XML\n./sub/c.txt\n"],
    ["find -in two --ext py,xml", "./a.py:2:Two\n./b.XML:1:two\n"],
    ["find -i yes", "./a.py\n"],
    ["find -rn -i -in two --include 'a.*'", "./a.py:2:Two\n"],
    ["find -rlnF .  <(echo a) - <<<a.b", "-\n"],
    ["find -Ein '^t(wo|hree)$' a.py b.XML", "a.py:2:Two\nb.XML:1:two\n"],
    ["find -E '^.$' - <<<😀", "-\n"],
    ["find -E 'a\\-\\w+ {' - <<<'a-b {'", "-\n"],
    ["find -En '\\büber\\b' - <<<$'darüber\\nüber Geld'", "-:2:über Geld\n"],
    ["find -an ERROR - < <(printf 'user=bob\\0\\nERROR\\n')", "-:2:ERROR\n"],
    ["find Zürich - < <(printf 'caf\\351\\nZürich\\n') 2>/dev/null", "-\n"],
    ["first-line --encoding cp949 - < <(printf '\\x8c\\x63')", "-\t똠\n"],
    ['sizes -r --top 2 . sub "$PWD/sub/" ./sub/c.txt', "8\t./a.py\n2004\t./sub/c.txt\n"],
    ["sizes -r --include '*.py'", "8\t./a.py\n"],
    ["find -0 two sub", "sub/c.txt\0"],
    ["find -n two b.XML --format json", '{"path":"b.XML","line":1,"text":"two"}\n'],
    ["first-line", "./a.py\tyes\n./b.XML\ttwo\n"],
    ["first-line -r --exclude '*.py' | cut -c-20", `./b.XML\ttwo\n./sub/c.txt\t${"x".repeat(8)}\n`],
    ["long-lines", "0\t./a.py\n0\t./b.XML\n0\t./empty\n1\t./sub/c.txt\n"],
    ["long-lines -n --longer-than 2 a.py sub", "a.py:1:3\na.py:2:3\nsub/c.txt:1:2000\nsub/c.txt:2:3\n"],
    ["sizes", "0\t./empty\n4\t./b.XML\n8\t./a.py\n"],
    ["sizes sub b.XML --format json", '{"path":"b.XML","bytes":4}\n{"path":"sub/c.txt","bytes":2004}\n'],
    ["sizes -r --top 2 --human", "8 B\t./a.py\n2 KiB\t./sub/c.txt\n"],
    ["sizes --top 0", ""],
    ["find -n Two - <a.py", "-:2:Two\n"],
    ["first-line - < <(yes)", "-\ty\n"],
    ["long-lines --longer-than 0 <(cat a.py) <(:) | cut -f1", "2\n0\n"],
    ["find -- -0 - <<<-0", "-\n"],
    ["first-line /proc/self/status | cut -f2", "Name:\n"],
    ["find Linux /proc/sys/kernel/ostype", "/proc/sys/kernel/ostype\n"]
  ])("treetell %s", ([args, stdout]) =>
    Effect.gen(function* () {
      expect(yield* shell(yield* tree(files), `treetell ${args}`)).toEqual(ok(stdout))
    })
  )

  it.effect("find exits with 1 if nothing matches, and with 2 if something could not be read", () =>
    Effect.gen(function* () {
      const root = yield* tree(files)
      expect(yield* treetell(root, ["find", "three"])).toEqual({ code: 1, stdout: "", stderr: "" })
      expect((yield* treetell(root, ["find", "three", "gone"])).code).toBe(2)
      expect(yield* shell(root, "treetell find three - <sub")).toMatchObject({
        code: 2,
        stderr: "treetell: -: is a directory\n"
      })
    })
  )

  it.effect.each([
    ["find x log", 1, "log: binary file, skipped, as it holds a NUL byte; --text reads it"],
    ["first-line paper.pdf", 0, "paper.pdf: binary file, skipped, as it is a PDF; --text reads it"],
    ["find x --ext rs", 1, ".: the filters leave out everything in it"],
    ["sizes --exclude *", 0, ".: the filters leave out everything in it"]
  ])("treetell %s says why it prints no result", ([args, code, notice]) =>
    Effect.gen(function* () {
      const root = yield* tree({ log: "user=bob\0\nx\n", "paper.pdf": "%PDF-1.5\n" })
      expect(yield* treetell(root, args.split(" "))).toEqual({
        code,
        stdout: "",
        stderr: `treetell: ${notice}\n`
      })
    })
  )

  it.effect("one text gives the same answers however it was saved", () =>
    Effect.gen(function* () {
      const root = yield* tree(saved)
      const answers = (args, results) =>
        Effect.map(treetell(root, [...args, "--format", "json"]), ({ code, stdout }) => {
          const expected = Object.keys(saved)
            .sort()
            .flatMap((name) => results.map((it) => ({ path: `./${name}`, ...it })))
          expect([
            code,
            stdout
              .trim()
              .split("\n")
              .map((line) => JSON.parse(line))
          ]).toEqual([0, expected])
        })
      yield* answers(["find", "“crème” à 5 €"], [{}])
      yield* answers(
        ["find", "-in", "DE\u0301JÀ"],
        [{ line: 4, text: "une dernière ligne, déjà plus longue" }]
      )
      yield* answers(["first-line"], [{ text: "Café “crème” à 5 €" }])
      yield* answers(
        ["long-lines", "-n", "--longer-than", "5"],
        [
          { line: 1, length: 18 },
          { line: 4, length: 36 }
        ]
      )
    })
  )

  it.effect.each(legacy)(
    "%s gives a warning by default, and the right answer with --encoding",
    ([encoding, word, file]) =>
      Effect.gen(function* () {
        const root = yield* tree({ file })
        for (const [args, stdout] of [
          [["find", word], "./file\n"],
          [["first-line"], `./file\t${word}\n`],
          [["long-lines", "-n", "--longer-than", "2"], "./file:1:3\n"]
        ]) {
          expect((yield* treetell(root, args)).stderr).toMatch(
            /^treetell: \.\/file: .*windows-1252.*--encoding.*\n$/
          )
          expect(yield* treetell(root, [...args, "--encoding", encoding])).toEqual(ok(stdout))
        }
      })
  )

  it.effect("a folder of awkward files gives every readable result, and names the rest", () =>
    Effect.gen(function* () {
      const root = yield* tree({
        a: "x",
        dangling: link("gone"),
        empty: "",
        locked: "x",
        png,
        text: "x",
        zip
      })
      yield* setUp(root, "mkfifo pipe; chmod 0 locked")
      const run = (...args) => treetell(root, args, { prefix: unprivileged })
      const denied = "treetell: ./locked: permission denied\n"
      const summary = `${denied}treetell: skipped 2 binary files (--verbose names them)\n`
      expect(yield* run("find", "x")).toEqual({ code: 2, stdout: "./a\n./text\n", stderr: summary })
      expect(yield* run("first-line")).toEqual({ code: 2, stdout: "./a\tx\n./text\tx\n", stderr: summary })
      expect(yield* run("long-lines")).toEqual({
        code: 2,
        stdout: "0\t./a\n0\t./empty\n0\t./text\n",
        stderr: summary
      })
      expect(yield* run("find", "x", "--fail-fast")).toEqual({ code: 2, stdout: "./a\n", stderr: denied })
      expect((yield* run("find", "x", "--fail-fast", "png", "a")).code).toBe(0)
      expect((yield* run("find", "x", "--verbose")).stderr.replaceAll("treetell: ", "").split("\n")).toEqual([
        "./dangling: a link, not read",
        "./locked: permission denied",
        "./pipe: a named pipe, not read",
        "./png: binary file, skipped",
        "./zip: binary file, skipped",
        "skipped 2 binary files",
        ""
      ])
    })
  )

  it.effect("worker threads keep the order, with 64 descriptors", () =>
    Effect.gen(function* () {
      const names = Array.from({ length: 1500 }, (_, n) => `${10 + (n % 30)}/${1000 + n}`).sort()
      const root = yield* tree(Object.fromEntries(names.map((name) => [name, name])))
      expect(yield* shell(root, "ulimit -n 64; treetell first-line -r")).toEqual(
        ok(names.map((name) => `./${name}\t${name}\n`).join(""))
      )
    })
  )
})
