/**
 * The script of the course's step "The order of handlers". A handler is a function such as `Effect.result`, which deals
 * with an effect's errors, state or log. The reader rearranges a list of three handlers, and this script shows and runs
 * the program that applies them in that order. `web/orders.ts` has the markup.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import { disk, show } from "../path/helpers.ts"
import * as Orders from "../path/six-orders/program.ts"
import { byId } from "./dom.ts"

/** One program for each order, by its name in lower case, such as `errorsstatelog`. */
const programs = new Map<string, Effect.Effect<unknown, unknown, FileSystem>>(
  Object.entries(Orders).map(([name, program]) => [name.toLowerCase(), program])
)

const list = byId("handlers", HTMLElement)
const handlers = () => [...list.querySelectorAll("li")]

/** Shows the panel for the list's current order, runs that order's program, and writes the result in the panel. */
const update = async () => {
  const order = handlers()
    .map(({ dataset }) => dataset.handler)
    .join("")
  for (const panel of document.querySelectorAll<HTMLElement>("[data-order]"))
    panel.hidden = panel.dataset.order?.toLowerCase() !== order
  const program = programs.get(order)
  const output = document.querySelector("[data-order]:not([hidden]) [data-live]")
  if (program && output) output.textContent = show(await Effect.runPromise(Effect.provide(program, disk)))
}

for (const handler of handlers()) {
  for (const button of handler.querySelectorAll("button")) {
    button.onclick = () => {
      const movesLater = button.dataset.move === "1"
      // Move the neighbour instead of this handler, so that the clicked button keeps the keyboard's focus. At
      // either end of the list there is no neighbour, and inserting "" changes nothing.
      if (movesLater) handler.before(handler.nextElementSibling ?? "")
      else handler.after(handler.previousElementSibling ?? "")
      return update()
    }
  }
}

void update()
