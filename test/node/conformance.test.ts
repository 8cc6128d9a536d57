/** The same tests for Effect's `NodeFileSystem` and for `TunedFileSystem`, which must behave alike. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { describe, expect, layer } from "@effect/vitest"
import { Effect, FileSystem, Option, Stream } from "effect"
import { TunedFileSystem } from "../../src/node/index.ts"
import { launch, setUp } from "../support/cli.ts"
import { link, tree } from "../support/trees.ts"

const text = (bytes) => Buffer.from(bytes).toString()
const fsAndTree = Effect.all([
  FileSystem.FileSystem,
  tree({ "d/f": "0123456789", l: link("d/f"), loop: link("loop") })
])

describe.each([
  ["NodeFileSystem", NodeFileSystem.layer, "é"],
  ["TunedFileSystem", TunedFileSystem.layer, "é"],
  ["TunedFileSystem, with a name that is not UTF-8", TunedFileSystem.layer, "é\uDCFF\uDCC3"]
])("%s", (_, fileSystem, name) =>
  layer(fileSystem)((it) => {
    it.effect("lists names and types", () =>
      Effect.gen(function* () {
        const [fs, root] = yield* fsAndTree
        yield* setUp(root, "mkfifo p")
        yield* fs.writeFileString(`${root}/${name}`, "")
        expect(yield* fs.readDirectory(root)).toEqual(["d", "l", "loop", "p", name])
        expect((yield* fs.readDirectoryEntries(root)).map(({ type }) => type)).toEqual([
          "Directory",
          "SymbolicLink",
          "SymbolicLink",
          "FIFO",
          "File"
        ])
        expect(yield* fs.readDirectory(root, { recursive: true })).toContain("d/f")
      })
    )

    it.effect("gives the same Info as NodeFileSystem", () =>
      Effect.gen(function* () {
        const [, root] = yield* fsAndTree
        const infos = FileSystem.FileSystem.use((fs) =>
          Effect.all([
            fs.stat(`${root}/l`),
            fs.lstat(`${root}/l`),
            fs.stat(root),
            Effect.flatMap(fs.open(`${root}/l`), (file) => file.stat)
          ])
        )
        // Following the link can change its access time, so do that once before comparing.
        yield* infos
        expect(yield* infos).toEqual(yield* Effect.provide(infos, NodeFileSystem.layer, { local: true }))
      })
    )

    it.effect("fails with the same tags", () =>
      Effect.gen(function* () {
        const [fs, root] = yield* fsAndTree
        for (const [effect, _tag] of [
          [fs.stat(`${root}/${name}`), "NotFound"],
          [fs.access(`${root}/${name}`), "NotFound"],
          [fs.open(`${root}/${name}`), "NotFound"],
          [fs.remove(`${root}/${name}`), "NotFound"],
          [fs.stat(`${root}/loop`), "BadResource"],
          [fs.readDirectoryEntries(`${root}/d/f`), "BadResource"],
          [fs.readFile(`${root}/d`), "BadResource"],
          [fs.open(`${root}/l`, { noFollow: true }), "BadResource"],
          [fs.link(`${root}/d/f`, `${root}/l`), "AlreadyExists"],
          [fs.makeDirectory(`${root}/d`), "AlreadyExists"],
          [fs.remove(`${root}/d`), "DirectoryNotEmpty"],
          [fs.stat("a\0b"), "BadArgument"]
        ]) {
          expect((yield* Effect.flip(effect)).reason._tag).toBe(_tag)
        }
      })
    )

    it.effect("reads at a cursor, or at a position", () =>
      Effect.gen(function* () {
        const [fs, root] = yield* fsAndTree
        const file = yield* fs.open(`${root}/l`)
        const read = (size, options?) =>
          Effect.map(file.readAlloc(size, options), Option.match({ onNone: () => "end", onSome: text }))
        expect([yield* read(2), yield* read(2, { position: 7n }), yield* read(1)]).toEqual(["01", "78", "2"])
        expect(yield* file.seek(4n, "current")).toBe(7n)
        expect([yield* read(9), yield* read(9)]).toEqual(["789", "end"])
        expect((yield* Effect.flip(file.seek(-1n, "start"))).reason._tag).toBe("BadArgument")
        expect(
          (yield* Stream.runCollect(fs.stream(`${root}/l`, { offset: 3, bytesToRead: 4, chunkSize: 3 }))).map(
            text
          )
        ).toEqual(["345", "6"])
      })
    )

    it.effect("takes `..` out of a path before it looks for links", () =>
      Effect.gen(function* () {
        const [fs] = yield* fsAndTree
        const root = yield* fs.realPath(
          yield* tree({ "d/in/": "", f: "", l: link("d/in"), m: link("l/../in") })
        )
        yield* fs.writeFileString(`${root}/${name}`, "")
        yield* fs.symlink(name, `${root}/to`)
        const paths = ["l/..", "missing/../f", "f/", "to", `l/../${name}`].map((path) => `${root}/${path}`)
        expect(yield* Effect.forEach(["", "test/..", ...paths], (path) => fs.realPath(path))).toEqual([
          process.cwd(),
          process.cwd(),
          root,
          `${root}/f`,
          `${root}/f`,
          `${root}/${name}`,
          `${root}/${name}`
        ])
        expect((yield* Effect.flip(fs.realPath(`${root}/m`))).reason._tag).toBe("NotFound")
      })
    )

    it.effect("reads a large file, and a named pipe", () =>
      Effect.gen(function* () {
        const [fs, root] = yield* fsAndTree
        yield* setUp(root, "seq 400000 >big; mkfifo p")
        yield* launch(["sh", "-c", "cat big >p"], { cwd: root })
        expect(yield* Stream.mkString(Stream.decodeText(fs.stream(`${root}/p`, { chunkSize: 5000 })))).toBe(
          yield* fs.readFileString(`${root}/big`)
        )
      })
    )

    it.effect("writes, links, moves and removes", () =>
      Effect.gen(function* () {
        const [fs, root] = yield* fsAndTree
        const folder = `${yield* fs.realPath(root)}/${name}`
        yield* fs.makeDirectory(`${folder}/empty`, { recursive: true })
        const file = yield* fs.open(`${folder}/a`, { flag: "wx+" })
        yield* file.writeAll(Buffer.from("abcdef"))
        yield* file.truncate(4)
        yield* file.write(Buffer.from("X"))
        yield* file.sync
        yield* (yield* fs.open(`${folder}/a`, { flag: "a" })).writeAll(Buffer.from("YZ"))
        yield* fs.copyFile(`${folder}/a`, `${folder}/b`)
        yield* fs.link(`${folder}/b`, `${folder}/c`)
        yield* fs.rename(`${folder}/c`, `${folder}/${name}`)
        yield* fs.symlink(name, `${folder}/link`)
        yield* fs.truncate(`${folder}/b`, 6)
        yield* fs.chmod(`${folder}/b`, 0o600)
        yield* fs.utimes(`${folder}/b`, 1, 2)
        expect(yield* fs.readFileString(`${folder}/link`)).toBe("abcdXY")
        expect([yield* fs.readLink(`${folder}/link`), yield* fs.realPath(`${folder}/link`)]).toEqual([
          name,
          `${folder}/${name}`
        ])
        expect(yield* fs.stat(`${folder}/link`)).toMatchObject({
          mode: 0o100600,
          mtime: Option.some(new Date(2000))
        })
        yield* fs.truncate(`${folder}/a`, 2_000_000)
        for (const entry of ["empty", "a", "link"]) yield* fs.remove(`${folder}/${entry}`)
        yield* fs.remove(`${folder}/missing`, { force: true })
        expect(yield* fs.readDirectory(folder)).toEqual(["b", name])
        yield* fs.remove(folder, { recursive: true })
        expect(yield* fs.exists(folder)).toBe(false)
      })
    )
  })
)
