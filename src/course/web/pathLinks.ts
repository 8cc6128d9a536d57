/** Links to the steps of the path and to their exercises. `browser/page.ts` ticks the solved ones. */
import type { Step } from "../readPath.ts"
import { html, type Html } from "./html.ts"
import { exerciseHref, stepHref } from "./links.ts"

/** Where the reader is, with a link to each step. */
export const pathBar = (steps: ReadonlyArray<Step>, current: Step): Html =>
  html`<nav class="path-bar" aria-label="Steps">
    Step
    ${steps.map(
      ({ name, number, title }) =>
        html`<a
          href="${stepHref(name)}"
          title="${title}"
          ${name === current.name && html`aria-current="step"`}
          >${number}</a
        >`
    )}
  </nav>`

export const exerciseLinks = ({ exercises }: Step): Html =>
  html`<ul class="exercises">
    ${exercises.map(({ name, title }) => html`<li><a href="${exerciseHref(name)}">${title}</a></li>`)}
  </ul>`
