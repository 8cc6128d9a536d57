/** The site's front page. It lists the steps of the path and the lessons, and then shows `docs/mapping.md`. */
import * as Arr from "effect/Array"
import type { Block } from "effect/ui/html/Markdown"
import type { Lesson } from "../read.ts"
import type { Step } from "../readSteps.ts"
import type { Page } from "./frame.ts"
import { html } from "./html.ts"
import { stepHref } from "./links.ts"
import { render } from "./markdown.ts"
import { exerciseLinks } from "./pathLinks.ts"
import { prose } from "./prose.ts"

const description =
  "Haskell's monad transformers and Effect, side by side. You need to know only one of them."

/** A transformer stack above its Effect type. The classes `A`, `E` and `R` give matching parts the same colour. */
const translation = html`<figure
  class="translation"
  aria-label="A Haskell stack, and the Effect type that says the same"
>
  <small class="in-haskell">A stack in Haskell</small>
  <p>
    <b class="R">ReaderT Config</b> (<b class="E">ExceptT NotFound</b> (<b class="R">WriterT [Count]</b> IO))
    <b class="A">Int</b>
  </p>
  <small>is one type in Effect</small>
  <p>Effect&lt;<b class="A">number</b>, <b class="E">NotFound</b>, <b class="R">Config | Counts</b>&gt;</p>
</figure>`

const stepCard = (step: Step) =>
  html`<li>
    <h3><a href="${stepHref(step.name)}">${step.title}</a></h3>
    <p>${prose(step.summary)}</p>
    ${exerciseLinks(step)}
  </li>`

const lessonGroups = (lessons: ReadonlyArray<Lesson>) =>
  Object.entries(Arr.groupBy(lessons, ({ group }) => group)).map(
    ([title, members]) =>
      html`<section>
        <h3>${title}</h3>
        <ol start="${members[0].number}">
          ${members.map(
            ({ name, summary }) =>
              html`<li><a href="${name}.html">${name}</a> <span>${prose(summary)}</span></li>`
          )}
        </ol>
      </section>`
  )

/** `mapping` is `docs/mapping.md`, parsed. Its first block, the title, becomes the heading of the whole page. */
export const indexPage = (
  mapping: ReadonlyArray<Block>,
  steps: ReadonlyArray<Step>,
  lessons: ReadonlyArray<Lesson>
): Page => ({
  href: "index.html",
  title: "From transformers to Effect",
  description,
  body: html`<div class="hero">
      <div>
        ${render(mapping.slice(0, 1))}
        <p class="lead">${description}</p>
        <p>
          Grow one small program, a directory counter, in ${steps.length} short steps. Edit and run each on
          the page, and watch its types change as you type.
        </p>
        <a class="start" href="${stepHref(steps[0]?.name ?? "")}">Start the path</a>
      </div>
      ${translation}
    </div>
    <h2 id="steps">The path</h2>
    <p>Each step adds one idea, and is followed by exercises. <span id="progress"></span></p>
    <ol class="path">
      ${steps.map(stepCard)}
    </ol>
    <div id="lessons">
      <h2>The lessons</h2>
      <p>
        After the path, ${lessons.length} whole programs to read, each in both languages. If Haskell is new to
        you, keep
        <a href="primer.html">the primer</a> at hand.
      </p>
      <div class="groups">${lessonGroups(lessons)}</div>
    </div>
    <div id="mapping">
      <h2>The mapping</h2>
      ${render(mapping.slice(1))}
    </div>`
})
