/** Renders the course's Markdown as HTML. Links to the folders of steps, exercises and lessons lead to their pages. */
import * as Option from "effect/Option"
import type * as Markdown from "effect/ui/html/Markdown"
import { parseMarkdownLenient } from "effect/ui/html/MarkdownParser"
import { listing, verbatim } from "./code.ts"
import { type Content, html } from "./html.ts"
import { exerciseHref, stepHref } from "./links.ts"
import { inlineCode } from "./prose.ts"

/**
 * Translates a link in the Markdown to an address on the site: `../src/lessons/defects` becomes `defects.html`. Returns
 * `undefined` for a file of the repository that has no page.
 */
export const siteHref = (url: string): string | undefined => {
  // A web address, an anchor or a page of the site needs no translation.
  if (/^(https?:|#|[\w-]+\.html)/.test(url)) return url
  const [, folder, name] = /\/(path|exercises)\/([\w-]+)(\/|$)/.exec(url) ?? []
  if (name !== undefined) return folder === "path" ? stepHref(name) : exerciseHref(name)
  const lesson = /\/lessons\/([\w-]+)(\/|$)/.exec(url)?.[1]
  return lesson === undefined ? undefined : `${lesson}.html`
}

export const renderInline = (node: Markdown.Inline): Content => {
  switch (node._tag) {
    case "Text":
      return node.value
    case "InlineCode":
      return inlineCode(node.value)
    case "HardBreak":
      return html`<br />`
    case "Image":
      return node.alt
    case "Emphasis":
      return html`<em>${node.content.map(renderInline)}</em>`
    case "Strong":
      return html`<strong>${node.content.map(renderInline)}</strong>`
    case "Strikethrough":
      return html`<s>${node.content.map(renderInline)}</s>`
    // The parser calls a directive an island. One inside a line is shown as its plain content.
    case "InlineIsland":
      return node.content.map(renderInline)
    case "Link": {
      const href = siteHref(node.url)
      const label = node.content.map(renderInline)
      return href === undefined ? label : html`<a href="${href}">${label}</a>`
    }
  }
}

const plainText = (nodes: ReadonlyArray<Markdown.Inline>): string =>
  nodes
    .map((node) => {
      if ("value" in node) return node.value
      return "content" in node ? plainText(node.content) : ""
    })
    .join("")

/** The anchor that GitHub gives a heading, so that a link to the heading works both on GitHub and on the site. */
const anchor = (heading: string): string =>
  heading
    .toLowerCase()
    .replaceAll(/[^\w -]/g, "")
    .replaceAll(" ", "-")

/** Renders a table. On a phone the style sheet draws each row as a card, and labels each cell with its `data-title`. */
const table = ({ bodyRows, headerRow }: Markdown.Table) => {
  const heads = headerRow.cells.map(({ content }) => html`<th scope="col">${content.map(renderInline)}</th>`)
  const titles = headerRow.cells.map(({ content }) => plainText(content))
  const cell = ({ content }: Markdown.TableCell, column: number) =>
    content.length === 0
      ? html`<td></td>`
      : html`<td data-title="${titles[column]}"><span>${content.map(renderInline)}</span></td>`
  return html`<table class="prose-table">
    <thead>
      <tr>
        ${heads}
      </tr>
    </thead>
    <tbody>
      ${bodyRows.map(
        ({ cells }) =>
          html`<tr>
            ${cells.map(cell)}
          </tr>`
      )}
    </tbody>
  </table>`
}

const codeBlock = ({ language, value }: Markdown.CodeBlock) => {
  const name = Option.getOrElse(language, () => "")
  if (name !== "ts" && name !== "haskell") return verbatim(value)
  return html`<div class="file">${listing(value, name === "ts" ? "typescript" : name)}</div>`
}

export const parse = (source: string): ReadonlyArray<Markdown.Block> =>
  parseMarkdownLenient(source).document.blocks

/**
 * Renders parsed Markdown. A directive, which the parser calls an island, is a line such as `::Pair{names="main"}` or
 * a section between `:::Try` and `:::`. `renderDirective` supplies its HTML; by default it is left out.
 */
export const render = (
  blocks: ReadonlyArray<Markdown.Block>,
  renderDirective: (directive: Markdown.Island) => Content = () => undefined
): Content =>
  blocks.map((block): Content => {
    switch (block._tag) {
      case "Heading": {
        const id = anchor(plainText(block.content))
        const tag = `h${block.level}`
        return html`<${tag} id="${id}">${block.content.map(renderInline)}</${tag}>`
      }
      case "Paragraph":
        return html`<p>${block.content.map(renderInline)}</p>`
      case "CodeBlock":
        return codeBlock(block)
      case "List": {
        const items = block.items.map((item) => html`<li>${render(item.blocks, renderDirective)}</li>`)
        const start = Option.getOrElse(block.startNumber, () => 1)
        return block.isOrdered
          ? html`<ol start="${start}">
              ${items}
            </ol>`
          : html`<ul>
              ${items}
            </ul>`
      }
      case "Blockquote":
        return html`<blockquote>${render(block.blocks, renderDirective)}</blockquote>`
      case "ThematicBreak":
        return html`<hr />`
      case "Table":
        return table(block)
      case "Island":
        return renderDirective(block)
    }
  })
