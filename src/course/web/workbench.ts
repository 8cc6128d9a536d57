/**
 * The HTML of the workbench: the part of a page that shows a program with its types and its output.
 * `browser/editor.ts` makes the program editable. The Copy buttons are here too.
 */
import type { Expectation } from "../checker/check.ts"
import { isImportable } from "../compiler/packages.ts"
import type { EffectType } from "../compiler/types.ts"
import type { Language } from "../read.ts"
import type { Standalone } from "../standalone.ts"
import { languageTitles } from "./code.ts"
import { type Content, html, type Html } from "./html.ts"
import { typesTable } from "./typesTable.ts"

/** What the editor's script needs to know. The page carries it as JSON, in the attribute `data-task`. */
export interface Task {
  /** The page's file name, under which the reader's code is stored. */
  readonly page: string
  /** The code that the editor starts with. */
  readonly code: string
  /**
   * A string for a step or a lesson: the output that the Haskell printed. For an exercise, an `Expectation` that the
   * checker compares the answer with. The type of this field tells the two kinds of page apart.
   */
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

/** A box with a title. `tools` is shown beside the title. */
const pane = (className: string, title: string, content: Content, tools?: Content): Html =>
  html`<section class="pane ${className}" aria-label="${title}">
    <header><b>${title}</b>${tools}</header>
    ${content}
  </section>`

/** A box titled Haskell or Effect. `tools`, such as a Copy button, is shown beside the title. */
export const languagePane = (language: Language, content: Content, tools?: Content): Html =>
  pane(language, languageTitles[language], content, tools)

interface Parts {
  /** The pane with the Haskell version of the program. */
  readonly haskell?: Html
  /**
   * The Effect code, shown until the editor replaces it. A lesson's page shows its code elsewhere, so it passes none,
   * and its workbench starts hidden.
   */
  readonly listing?: Content
  /** What to show beside the title of the Effect code, such as a Copy button. */
  readonly tools: Content
  /** The rows of the table of types. */
  readonly effects?: ReadonlyArray<EffectType>
  /** An exercise's hint and solution. */
  readonly help?: Content
}

export const workbench = (task: Task, { effects = [], haskell, help, listing, tools }: Parts): Html => {
  const isExercise = typeof task.expected !== "string"
  const editable = html`<div id="source">${listing}</div>
    <ul id="problems"></ul>
    <div class="toolbar">
      <button id="run-button" class="primary" title="Ctrl-Enter">${isExercise ? "Check" : "Run"}</button>
      <button id="edit">Edit</button>
      <button id="restore" hidden>Reset</button>
      <span id="status" role="status"></span>
    </div>`
  const output = isExercise
    ? html`<p class="verdict">
        The Check button tests the types of your answer, and compares what it does with the Haskell.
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
      ${pane("inferred", "Types", html`<div id="types">${typesTable(effects, { goals: task.goals })}</div>`, html`<small>as TypeScript infers them</small>`)}
    </div>
    <div class="column">
      ${languagePane("typescript", editable, tools)}
      <section id="outcome" class="pane result" aria-label="Result" aria-live="polite">${output}</section>
      ${help && html`<div class="pane help">${help}</div>`}
    </div>
  </div>`
}

/**
 * A button that opens a workbench (the editor and its panes), for a lesson, whose page already shows the code. If the
 * lesson imports a module that the browser lacks, a note says so instead.
 */
export const editorBehindButton = (page: string, program: Standalone, output: string): Html =>
  program.packages.every(isImportable)
    ? html`<p class="toolbar"><button id="open" class="primary">Edit and run it here</button></p>
        ${workbench({ page, code: program.text, expected: output }, { tools: copyButton(program) })}`
    : html`<p>This lesson needs Node's network or disk, so it cannot run on this page.</p>`
