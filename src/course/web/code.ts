/** Draws code listings, alone or as two columns. */
import { createHighlighterCoreSync } from "shiki/core"
import { createOnigurumaEngine } from "shiki/engine/oniguruma"
import haskell from "shiki/langs/haskell.mjs"
import typescript from "shiki/langs/typescript.mjs"
import { hasCode, type Row } from "../pair.ts"
import type { Language, Source } from "../read.ts"
import { type Content, html, type Html } from "./html.ts"

/**
 * The theme gives each token a CSS class in place of a colour, so the style sheet can have light and dark
 * colours.
 */
const scopes = {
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
      settings: Object.entries(scopes).map(([foreground, scope]) => ({ scope, settings: { foreground } }))
    }
  ]
})

/** Wraps a highlighted line in more markup. `text` is the line as plain text. */
export type Decorate = (line: Html, text: string, language: Language) => Html

/** Highlights code. A long line wraps with a hanging indent, so nothing scrolls sideways. */
export const listing = (code: string, language: Language, decorate: Decorate = (line) => line): Html => {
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

export const titles: Record<Language, string> = { haskell: "Haskell", typescript: "Effect" }

export const side = (language: Language, content: Content): Html =>
  html`<div class="side ${language}"><span class="language">${titles[language]}</span>${content}</div>`

export const row = ({ effect, haskell }: Row, decorate?: Decorate): Html => {
  const half = (code: string, language: Language) =>
    code !== "" && side(language, listing(code, language, decorate))
  return html`<div class="row">${half(haskell, "haskell")}${half(effect, "typescript")}</div>`
}

export const fold = (summary: string, content: Content): Html =>
  html`<details>
    <summary>${summary}</summary>
    ${content}
  </details>`

export const foldedRow = (summary: string, code: Row): Content => hasCode(code) && fold(summary, row(code))

/** The two-column frame. Each column's width is in proportion to its longest line in `rows`. */
export const columns = (rows: ReadonlyArray<Row>, content: Content): Html => {
  const widest = (part: "haskell" | "effect") =>
    Math.min(100, Math.max(50, ...rows.flatMap((row) => row[part].split("\n").map((line) => line.length))))
  return html`<div
    class="columns"
    style="--left:${widest("haskell") + 4}fr;--right:${widest("effect") + 4}fr"
  >
    <div class="row heads" aria-hidden="true">
      <div class="haskell">${titles.haskell}</div>
      <div class="typescript">${titles.typescript}</div>
    </div>
    ${content}
  </div>`
}

export const file = ({ code, language, path }: Source): Html =>
  html`<figure class="file">
    <figcaption>${path}</figcaption>
    ${listing(code, language)}
  </figure>`
