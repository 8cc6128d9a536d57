/** The page of one lesson: its explanation, its two programs side by side, their output, and how to run them. */
import type { Block } from "effect/ui/html/Markdown"
import { basename } from "node:path"
import { names } from "../../lessons/index.ts"
import { pair, type Pairing } from "../pair.ts"
import { commandFor, type Lesson } from "../read.ts"
import { type Decorate, fileListing, fold, foldedRow, listing, row, side, columns, verbatim } from "./code.ts"
import type { Page } from "./frame.ts"
import { guide } from "./guide.ts"
import { html } from "./html.ts"
import { renderInline, siteHref } from "./markdown.ts"
import { prose } from "./prose.ts"
import { stepper } from "./stepper.ts"
import { type Standalones, copyBar, editorBehindButton } from "./workbench.ts"

/** The two programs in columns. Their imports, their set-up and the lesson's other files are folded away. */
const sideBySide = ({ supportingFiles }: Lesson, { imports, rows, setUp }: Pairing, decorate?: Decorate) =>
  columns(
    [
      foldedRow("Imports", imports),
      rows.map((code) => row(code, decorate)),
      foldedRow("Set-up", setUp),
      supportingFiles.map((source) => fold(basename(source.path), fileListing(source)))
    ],
    { sizedFor: rows }
  )

/**
 * A box of the Haskell terms that the lesson at `href` illustrates, each with its Effect equivalent. They come from the
 * tables of `docs/mapping.md`, whose columns are the Haskell, the Effect, and a link to an example.
 */
const glossary = (href: string, mapping: ReadonlyArray<Block>) => {
  const entries = mapping
    .flatMap((block) => (block._tag === "Table" ? block.bodyRows : []))
    .map(({ cells }) => cells.map(({ content }) => content))
    .filter((cells) => cells.at(-1)?.some((node) => node._tag === "Link" && siteHref(node.url) === href))
    .map(
      ([haskell = [], effect = []]) =>
        html`<dt>${haskell.map(renderInline)}</dt>
          <dd>${effect.map(renderInline)}</dd>`
    )
  return (
    entries.length > 0 &&
    html`<aside class="glossary" aria-labelledby="terms">
      <h2 id="terms">From <a href="index.html#mapping">the mapping</a></h2>
      <dl>${entries}</dl>
    </aside>`
  )
}

/** The section that shows the lesson's programs that must not compile, each with its compiler's message. */
const compileErrors = ({ broken }: Lesson) => {
  const sides = broken.map(({ code, language, message }) =>
    side(language, [
      listing(code, language),
      html`<p class="says">${language === "haskell" ? "GHC" : "TypeScript"} says</p>`,
      verbatim(message)
    ])
  )
  return html`<h2 id="broken">This does not compile</h2>
    ${columns(html`<div class="row">${sides}</div>`)}`
}

/** The sections that name the lesson's Haskell originals, and treetell's own version of the program. */
const credits = ({ library, originals }: Lesson) => [
  originals.length > 0 &&
    html`<h2 id="original">${originals.length > 1 ? "The originals" : "The original"}</h2>
      <ul>
        ${originals.map((credit) => html`<li>${prose(credit)}</li>`)}
      </ul>`,
  library.length > 0 &&
    html`<h2 id="library">In the library</h2>
      ${library.map((text) => html`<p>${prose(text)}</p>`)}`
]

/**
 * `standalones` are the two programs as single files, for the reader to copy. `mapping` is `docs/mapping.md`, parsed.
 */
export const lessonPage = (lesson: Lesson, standalones: Standalones, mapping: ReadonlyArray<Block>): Page => {
  const href = `${lesson.name}.html`
  const pairing = pair(lesson)
  // One lesson has a guided tour: a guide to its code in place of the glossary, and a run to step through.
  const tour = lesson.name === "count-entries" ? guide(pairing.rows) : undefined
  const usesSharedSetUp = /setUp\.ts"|^import Demo/m.test(lesson.effect.code + lesson.haskell.code)
  return {
    href,
    title: lesson.name,
    description: lesson.summary,
    body: html`<p class="place">Lesson ${lesson.number} of ${names.length} · ${lesson.group}</p>
      <h1>${lesson.name}</h1>
      <p class="lead">${prose(lesson.summary)}</p>
      <div class="opening">
        <div>${lesson.explanation.map((paragraph) => html`<p>${prose(paragraph)}</p>`)}</div>
        ${tour?.guide ?? glossary(href, mapping)}
      </div>
      ${tour && stepper(pairing.rows)}
      <h2 id="programs">The two programs</h2>
      ${copyBar(standalones)} ${sideBySide(lesson, pairing, tour?.decorate)}
      <p class="aside">
        From <code>src/lessons/${lesson.name}</code>.
        ${usesSharedSetUp && html`They import some <a href="set-up.html">set-up that the lessons share</a>.`}
      </p>
      <h2 id="output">Both print</h2>
      ${verbatim(lesson.output)} ${lesson.broken.length > 0 && compileErrors(lesson)}
      <h2 id="run">Run it</h2>
      ${editorBehindButton(href, standalones.typescript, lesson.output)}
      <p>In a clone of treetell:</p>
      ${verbatim(commandFor(lesson.name, lesson.usage))} ${credits(lesson)}`
  }
}
