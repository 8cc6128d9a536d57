/**
 * The HTML of the stepper: the widget on the page of the `count-entries` lesson in which the reader steps through a
 * run, one call at a time. `browser/stepper.ts` runs the program and fills in the panels.
 */
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { root } from "../library.ts"
import { pair, type Row } from "../pair.ts"
import type { Language, Source } from "../read.ts"
import { type Decorate, row, columns } from "./code.ts"
import { type Content, html, type Html } from "./html.ts"

/** The lesson's four versions of the counter, numbered 0 to 3, each with the names of its declarations. */
const variants = [
  { title: "recursion", names: ["countEntries0"] },
  { title: "pipeline", names: ["countEntries1"] },
  { title: "Writer", names: ["loop", "countEntries2"] },
  { title: "composed", names: ["go", "countEntries3"] }
]

/** The variant that is selected at first: Writer. */
const defaultVariant = 2

/** What the program can do at a folder that it cannot read. */
const policies = ["stop", "skip"]
const defaultPolicy = "stop"

/**
 * For each kind of event in a run, a pattern that matches the lines of the lesson to highlight, in Haskell or
 * TypeScript. The first two events are `FileSystem` calls, which the lesson makes in its helpers `contents` and
 * `isDirectory`. `Counts` is the lesson's Writer.
 */
const events = {
  readDirectory: /\bcontents[ (]/,
  lstat: /\bisDirectory\b/,
  Tell: /\btell\b/,
  Catch: /Effect\.catch\(|`catchError`/,
  // The run succeeds. These lines put the result together.
  End: /Counts\.(run|exec)\b|(run|exec)WriterT|\.flat\(\)|concat\b/,
  // The run fails. Highlight the line that runs the Writer. Variants 0 and 1 have no Writer, so highlight their
  // first line instead.
  Failure: /Counts\.(run|exec)\b|(run|exec)WriterT|const countEntries[01] |countEntries[01] ::/
}

/** Lists a line's events in `data-events`, so that the script can highlight the line when one of them happens. */
const tagWithEvents: Decorate = (line, text) => {
  const matching = Object.entries(events).flatMap(([event, pattern]) => (pattern.test(text) ? [event] : []))
  return matching.length === 0 ? line : html`<span data-events="${matching.join(" ")}">${line}</span>`
}

const radio = (name: string, value: string | number, label: string, defaultValue: string | number) => {
  const checked = value === defaultValue && "checked"
  return html`<label><input type="radio" name="${name}" value="${value}" ${checked} />${label}</label>`
}

/** A panel for a service, the error or the result. `role` gives its place in `Effect<A, E, R>`, such as "in R". */
const panel = (className: string, title: string, role: string, content: Content) =>
  html`<section class="panel ${className}">
    <h3>${title} <small>${role}</small></h3>
    ${content}
  </section>`

const choices = html`<form id="choices" autocomplete="off">
  <fieldset>
    <legend>Variant</legend>
    ${variants.map(({ title }, number) => radio("variant", number, `${number} ${title}`, defaultVariant))}
  </fieldset>
  <fieldset>
    <legend>At an unreadable folder</legend>
    ${policies.map((policy) => radio("policy", policy, policy, defaultPolicy))}
  </fieldset>
</form>`

const playbackControls = html`<div id="playback" class="playback">
  <div class="buttons">
    <button id="first">Rewind</button><button id="back">Back</button><button id="step">Step</button>
    <button id="last">End</button>
    <input id="position" type="range" min="0" aria-label="Position in the run" />
    <span id="counter"></span>
  </div>
  <p id="caption" role="status"></p>
</div>`

const treeEditor = html`<div id="tree"></div>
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

/** The Writer's log, or a note that there is none. `data-variants` lists the variants for which each is shown. */
const log = html`<div id="log" data-variants="2 3"></div>
  <p class="quiet" data-variants="0 1">This variant has no Writer: each call returns its list.</p>`

/** The code for the policy `skip`: the four variants, changed to skip a folder that they cannot read. */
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

/** The lesson's comments are all on the TypeScript side. The stepper leaves them out, to keep the code short. */
const withoutTsComments = (sides: Row): Row => ({
  ...sides,
  effect: sides.effect.replaceAll(/^\/\/.*\n/gm, "")
})

/** The code of all four variants under one policy. The script shows only the chosen variant and policy. */
const listings = (policy: string, rows: ReadonlyArray<Row>) => {
  const variantListings = variants.map(({ names }, number) => {
    const variantRows = rows.filter(({ name = "" }) => names.includes(name)).map(withoutTsComments)
    const shown = variantRows.map((sides) => row(sides, tagWithEvents))
    return html`<div data-variants="${number}">${columns(shown, { sizedFor: variantRows })}</div>`
  })
  return html`<div data-policy="${policy}">${variantListings}</div>`
}

/** Builds the stepper. `rows` are the declarations of the `count-entries` lesson, paired by name. */
export const stepper = (rows: ReadonlyArray<Row>): Html =>
  html`<h2 id="stepper">Step through a run</h2>
    <p>
      The Effect program of this lesson runs here, in your browser, on <code>MemoryFileSystem</code>. Each
      step is one call that it made. Lock a folder to make it unreadable, and the program stops there. Choose
      <i>skip</i> to see the same program with a <code>catch</code> around its recursive call.
    </p>
    <noscript><p>This part needs JavaScript.</p></noscript>
    <div id="stepper-box" hidden>
      ${choices} ${playbackControls}
      <div class="panels">
        ${panel("files", "FileSystem", "in R", treeEditor)} ${panel("writer", "Counts", "in R", log)}
        ${panel("error", "Error", "E", html`<div id="errors"></div>`)}
        ${panel("result", "Result", "A", html`<div id="result"></div>`)}
        <div id="code" class="running">${listings("stop", rows)}${listings("skip", skippingRows())}</div>
      </div>
    </div>
    <script src="stepper.js" defer></script>`
