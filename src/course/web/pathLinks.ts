/** Links to the steps of the course's path and to their exercises. `browser/page.ts` ticks the solved exercises. */
import type { Step } from "../readSteps.ts"
import { html, type Html } from "./html.ts"
import { exerciseHref, stepHref } from "./links.ts"

/** A bar of numbered links, one to each step, with the current step marked. */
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
