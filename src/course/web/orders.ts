/**
 * The HTML of the widget in which the reader chooses the order of three handlers. A handler is a function such as
 * `Effect.result`, which deals with a program's errors, state or log. The widget has a panel for each of the six
 * orders. `browser/orders.ts` shows the chosen panel, and runs its program.
 */
import type { EffectType } from "../compiler/types.ts"
import { pair } from "../pair.ts"
import type { ProgramsWithOutput } from "../read.ts"
import { listing } from "./code.ts"
import { html, type Html } from "./html.ts"
import { typesTable } from "./typesTable.ts"
import { languagePane } from "./workbench.ts"

const handlers = [
  { name: "errors", effect: "Effect.result", haskell: "runExceptT" },
  { name: "state", effect: "runTotal", haskell: "runStateT" },
  { name: "log", effect: "Counts.run", haskell: "runWriterT" }
]

const handlerItem = ({ effect, haskell, name }: (typeof handlers)[number]) =>
  html`<li data-handler="${name}">
    <button data-move="-1" aria-label="Handle ${name} earlier">←</button>
    <span><b>${name}</b> <code>${effect}</code> <code class="in-haskell">${haskell}</code></span>
    <button data-move="1" aria-label="Handle ${name} later">→</button>
  </li>`

/**
 * Says whether the state (a running total) and the log survive an error. Each survives if its handler is applied after
 * the handler of errors. `order` names the handlers from first to last, as in `errorsStateLog`.
 */
const survivors = (order: string) => {
  const names = order.split(/(?=[A-Z])/).map((name) => name.toLowerCase())
  const fate = (name: string) => (names.indexOf(name) > names.indexOf("errors") ? "survives" : "is lost")
  return html`<p>The total <b>${fate("state")}</b>, and the log <b>${fate("log")}</b>.</p>`
}

/**
 * The whole widget. `programs` are the Haskell and Effect programs in `path/six-orders`. For each order, they declare a
 * value, named like `errorsStateLog`, and print one line. `effects` are the types of the Effect program's values.
 */
export const orders = (programs: ProgramsWithOutput, effects: ReadonlyArray<EffectType>): Html => {
  const outputLines = programs.output.split("\n")
  // Each row pairs a Haskell declaration with its Effect version. The exported ones are the six orders.
  const rows = pair(programs).rows.filter(({ effect }) => effect.startsWith("export"))
  const panels = rows.map(({ effect, haskell, name = "" }, index) => {
    const haskellListingAndResult = html`${listing(haskell, "haskell")}
      <div class="result">
        <p class="verdict">GHC's result</p>
        <pre tabindex="0">${outputLines[index]}</pre>
      </div>`
    const effectListingAndResult = html`${listing(effect.replace("export ", ""), "typescript")}
      <div class="result">
        <p class="verdict">Run in your browser just now</p>
        <pre tabindex="0" data-live></pre>
      </div>`
    const types = effects.filter((type) => type.name === name)
    return html`<div data-order="${name}" ${index > 0 && "hidden"}>
      ${survivors(name)}
      <div class="sides">
        ${languagePane("haskell", haskellListingAndResult)}
        ${languagePane("typescript", effectListingAndResult)}
      </div>
      <div class="pane">${typesTable(types)}</div>
    </div>`
  })
  return html`<div id="orders">
      <ol id="handlers" aria-label="The handlers, in the order in which they are applied">
        ${handlers.map(handlerItem)}
      </ol>
      <div aria-live="polite">${panels}</div>
    </div>
    <script src="orders.js" defer></script>`
}
