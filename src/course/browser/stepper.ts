/** The script of the `count-entries` page. It adds behaviour to the markup from `web/stepper.ts`. */
import * as Result from "effect/Result"
import * as stopping from "../../lessons/count-entries/program.ts"
import * as skipping from "../skipping/program.ts"
import { byId } from "./dom.ts"
import { caption, errors, log, result } from "./stepView.ts"
import { type Step, trace } from "./trace.ts"
import { add, initial, type Tree } from "./tree.ts"
import { treeView } from "./treeView.ts"

const programs = {
  stop: [stopping.countEntries0, stopping.countEntries1, stopping.countEntries2, stopping.countEntries3],
  skip: [skipping.countEntries0, skipping.countEntries1, skipping.countEntries2, skipping.countEntries3]
}

const part = (id: string) => byId(id, HTMLElement)
const choices = byId("choices", HTMLFormElement)
const slider = byId("position", HTMLInputElement)
const pathInput = byId("path", HTMLInputElement)
const code = part("code")
const chosen = (name: string) => new FormData(choices).get(name)

/** The name in `data-events` that marks the step's line of code. */
const eventOf = (step: Step | undefined) => {
  if (step?._tag === "Call") return step.method
  return step?._tag === "End" && Result.isFailure(step.outcome) ? "Failure" : (step?._tag ?? "")
}

/** Centres the marked line in the code panel, which is short on a narrow screen. It never scrolls the page. */
const centreMarkedLine = () => {
  const line = Array.from(code.querySelectorAll<HTMLElement>(".typescript .now")).find(
    (it) => it.offsetHeight > 0
  )
  const middle = (it: HTMLElement) => it.getBoundingClientRect().top + it.offsetHeight / 2
  code.scrollTop = line ? code.scrollTop + middle(line) - middle(code) : 0
}

let tree = initial
let steps: ReadonlyArray<Step> = []
let position = 0

const goTo = (wanted: number) => {
  position = Math.max(0, Math.min(steps.length, wanted))
  const past = steps.slice(0, position)
  for (const [id, view] of Object.entries({ caption, log, errors, result }))
    part(id).replaceChildren(...view(past))
  part("tree").replaceChildren(treeView(tree, past, edit))

  const event = eventOf(past.at(-1))
  for (const line of document.querySelectorAll<HTMLElement>("[data-events]"))
    line.classList.toggle("now", line.dataset.events?.split(" ").includes(event) ?? false)
  centreMarkedLine()

  Object.assign(slider, { max: steps.length, value: position })
  part("counter").textContent = `${position} of ${steps.length}`
  // Use `ariaDisabled`, because the `disabled` attribute would make a button lose the keyboard focus.
  for (const id of ["first", "back"]) part(id).ariaDisabled = String(position === 0)
  for (const id of ["step", "last"]) part(id).ariaDisabled = String(position === steps.length)
}

/** Traces the chosen program again. A reader who was at the last step stays there, and sees the new result. */
const run = () => {
  const wasAtEnd = position > 0 && position === steps.length
  const variant = Number(chosen("variant"))
  const policy = chosen("policy") === "skip" ? "skip" : "stop"
  steps = trace(programs[policy][variant] ?? stopping.countEntries2, tree)
  for (const panel of document.querySelectorAll<HTMLElement>("[data-variants]"))
    panel.hidden = !panel.dataset.variants?.includes(String(variant))
  for (const listing of document.querySelectorAll<HTMLElement>("[data-policy]"))
    listing.hidden = listing.dataset.policy !== policy
  goTo(wasAtEnd ? steps.length : 0)
}

const edit = (newTree: Tree, focus: string) => {
  tree = newTree
  part("refusal").textContent = ""
  run()
  part(focus).focus()
}

choices.onchange = run
slider.oninput = () => goTo(slider.valueAsNumber)
part("first").onclick = () => goTo(0)
part("back").onclick = () => goTo(position - 1)
part("step").onclick = () => goTo(position + 1)
part("last").onclick = () => goTo(steps.length)
part("reset").onclick = () => edit(initial, "reset")
part("add").onsubmit = (event) => {
  event.preventDefault()
  Result.match(add(tree, pathInput.value.trim()), {
    onFailure: (why) => (part("refusal").textContent = why),
    onSuccess: (newTree) => {
      pathInput.value = ""
      edit(newTree, "path")
    }
  })
}

// Give the style sheet the height of the buttons and the caption, so that the code panel can stick just below
// them. That height changes with the caption's text.
new ResizeObserver(() =>
  part("machine").style.setProperty("--transport-height", `${part("transport").offsetHeight}px`)
).observe(part("transport"))

run()
part("machine").hidden = false
