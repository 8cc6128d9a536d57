/** The markup in which the reader rearranges three handlers. `browser/orders.ts` shows one order, and runs it. */
import type { EffectType } from "../compiler/types.ts"
import { pair } from "../pair.ts"
import type { ProgramsWithOutput } from "../read.ts"
import { listing, titles } from "./code.ts"
import { html, type Html } from "./html.ts"
import { typesTable } from "./typesTable.ts"
import { pane } from "./workbench.ts"

const handlers = [
  { name: "errors", effect: "Effect.result", haskell: "runExceptT" },
  { name: "state", effect: "runTotal", haskell: "runStateT" },
  { name: "log", effect: "Counts.run", haskell: "runWriterT" }
]

const handler = ({ effect, haskell, name }: (typeof handlers)[number]) =>
  html`<li data-handler="${name}">
    <button data-move="-1" aria-label="Handle ${name} earlier">←</button>
    <span><b>${name}</b> <code>${effect}</code> <code class="in-haskell">${haskell}</code></span>
    <button data-move="1" aria-label="Handle ${name} later">→</button>
  </li>`

/**
 * Says whether the total and the log survive an error. `order` names the handlers in turn, as in
 * `errorsStateLog`.
 */
const survivors = (order: string) => {
  const names = order.split(/(?=[A-Z])/).map((name) => name.toLowerCase())
  const fate = (name: string) => (names.indexOf(name) > names.indexOf("errors") ? "survives" : "is lost")
  return html`<p>The total <b>${fate("state")}</b>, and the log <b>${fate("log")}</b>.</p>`
}

export const orders = (programs: ProgramsWithOutput, effects: ReadonlyArray<EffectType>): Html => {
  const results = programs.output.split("\n")
  const rows = pair(programs).rows.filter(({ effect }) => effect.startsWith("export"))
  const panels = rows.map(({ effect, haskell, name = "" }, at) => {
    const haskellSide = html`${listing(haskell, "haskell")}
      <div class="result">
        <p class="verdict">GHC's result</p>
        <pre tabindex="0">${results[at]}</pre>
      </div>`
    const effectSide = html`${listing(effect.replace("export ", ""), "typescript")}
      <div class="result">
        <p class="verdict">Run in your browser just now</p>
        <pre tabindex="0" data-live></pre>
      </div>`
    const types = effects.filter((type) => type.name === name)
    return html`<div data-order="${name}" ${at > 0 && "hidden"}>
      ${survivors(name)}
      <div class="sides">
        ${pane("haskell", titles.haskell, false, haskellSide)}
        ${pane("typescript", titles.typescript, false, effectSide)}
      </div>
      <div class="pane">${typesTable(types)}</div>
    </div>`
  })
  return html`<div id="orders">
      <ol id="handlers" aria-label="The handlers, in the order in which they are applied">
        ${handlers.map(handler)}
      </ol>
      <div aria-live="polite">${panels}</div>
    </div>
    <script src="orders.js" defer></script>`
}
