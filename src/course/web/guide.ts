/**
 * The guide: a box titled "Where to look" on the page of the `count-entries` lesson. The lesson's program has the type
 * `Effect<void, PlatformError, FileSystem | Counts>`. For the error and for each service, the box links to the line of
 * code that adds the error or service to that type, and to the line that removes it.
 */
import type { Row } from "../pair.ts"
import type { Decorate } from "./code.ts"
import { html, type Html } from "./html.ts"

/** A kind of line that the guide links to, such as a call of `tell`. Every matching line is highlighted. */
interface Spot {
  readonly id: string
  /** The first word of the link, as in "Provided in demo". */
  readonly verb: string
  /** The label shown beside each matching line. */
  readonly note: string
  /** The guide links to the first line that matches this pattern, and quotes the match. */
  readonly typescript: RegExp
  readonly haskell?: RegExp
}

/** An error or a service in the lesson's type. Each has a card in the box. */
interface Concern {
  /** The CSS class that colours its card and its lines. */
  readonly id: string
  readonly name: string
  readonly role: string
  readonly spots: ReadonlyArray<Spot>
}

const concerns: ReadonlyArray<Concern> = [
  {
    id: "files",
    name: "FileSystem",
    role: "a service, for what Haskell does in IO",
    spots: [
      {
        id: "call",
        verb: "Called",
        note: "file system call",
        typescript: /fs\.\w+\(path\)/,
        haskell: /listDirectory|getSymbolicLinkStatus/
      },
      {
        id: "layer",
        verb: "Provided",
        note: "FileSystem provided",
        typescript: /Effect\.provide\(\w+\.layer(\(\w+\))?\)/
      }
    ]
  },
  {
    id: "writer",
    name: "Counts",
    role: "a service, for WriterT",
    spots: [
      { id: "tell", verb: "Told", note: "tell", typescript: /Counts\.tell\(.*?\]\)/, haskell: /\btell\b/ },
      {
        id: "collect",
        verb: "Provided",
        note: "log provided",
        typescript: /Counts\.(run\(.*\)|exec)/,
        haskell: /(run|exec)WriterT/
      }
    ]
  },
  {
    id: "error",
    name: "PlatformError",
    role: "the error, which IO leaves unsaid",
    spots: [
      {
        id: "raise",
        verb: "Declared",
        note: "error type",
        typescript: /Return<Array<string>, PlatformError, FileSystem>/
      },
      {
        id: "handle",
        verb: "Handled",
        note: "error handled",
        typescript: /Effect\.catchTag/,
        haskell: /`catchError` \\problem/
      }
    ]
  }
]

/**
 * Builds the box from the rows of the lesson's code. The page must draw that code with `decorate`, which highlights
 * the matching lines and adds the ids that the box links to.
 */
export const guide = (rows: ReadonlyArray<Row>): { readonly guide: Html; readonly decorate: Decorate } => {
  const lines = rows.flatMap(({ effect, name }) =>
    effect.split("\n").map((text) => ({ declaration: name, text }))
  )
  const firstMatch = (spot: Spot) => {
    const line = lines.find(({ text }) => spot.typescript.test(text))
    if (line === undefined) throw new Error(`count-entries no longer has a line like ${spot.typescript}`)
    return { ...line, quote: spot.typescript.exec(line.text)?.[0] }
  }

  const decorate: Decorate = (lineHtml, text, language) => {
    for (const concern of concerns) {
      const spot = concern.spots.find((spot) => spot[language]?.test(text))
      if (spot === undefined) continue
      const isLinkTarget = firstMatch(spot).text === text
      const anchor = isLinkTarget && html`id="${spot.id}" tabindex="-1"`
      return html`<span class="mark ${concern.id}" data-note="${spot.note}" ${anchor}>${lineHtml}</span>`
    }
    return lineHtml
  }

  const link = (spot: Spot) => {
    const { declaration, quote } = firstMatch(spot)
    return html`<li>
      <a href="#${spot.id}">${spot.verb} in <b>${declaration}</b></a> <code>${quote}</code>
    </li>`
  }
  const card = ({ id, name, role, spots }: Concern) =>
    html`<section class="${id}">
      <h3>${name} <small>${role}</small></h3>
      <ul>
        ${spots.map(link)}
      </ul>
    </section>`
  return {
    decorate,
    guide: html`<aside class="guide" aria-labelledby="where">
      <h2 id="where">Where to look</h2>
      <p class="signature">
        Effect&lt;void, <b class="error">PlatformError</b>, <b class="files">FileSystem</b> |
        <b class="writer">Counts</b>&gt;
      </p>
      ${concerns.map(card)}
    </aside>`
  }
}
