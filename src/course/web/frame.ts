/** The head, menu and footer that every page shares. */
import { type Content, html, type Html } from "./html.ts"

/** Every file of the site has this near its top, so that a later build knows which files it may replace. */
export const signature = "Generated for the treetell course"

export interface Link {
  readonly href: string
  readonly title: string
}

export interface Page extends Link {
  readonly description: string
  readonly body: Content
}

/** The favicon, encoded for a `data:` URL. */
const icon = encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M3 1v12h10M3 6h10" fill="none" stroke="#178a6e" stroke-width="2.5"/></svg>'
)

/**
 * The content security policy, which keeps a page from loading from or connecting to other sites. Workers
 * inherit the policy, so it also applies to code that a reader runs.
 */
const policy = "default-src 'self' file: blob: data: 'unsafe-inline' 'unsafe-eval'; connect-src 'none'"

const menu: ReadonlyArray<Link> = [
  { href: "index.html#steps", title: "Path" },
  { href: "index.html#lessons", title: "Lessons" },
  { href: "index.html#mapping", title: "Mapping" },
  { href: "primer.html", title: "Primer" }
]

const pageLink = (rel: "prev" | "next", label: string, link: Link | undefined) =>
  link && html`<a rel="${rel}" href="${link.href}"><small>${label}</small> ${link.title}</a>`

/** Wraps a page's body in a whole HTML document. The footer links to `previous` and `next`. */
export const frame = (page: Page, previous?: Link, next?: Link): Html =>
  html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="generator" content="${signature}" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="description" content="${page.description}" />
        <title>${page.title} · treetell</title>
        <link rel="icon" href="data:image/svg+xml,${icon}" />
        <link rel="stylesheet" href="course.css" />
        <script src="page.js" defer></script>
      </head>
      <body>
        <a class="skip" href="#main">Skip to the content</a>
        <header>
          <a class="brand" href="index.html">treetell</a>
          <nav aria-label="Course">
            ${menu.map(({ href, title }) => html`<a href="${href}">${title}</a>`)}
          </nav>
        </header>
        <main id="main">${page.body}</main>
        <footer>
          <nav aria-label="Pages">
            ${pageLink("prev", "Previous", previous)}${pageLink("next", "Next", next)}
          </nav>
        </footer>
      </body>
    </html>`
