/** Tests the packed package, installed in a project. Set `TREETELL_NODE` to run it on another Node. */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { afterAll, beforeAll, expect, layer } from "@effect/vitest"
import { Effect } from "effect"
import { build } from "esbuild"
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { compilers, writeConsumers } from "../../scripts/consumers.ts"
import { command, ok, run, setUp } from "../support/cli.ts"
import { png } from "../support/texts.ts"
import { link, tree } from "../support/trees.ts"
import { makeProject, repository } from "./project.ts"
import { publicTypes } from "./publicTypes.ts"

const read = (...path) => readFileSync(join(...path), "utf8")
const pages = [
  "README.md",
  ...readdirSync(join(repository, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`)
]

/** Every TypeScript block of the manual. `// => text` says what a line prints. */
const blocks = pages.flatMap((page) =>
  Array.from(read(repository, page).matchAll(/^```ts\n(.*?)^```$/gms), ([, code], index) => [
    `${page.replace(/\W/g, "-")}-${index}`,
    code
  ])
)

const [, jsonTest] = /^```ts test\n(.*?)^```$/ms.exec(read(repository, "docs/embedding.md"))

let project
let compiled
const node = (args, cwd = project.root) => run([command()[0], ...args], { cwd })

beforeAll(async () => {
  project = makeProject()
  for (const file of ["docs/example/server.ts", "test/package/serverClient.ts", "test/package/types.ts"]) {
    copyFileSync(join(repository, file), join(project.root, file.split("/").at(-1)))
  }
  for (const [name, code] of blocks) writeFileSync(join(project.root, `${name}.ts`), code)
  writeFileSync(join(project.root, "loadAll.ts"), new Map(blocks).get("docs-embedding-md-0"))
  writeFileSync(join(project.root, "loadAll.test.ts"), jsonTest)
  compiled = await Effect.runPromise(
    Effect.scoped(run([join(repository, "node_modules/.bin/tsc")], { cwd: project.root }))
  )
})
afterAll(() => rmSync(project.root, { recursive: true }))

layer(NodeFileSystem.layer)((it) => {
  it("the example server, the type tests and the manual's blocks compile in strict mode", () =>
    expect(compiled).toEqual(ok("")))

  // The package check does the same on TypeScript 5.9, and with each consumer in a project of its own.
  it.effect("a project made by tsc --init can export every public value and its result", () =>
    Effect.gen(function* () {
      const cwd = join(project.root, "consumers")
      mkdirSync(cwd)
      const names = yield* Effect.promise(() => writeConsumers(project.root, "consumers"))
      expect(names).toEqual(expect.arrayContaining(["Walk-index.ts", "TunedFileSystem-subpath.ts"]))
      yield* run([process.execPath, compilers[0], "--init"], { cwd })
      expect(yield* run([process.execPath, compilers[0]], { cwd })).toEqual(ok(""))
      expect(read(cwd, "Walk-index.d.ts")).toContain('import("treetell/FileError").WalkError')
    })
  )

  it.effect.each(blocks)("%s runs", ([name, code]) =>
    Effect.gen(function* () {
      const cwd = yield* tree({ "src/index.ts": "// TODO\n", "src/logo.png": png, "README.md": "# Title\n" })
      const result = yield* node([join(project.root, `${name}.js`)], cwd)
      expect(result).toMatchObject({ code: 0, stderr: "" })
      for (const [, printed] of code.matchAll(/\/\/ => (.*)/g)) expect(result.stdout).toContain(printed)
    })
  )

  it.effect("the manual's unit test passes", () =>
    Effect.gen(function* () {
      const vitest = [
        process.execPath,
        join(repository, "node_modules/vitest/vitest.mjs"),
        "run",
        "loadAll.test.ts"
      ]
      const { code, stdout } = yield* run(vitest, { cwd: project.root, env: { NO_COLOR: "1" } })
      expect([code, stdout]).toEqual([0, expect.stringContaining("Tests  1 passed")])
    })
  )

  it.effect("the example server keeps logs apart, maps errors, closes files and records spans", () =>
    Effect.gen(function* () {
      const folders = Array.from({ length: 20 }, (_, n) => n)
      const root = yield* tree({
        ...Object.fromEntries(
          folders.flatMap((n) => [
            [`${n}/${n}.png`, png],
            [`${n}/text`, "x"]
          ])
        ),
        ...Object.fromEntries(Array.from({ length: 1000 }, (_, n) => [`many/${n}`, "x"])),
        out: link("..")
      })
      const slowRoot = yield* tree({ endless: "a".repeat(9000) })
      yield* setUp(slowRoot, "truncate -s 1T endless")
      const result = yield* node(["serverClient.js", root, slowRoot])
      expect(result).toMatchObject({ code: 0, stderr: "" })
      const seen = JSON.parse(result.stdout)
      expect(seen.count).toEqual({ status: 200, body: { results: [{ path: "0", entries: 2 }], skipped: [] } })
      expect(seen.many.body.results.length).toBe(1000)
      expect(seen.concurrent.map(({ body }) => body)).toEqual(
        folders.map((n) => ({
          results: [`${n}/text`],
          skipped: [{ path: `${n}/${n}.png`, error: "BinaryFile" }]
        }))
      )
      expect(seen.statuses).toEqual([400, 403, 403, 404, 422, 415])
      expect(seen.slow).toEqual({ status: 504, during: 1, after: 0 })
      expect(seen.spans).toEqual(
        expect.arrayContaining([
          expect.stringMatching(/GET.* > CountEntries.countEntries2$/),
          expect.stringMatching(/GET.* > Find.findInFolder$/)
        ])
      )
    })
  )

  it.effect("the command's workers run from the package", () =>
    Effect.gen(function* () {
      const root = yield* tree(
        Object.fromEntries(Array.from({ length: 1000 }, (_, n) => [n, n === 999 ? "x" : ""]))
      )
      const bin = join(project.installed, JSON.parse(read(project.installed, "package.json")).bin.treetell)
      expect(yield* node([bin, "find", "x"], root)).toEqual(ok("./999\n"))
    })
  )

  it("the public types match their snapshot", async () => {
    await expect(publicTypes(project.installed)).toMatchFileSnapshot("__snapshots__/types.txt")
  })

  it.each(["treetell", "treetell/Writer"])(
    "Writer from %s pulls in no walker and nothing from Node",
    async (from) => {
      const contents =
        from === "treetell"
          ? 'import { Writer } from "treetell"'
          : 'import * as Writer from "treetell/Writer"'
      const { metafile } = await build({
        stdin: { contents: `${contents}; console.log(Writer.Service)`, resolveDir: project.root },
        bundle: true,
        platform: "neutral",
        metafile: true,
        write: false
      })
      const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(
        ([, { bytesInOutput }]) => bytesInOutput > 0
      )
      const ours = inputs.flatMap(([path]) => /node_modules\/treetell\/(.*)/.exec(path)?.[1] ?? [])
      expect(ours.sort()).toEqual(
        ["Writer", "writerBuffers", "writerFlush"].map((name) => `dist/transformers/${name}.js`)
      )
    }
  )

  it("the tarball is under 500 kB, and holds no lesson", () => {
    expect(statSync(project.tarball).size).toBeLessThan(500_000)
    expect(readdirSync(join(project.installed, "dist")).sort()).toEqual([
      "bin",
      "disk",
      "index.d.ts",
      "index.js",
      "node",
      "programs",
      "text",
      "transformers",
      "walk"
    ])
  })
})
