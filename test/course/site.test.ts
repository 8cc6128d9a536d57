import * as NodeServices from "@effect/platform-node/NodeServices"
import { describe, expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import * as TestConsole from "effect/testing/TestConsole"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { MemoryFileSystem } from "treetell"
import { root } from "../../src/course/library.ts"
import { pair } from "../../src/course/pair.ts"
import { readLessons, readPrograms } from "../../src/course/read.ts"
import { pages } from "../../src/course/web/build.ts"
import { signature } from "../../src/course/web/frame.ts"
import { html } from "../../src/course/web/html.ts"
import { parse, render } from "../../src/course/web/markdown.ts"
import { serve } from "../../src/course/web/serve.ts"
import { write } from "../../src/course/web/write.ts"

const [htmlFiles, lessons, primer] = await Effect.all([
  pages,
  readLessons,
  readPrograms("src/course/primer")
]).pipe(Effect.provide(NodeServices.layer), Effect.runPromise)

// The real scripts take long to bundle. The check in Chromium uses them.
const site = new Map([
  ...htmlFiles,
  ...["course.css", "stepper.js"].map((name) => [name, `/* ${signature} */`])
])

const textOf = (markup) =>
  markup.replaceAll(/<[^>]*>/g, "").replaceAll(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
const squeeze = (text) => text.replaceAll(/[\s`]/g, "")

describe("the pages", () => {
  it.each(lessons)("$name has all of its folder, and its neighbours", (lesson) => {
    const page = site.get(`${lesson.name}.html`)
    const text = textOf(page)
    const { imports, rows, setUp } = pair(lesson)
    const code = [
      ...[imports, ...rows, setUp].flatMap(({ effect, haskell }) => [haskell, effect]),
      ...[...lesson.supportingFiles, ...lesson.broken].map(({ code }) => code),
      ...lesson.broken.map(({ message }) => message),
      lesson.output
    ]
    const words = [...lesson.explanation, ...lesson.originals, ...lesson.library].map(squeeze)
    expect(code.filter((part) => !text.includes(part))).toEqual([])
    expect(words.filter((part) => !squeeze(text).includes(part))).toEqual([])
    expect(rows.map(({ name }) => name)).toContain(lesson.usage === "" ? "main" : "demo")
    expect(/rel="prev" href="(.*?)\.html/.exec(page)[1]).toBe(lessons[lesson.number - 2]?.name ?? "primer")
    expect(/rel="next" href="(.*?)\.html/.exec(page)?.[1]).toBe(lessons[lesson.number]?.name)
  })

  it("the index has each piece of code and each lesson link of docs/mapping.md", () => {
    const [mapping, index] = [readFileSync(join(root, "docs/mapping.md"), "utf8"), site.get("index.html")]
    const count = (text, pattern) => text.split(pattern).length
    const shown = index.slice(index.indexOf('id="mapping"'), index.indexOf("<footer"))
    const text = textOf(shown)
    const pieces = mapping.replaceAll(/```.*?```/gs, "").match(/`[^`]+`/g)
    expect(pieces.filter((piece) => !squeeze(text).includes(squeeze(piece.replaceAll("\\|", "|"))))).toEqual(
      []
    )
    expect(count(shown, /href="[\w-]+\.html"/)).toBe(count(mapping, /\]\(\.\.\/src\//))
  })

  it("a lesson quotes the rows of the mapping that link to it, and no others", () => {
    const glossary = textOf(/<dl>.*<\/dl>/s.exec(site.get("timed.html"))[0])
    expect(glossary).toContain("timeoutOption")
    expect(glossary).not.toContain("WriterT")
  })

  it("Markdown's text stays text, and a link with no page is only its label", () => {
    const source = "## A `<b>`\n\n<img src=x> [one](../src/lessons/timed/program.ts) [two](writer.md)"
    expect(html`${render(parse(source))}`.markup).toBe(
      '<h2 id="a-b">A <code class="short">&#60;b&#62;</code></h2><p>&#60;img src=x&#62; <a href="timed.html">one</a> two</p>'
    )
  })

  it("the primer shows all of its two programs, and their output", () => {
    const text = textOf(site.get("primer.html"))
    for (const row of pair(primer).rows)
      for (const part of [row.haskell, row.effect, primer.output]) expect(text).toContain(part)
  })

  it("a step shows the inferred types before the editor is loaded", () => {
    const cells = (name) =>
      new RegExp(`<tr data-name="${name}">.*?</tr>`, "s")
        .exec(site.get("step-reader.html"))[0]
        .match(/<td.*?<\/td>/gs)
        .map((cell) => textOf(cell).trim())
    expect(["walk", "limited", "main"].map(cells)).toEqual([
      ["void", "PlatformError", "FileSystem MaxDepth"],
      ["void", "PlatformError", "FileSystem"],
      ["void", "PlatformError", "never"]
    ])
  })

  it("a step marks the lines that are new, and no others", () => {
    const marked = site
      .get("step-state.html")
      .match(/class="new"><span class="line".*?\n/g)
      .map(textOf)
      .join()
    expect(marked).toContain("modify (+ length entries)")
    expect(marked).toContain("Ref.update")
    expect(marked).not.toMatch(/maxDepth|isDirectory/)
  })
})

describe("writing", () => {
  const read = (path) => FileSystem.FileSystem.use((fs) => fs.readFileString(path))
  const list = (path) => FileSystem.FileSystem.use((fs) => fs.readDirectory(path))

  it.effect("replaces an earlier or interrupted build, and leaves the rest", () =>
    Effect.gen(function* () {
      yield* write(new Map([...site].map(([name, text]) => [name, `${text} old`])), "out")
      yield* write(site, "out")
      for (const [name, text] of site) expect(yield* read(`out/${name}`)).toBe(text)
      expect(yield* read("out/notes.html")).toBe("mine")
    }).pipe(Effect.provide(MemoryFileSystem.layer({ "out/notes.html": "mine", "out/index.html": "" })))
  )

  for (const [name, content] of Object.entries({
    "timed.html": "mine",
    "Index.HTML": "mine",
    "course.css/": "",
    "stepper.js": MemoryFileSystem.link("../elsewhere")
  })) {
    it.effect(`writes nothing if ${name} is in the way`, () =>
      Effect.gen(function* () {
        const { message } = yield* Effect.flip(write(site, "out"))
        expect(message).toContain(`${name.replace("/", "")} is not the course's own`)
        expect([yield* list("/"), yield* list("out")]).toEqual([["out"], [name.replace("/", "")]])
      }).pipe(Effect.provide(MemoryFileSystem.layer({ [`out/${name}`]: content })))
    )
  }
})

describe("the server", () => {
  const get = (url, options) =>
    Effect.promise(async () => {
      const response = await fetch(url, options)
      return [response.status, response.headers.get("content-type"), await response.text()]
    })

  it.effect("serves the site on loopback, and nothing else", () =>
    Effect.gen(function* () {
      const base = yield* serve(site, 0)
      expect(base).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/)
      expect(yield* get(`${base}?a=b`)).toEqual([200, "text/html; charset=utf-8", site.get("index.html")])
      expect(yield* get(`${base}course.css`)).toEqual([
        200,
        "text/css; charset=utf-8",
        site.get("course.css")
      ])
      for (const path of ["package.json", "..%2Fpackage.json", "timed.html/", "%", "constructor"])
        expect((yield* get(base + path))[0]).toBe(404)
      expect((yield* get(base, { method: "POST" }))[0]).toBe(405)
    })
  )

  it.effect("takes another port if its own is taken, and says so", () =>
    Effect.gen(function* () {
      const { port } = new URL(yield* serve(new Map(), 0))
      expect((yield* get(yield* serve(site, Number(port))))[0]).toBe(200)
      expect(yield* TestConsole.logLines).toEqual([expect.stringContaining(`${port} is taken`)])
    })
  )
})
