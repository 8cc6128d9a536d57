/** Two small pages: the primer, which introduces Haskell, and the listing of the set-up code that the lessons share. */
import type { Island } from "effect/ui/html/Markdown"
import { pair } from "../pair.ts"
import type { Source, ProgramsWithOutput } from "../read.ts"
import { fileListing, row, columns, verbatim } from "./code.ts"
import type { Page } from "./frame.ts"
import { html } from "./html.ts"
import { parse, render } from "./markdown.ts"
import { type Standalones, copyBar } from "./workbench.ts"

/**
 * Builds the primer's page from its Markdown, `text`. The code comes from the primer's two programs, which are tested:
 * a line `::Pair{names="main"}` inserts `main` in both languages, and a line `::Output` inserts what they print.
 * `standalones` holds each program as one runnable file, for the Copy buttons below the output.
 */
export const primerPage = (text: string, primer: ProgramsWithOutput, standalones: Standalones): Page => {
  const { rows } = pair(primer)
  const renderDirective = ({ attributes, name }: Island) => {
    if (name === "Output") return [verbatim(primer.output), copyBar(standalones)]
    const wanted = attributes.names?.split(" ") ?? []
    const chosen = rows.filter(({ name = "" }) => wanted.includes(name))
    const shown = chosen.map((declaration) => row(declaration))
    // Size the columns for all the rows, so that every excerpt on the page lines up.
    return columns(shown, { sizedFor: rows })
  }
  return {
    href: "primer.html",
    title: "Primer",
    description: "Enough Haskell to read the lessons",
    body: render(parse(text), renderDirective)
  }
}

export const setUpPage = (sources: ReadonlyArray<Source>): Page => ({
  href: "set-up.html",
  title: "Shared set-up",
  description: "What the lessons import for their demonstrations",
  body: html`<h1>Shared set-up</h1>
    <p class="lead">What the lessons import for their demonstrations</p>
    ${sources.map(fileListing)}`
})
