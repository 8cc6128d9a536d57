/** The markup of the workbench: a program with its types and its output. `browser/editor.ts` makes it editable. */
import type { Expectation } from "../checker/check.ts"
import { isImportable } from "../compiler/packages.ts"
import type { EffectType } from "../compiler/types.ts"
import type { Language } from "../read.ts"
import type { Standalone } from "../standalone.ts"
import { titles } from "./code.ts"
import { type Content, html, type Html } from "./html.ts"
import { typesTable } from "./typesTable.ts"

/** What the page tells the editor. */
export interface Task {
  /** The page's file name, under which the reader's code is stored. */
  readonly page: string
  readonly code: string
  /** What GHC printed for a program, or what an answer to an exercise is checked against. */
  readonly expected: string | Expectation
  /** The types that an exercise asks for. */
  readonly goals?: ReadonlyArray<EffectType> | undefined
}

/** A program in both languages, as files that run as they are. */
export type Standalones = Readonly<Record<Language, Standalone>>

export const copyButton = ({ command, text }: Standalone, label = "Copy"): Html =>
  html`<span class="copy">
    <code title="The command that runs the copied file">${command}</code>
    <button data-copy="${text}">${label}</button>
  </span>`

export const copyBar = ({ haskell, typescript }: Standalones): Html =>
  html`<div class="copies">
    ${copyButton(haskell, "Copy the Haskell")} ${copyButton(typescript, "Copy the Effect")}
  </div>`

export const pane = (kind: string, title: string, tools: Content, content: Content): Html =>
  html`<section class="pane ${kind}" aria-label="${title}">
    <header><b>${title}</b>${tools}</header>
    ${content}
  </section>`

interface Parts {
  readonly haskell?: Html
  /** The listing that the editor replaces. */
  readonly listing?: Content
  readonly tools: Content
  readonly effects?: ReadonlyArray<EffectType>
  /** An exercise's hint and solution. */
  readonly help?: Content
}

export const workbench = (task: Task, { effects = [], haskell, help, listing, tools }: Parts): Html => {
  const isExercise = typeof task.expected !== "string"
  const editable = html`<div id="source">${listing}</div>
    <ul id="problems"></ul>
    <div class="toolbar">
      <button id="go" class="primary" title="Ctrl-Enter">${isExercise ? "Check" : "Run"}</button>
      <button id="edit">Edit</button>
      <button id="restore" hidden>Reset</button>
      <span id="status" role="status"></span>
    </div>`
  const output = isExercise
    ? html`<p class="verdict">
        Check tests the types of your answer, and compares what it does with the Haskell.
      </p>`
    : html`<p class="verdict">Both programs print:</p>
        <pre tabindex="0">${task.expected}</pre>`
  return html`<div
    id="workbench"
    class="workbench"
    data-task="${JSON.stringify(task)}"
    ${!listing && "hidden"}
  >
    <div class="column">
      ${haskell}
      ${pane("inferred", "Types", html`<small>as TypeScript infers them</small>`, html`<div id="types">${typesTable(effects, task)}</div>`)}
    </div>
    <div class="column">
      ${pane("typescript", titles.typescript, tools, editable)}
      <section id="outcome" class="pane result" aria-label="Result" aria-live="polite">${output}</section>
      ${help && html`<div class="pane help">${help}</div>`}
    </div>
  </div>`
}

/** For a lesson, whose page shows the code already: a button that opens the workbench. */
export const hiddenWorkbench = (page: string, copy: Standalone, output: string): Html =>
  copy.packages.every(isImportable)
    ? html`<p class="toolbar"><button id="open" class="primary">Edit and run it here</button></p>
        ${workbench({ page, code: copy.text, expected: output }, { tools: copyButton(copy) })}`
    : html`<p>This lesson needs Node's network or disk, so it cannot run on this page.</p>`
