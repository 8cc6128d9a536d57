/** Renders Markdown as HTML. A link to a file of the repository becomes a link to that file's page on the site. */
import * as Option from "effect/Option"
import type * as Markdown from "effect/ui/html/Markdown"
import { parseMarkdownLenient } from "effect/ui/html/MarkdownParser"
import { listing, verbatim } from "./code.ts"
import { type Content, html } from "./html.ts"
import { exerciseHref, stepHref } from "./links.ts"
import { inlineCode } from "./prose.ts"

/** The address of a link on the site, or `undefined` if it points to a file that has no page. */
export const target = (url: string): string | undefined => {
  if (/^(https?:|#|[\w-]+\.html)/.test(url)) return url
  const [, kind, name] = /\/(path|exercises)\/([\w-]+)(\/|$)/.exec(url) ?? []
  if (name !== undefined) return kind === "path" ? stepHref(name) : exerciseHref(name)
  const lesson = /\/lessons\/([\w-]+)(\/|$)/.exec(url)?.[1]
  return lesson === undefined ? undefined : `${lesson}.html`
}

export const inline = (node: Markdown.Inline): Content => {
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
      return html`<em>${node.content.map(inline)}</em>`
    case "Strong":
      return html`<strong>${node.content.map(inline)}</strong>`
    case "Strikethrough":
      return html`<s>${node.content.map(inline)}</s>`
    case "InlineIsland":
      return node.content.map(inline)
    case "Link": {
      const [href, label] = [target(node.url), node.content.map(inline)]
      return href === undefined ? label : html`<a href="${href}">${label}</a>`
    }
  }
}

const plain = (nodes: ReadonlyArray<Markdown.Inline>): string =>
  nodes.map((node) => ("value" in node ? node.value : "content" in node ? plain(node.content) : "")).join("")

/** The anchor that GitHub gives a heading, so that a link to the heading works both on GitHub and on the site. */
const anchor = (heading: string): string =>
  heading
    .toLowerCase()
    .replaceAll(/[^\w -]/g, "")
    .replaceAll(" ", "-")

/** Renders a table. On a phone a row becomes a card, whose cells carry their column's title. */
const table = ({ bodyRows, headerRow }: Markdown.Table) => {
  const heads = headerRow.cells.map(({ content }) => html`<th scope="col">${content.map(inline)}</th>`)
  const titles = headerRow.cells.map(({ content }) => plain(content))
  const cell = ({ content }: Markdown.TableCell, column: number) =>
    content.length === 0
      ? html`<td></td>`
      : html`<td data-title="${titles[column]}"><span>${content.map(inline)}</span></td>`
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

const fenced = ({ language, value }: Markdown.CodeBlock) => {
  const name = Option.getOrElse(language, () => "")
  if (name !== "ts" && name !== "haskell") return verbatim(value)
  return html`<div class="file">${listing(value, name === "ts" ? "typescript" : name)}</div>`
}

export const parse = (source: string): ReadonlyArray<Markdown.Block> =>
  parseMarkdownLenient(source).document.blocks

/** Renders blocks. `renderDirective` is called for a line such as `::Pair{names="main"}`. */
export const render = (
  blocks: ReadonlyArray<Markdown.Block>,
  renderDirective: (directive: Markdown.Island) => Content = () => undefined
): Content =>
  blocks.map((block): Content => {
    switch (block._tag) {
      case "Heading": {
        const [id, tag] = [anchor(plain(block.content)), `h${block.level}`]
        return html`<${tag} id="${id}">${block.content.map(inline)}</${tag}>`
      }
      case "Paragraph":
        return html`<p>${block.content.map(inline)}</p>`
      case "CodeBlock":
        return fenced(block)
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
