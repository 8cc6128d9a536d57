/**
 * The script of the step about the order of handlers. It moves the handlers of `web/orders.ts`, and runs the
 * program in their order.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import { disk, show } from "../path/helpers.ts"
import * as Orders from "../path/six-orders/program.ts"
import { byId } from "./dom.ts"

const programs = new Map<string, Effect.Effect<unknown, unknown, FileSystem>>(
  Object.entries(Orders).map(([name, program]) => [name.toLowerCase(), program])
)

const list = byId("handlers", HTMLElement)
const handlers = () => [...list.querySelectorAll("li")]

const update = async () => {
  const order = handlers()
    .map(({ dataset }) => dataset.handler)
    .join("")
  for (const panel of document.querySelectorAll<HTMLElement>("[data-order]"))
    panel.hidden = panel.dataset.order?.toLowerCase() !== order
  const [program, live] = [
    programs.get(order),
    document.querySelector("[data-order]:not([hidden]) [data-live]")
  ]
  if (program && live) live.textContent = show(await Effect.runPromise(Effect.provide(program, disk)))
}

for (const handler of handlers()) {
  for (const button of handler.querySelectorAll("button")) {
    button.onclick = () => {
      // Move the neighbour instead of this handler, so that the clicked button keeps the keyboard's focus.
      if (button.dataset.move === "1") handler.before(handler.nextElementSibling ?? "")
      else handler.after(handler.previousElementSibling ?? "")
      return update()
    }
  }
}

void update()
