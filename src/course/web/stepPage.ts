/** The page of one step of the course's path: its text, its program in an editor, and links to its exercises. */
import type { Island } from "effect/ui/html/Markdown"
import type { EffectType } from "../compiler/types.ts"
import type { Language } from "../read.ts"
import type { Step } from "../readSteps.ts"
import { type Decorate, fold, listing } from "./code.ts"
import type { Page } from "./frame.ts"
import { type Content, html } from "./html.ts"
import { stepHref } from "./links.ts"
import { parse, render } from "./markdown.ts"
import { exerciseLinks, pathBar } from "./pathLinks.ts"
import { prose } from "./prose.ts"
import { type Standalones, copyButton, languagePane, workbench } from "./workbench.ts"

export interface StepParts {
  /** The step's program in each language, as a single file that the reader can copy and run. */
  readonly standalones: Standalones
  /** The inferred types of the effects in the step's program. */
  readonly effects: ReadonlyArray<EffectType>
  /** The HTML for placeholder lines in the step's Markdown. For example, `embeds.Orders` replaces `::Orders`. */
  readonly embeds: Readonly<Record<string, Content>>
}

/** The title of the box that a section such as `:::Warning` in a step's Markdown becomes. */
const calloutTitles: Readonly<Record<string, string>> = {
  Haskell: "If Haskell is new to you",
  Effect: "If Effect is new to you",
  Warning: "Watch out",
  Try: "Try it"
}

/**
 * Marks the lines that no earlier step had, except lines of only punctuation. In the first step every line is new, so
 * none is marked.
 */
const markNew = (earlier: ReadonlyArray<Step>): Decorate => {
  const known = new Set(
    earlier.flatMap(({ effect, haskell }) =>
      `${effect.code}\n${haskell.code}`.split("\n").map((line) => line.trim())
    )
  )
  return (line, text) =>
    earlier.length > 0 && /\w/.test(text) && !known.has(text.trim())
      ? html`<span class="new">${line}</span>`
      : line
}

export const stepPage = (
  step: Step,
  steps: ReadonlyArray<Step>,
  { standalones, effects, embeds }: StepParts
): Page => {
  const href = stepHref(step.name)
  const decorate = markNew(steps.slice(0, step.number - 1))
  const code = (language: Language) => {
    const { preamble, program } = standalones[language]
    return [
      preamble !== "" && fold("Imports and helpers", listing(preamble, language)),
      listing(program, language, decorate)
    ]
  }
  const programSection = [
    workbench(
      { page: href, code: standalones.typescript.text, expected: step.output },
      {
        haskell: languagePane("haskell", code("haskell"), copyButton(standalones.haskell)),
        listing: code("typescript"),
        tools: copyButton(standalones.typescript),
        effects
      }
    ),
    html`<p class="aside">
      ${step.number > 1 && html`<span class="new">Marked lines</span> are new in this step.`} Click the Effect
      code to edit it. To run a program on your machine, copy it into a file in your clone of the treetell
      repository, and use the command beside the Copy button.
    </p>`
  ]
  const renderDirective = ({ blocks, name }: Island): Content => {
    if (name === "Program") return programSection
    const title = calloutTitles[name]
    return (
      embeds[name] ??
      html`<aside class="callout is-${name.toLowerCase()}"><b>${title}</b>${render(blocks)}</aside>`
    )
  }
  return {
    href,
    title: step.title,
    description: step.summary,
    body: html`${pathBar(steps, step)}
      <h1>${step.title}</h1>
      <p class="lead">${prose(step.summary)}</p>
      <div class="step">${render(parse(step.text), renderDirective)}</div>
      <h2 id="exercises">Your turn</h2>
      ${exerciseLinks(step)}`
  }
}
