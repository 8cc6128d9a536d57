/** The HTML for highlighted code on the site: a listing alone, or Haskell and Effect in two columns. */
import { createHighlighterCoreSync } from "shiki/core"
import { createOnigurumaEngine } from "shiki/engine/oniguruma"
import haskell from "shiki/langs/haskell.mjs"
import typescript from "shiki/langs/typescript.mjs"
import { hasCode, type Row } from "../pair.ts"
import type { Language, Source } from "../read.ts"
import { type Content, html, type Html } from "./html.ts"

/**
 * For each CSS class, the kinds of token (TextMate scopes) that get it.
 *
 * Shiki, the highlighter, normally gives each token a colour. The theme below uses class names in place of colours, so
 * that the style sheet can choose colours for light and dark mode. A token's `color` is therefore a class name.
 */
const scopesByClass = {
  comment: ["comment", "punctuation.definition.comment"],
  string: ["string", "constant.numeric", "constant.language"],
  keyword: ["keyword", "storage"],
  type: ["entity.name.type", "support.type", "storage.type.haskell", "entity.other.inherited-class"],
  name: ["entity.name.function"],
  plain: ["meta.template.expression", "keyword.operator.assignment", "keyword.operator.type.annotation"]
}

const highlighter = createHighlighterCoreSync({
  engine: await createOnigurumaEngine(import("shiki/wasm")),
  langs: [haskell, typescript],
  themes: [
    {
      name: "classes",
      fg: "plain",
      settings: Object.entries(scopesByClass).map(([foreground, scope]) => ({
        scope,
        settings: { foreground }
      }))
    }
  ]
})

/** Wraps a highlighted line in more markup. `text` is the line as plain text. */
export type Decorate = (line: Html, text: string, language: Language) => Html

/**
 * Highlights code. A long line wraps instead of scrolling, and the style sheet uses `--indent` to indent the wrapped
 * part.
 */
export const listing = (code: string, language: Language, decorate: Decorate = (line) => line): Html => {
  // A time limit of 0 means none. With a limit, a busy machine would leave some lines unhighlighted.
  const lines = highlighter
    .codeToTokensBase(code, { lang: language, theme: "classes", tokenizeTimeLimit: 0 })
    .map((tokens) => {
      const text = tokens.map((token) => token.content).join("")
      const spans = tokens.map(({ color, content }) =>
        color === "plain" ? content : html`<span class="${color}">${content}</span>`
      )
      const indent = text.length - text.trimStart().length
      return decorate(
        html`<span class="line" style="--indent:${indent}">${spans}${"\n"}</span>`,
        text,
        language
      )
    })
  return html`<pre class="code"><code>${lines}</code></pre>`
}

/** Preformatted text that must not wrap. It can take the focus, so that the keyboard can scroll it. */
export const verbatim = (text: string): Html =>
  html`<pre class="verbatim" tabindex="0"><code>${text}</code></pre>`

export const languageTitles: Record<Language, string> = { haskell: "Haskell", typescript: "Effect" }

/** One language's half of a row. */
export const side = (language: Language, content: Content): Html => {
  const title = languageTitles[language]
  return html`<div class="side ${language}"><span class="language">${title}</span>${content}</div>`
}

/** Haskell on the left and Effect on the right. A side without code is left out. */
export const row = ({ effect, haskell }: Row, decorate?: Decorate): Html => {
  const half = (code: string, language: Language) =>
    code !== "" && side(language, listing(code, language, decorate))
  return html`<div class="row">${half(haskell, "haskell")}${half(effect, "typescript")}</div>`
}

/** Content that is hidden until the reader clicks `summary`. */
export const fold = (summary: string, content: Content): Html =>
  html`<details>
    <summary>${summary}</summary>
    ${content}
  </details>`

/** A row inside a `fold`, or nothing if the row is empty. */
export const foldedRow = (summary: string, code: Row): Content => hasCode(code) && fold(summary, row(code))

/** A column's share of the width: the length of its longest line, clamped between 50 and 100, plus 4 for padding. */
const columnWidth = (rows: ReadonlyArray<Row>, column: "haskell" | "effect") => {
  const lineLengths = rows.flatMap((row) => row[column].split("\n").map((line) => line.length))
  return Math.min(100, Math.max(50, ...lineLengths)) + 4
}

/**
 * Puts `content` under the headings Haskell and Effect. The columns' widths suit the rows in `sizedFor`, or are equal
 * if there are none.
 */
export const columns = (content: Content, { sizedFor = [] }: { sizedFor?: ReadonlyArray<Row> } = {}): Html =>
  html`<div
    class="columns"
    style="--left:${columnWidth(sizedFor, "haskell")}fr;--right:${columnWidth(sizedFor, "effect")}fr"
  >
    <div class="row heads" aria-hidden="true">
      <div class="haskell">${languageTitles.haskell}</div>
      <div class="typescript">${languageTitles.typescript}</div>
    </div>
    ${content}
  </div>`

/** A whole file, with its path as the caption. */
export const fileListing = ({ code, language, path }: Source): Html =>
  html`<figure class="file">
    <figcaption>${path}</figcaption>
    ${listing(code, language)}
  </figure>`
