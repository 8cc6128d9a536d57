/** The markup of the stepper on the `count-entries` page. `browser/stepper.ts` fills it in. */
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { root } from "../library.ts"
import { pair, type Row } from "../pair.ts"
import type { Language, Source } from "../read.ts"
import { type Decorate, row, columns } from "./code.ts"
import { type Content, html, type Html } from "./html.ts"

const variants = [
  { title: "recursion", names: ["countEntries0"] },
  { title: "pipeline", names: ["countEntries1"] },
  { title: "Writer", names: ["loop", "countEntries2"] },
  { title: "composed", names: ["go", "countEntries3"] }
]

/** For each kind of step, a pattern that finds its line in either language. */
const events = {
  readDirectory: /\bcontents[ (]/,
  lstat: /\bisDirectory\b/,
  Tell: /\btell\b/,
  Catch: /Effect\.catch\(|`catchError`/,
  End: /Counts\.(run|exec)\b|(run|exec)WriterT|\.flat\(\)|concat\b/,
  Failure: /Counts\.(run|exec)\b|(run|exec)WriterT|const countEntries[01] |countEntries[01] ::/
}

const markable: Decorate = (line, text) => {
  const here = Object.entries(events).flatMap(([event, pattern]) => (pattern.test(text) ? [event] : []))
  return here.length === 0 ? line : html`<span data-events="${here.join(" ")}">${line}</span>`
}

const choice = (name: string, value: string | number, checked: boolean, label: string) =>
  html`<label><input type="radio" name="${name}" value="${value}" ${checked && "checked"} />${label}</label>`

const panel = (concern: string, title: string, role: string, content: Content) =>
  html`<section class="panel ${concern}">
    <h3>${title} <small>${role}</small></h3>
    ${content}
  </section>`

const choices = html`<form id="choices" autocomplete="off">
  <fieldset>
    <legend>Variant</legend>
    ${variants.map(({ title }, number) => choice("variant", number, number === 2, `${number} ${title}`))}
  </fieldset>
  <fieldset>
    <legend>At an unreadable folder</legend>
    ${choice("policy", "stop", true, "stop")}${choice("policy", "skip", false, "skip")}
  </fieldset>
</form>`

const transport = html`<div id="transport" class="transport">
  <div class="buttons">
    <button id="first">Rewind</button><button id="back">Back</button><button id="step">Step</button>
    <button id="last">End</button>
    <input id="position" type="range" min="0" aria-label="Position in the run" />
    <span id="counter"></span>
  </div>
  <p id="caption" role="status"></p>
</div>`

const tree = html`<div id="tree"></div>
  <form id="add" autocomplete="off">
    <input
      id="path"
      aria-label="A path to add. End a folder with a slash."
      placeholder="A/4.txt, or D/"
      maxlength="120"
      autocapitalize="off"
      spellcheck="false"
    />
    <button>Add</button><button id="reset" type="button">Reset</button>
  </form>
  <p id="refusal" role="alert"></p>`

const log = html`<div id="log" data-variants="2 3"></div>
  <p class="quiet" data-variants="0 1">This variant has no Writer: each call returns its list.</p>`

/** The declarations of `course/skipping`, paired by name. */
const skippingRows = () => {
  const source = (file: string, language: Language): Source => {
    const path = `src/course/skipping/${file}`
    return { path, language, code: readFileSync(join(root, path), "utf8").replaceAll("\r\n", "\n") }
  }
  return pair({
    haskell: source("Program.hs", "haskell"),
    effect: source("program.ts", "typescript")
  }).rows
}

const withoutComments = (one: Row): Row => ({ ...one, effect: one.effect.replaceAll(/^\/\/.*\n/gm, "") })

/** The code of all four variants. The script shows the one that is chosen. */
const listings = (policy: string, rows: ReadonlyArray<Row>) => {
  const code = variants.map(({ names }, number) => {
    const own = rows.filter(({ name = "" }) => names.includes(name)).map(withoutComments)
    return html`<div data-variants="${number}">
      ${columns(
        own,
        own.map((one) => row(one, markable))
      )}
    </div>`
  })
  return html`<div data-policy="${policy}">${code}</div>`
}

/** `rows` are the declarations of the `count-entries` lesson. */
export const stepper = (rows: ReadonlyArray<Row>): Html => {
  return html`<h2 id="stepper">Step through a run</h2>
    <p>
      The Effect program of this lesson runs here, in your browser, on <code>MemoryFileSystem</code>. Each
      step is one call that it made. Lock a folder to make it unreadable, and the program stops there. Choose
      <i>skip</i> to see the same program with a <code>catch</code> around its recursive call.
    </p>
    <noscript><p>This part needs JavaScript.</p></noscript>
    <div id="machine" hidden>
      ${choices} ${transport}
      <div class="panels">
        ${panel("files", "FileSystem", "in R", tree)} ${panel("writer", "Counts", "in R", log)}
        ${panel("error", "Error", "E", html`<div id="errors"></div>`)}
        ${panel("result", "Result", "A", html`<div id="result"></div>`)}
        <div id="code" class="running">${listings("stop", rows)}${listings("skip", skippingRows())}</div>
      </div>
    </div>
    <script src="stepper.js" defer></script>`
}
