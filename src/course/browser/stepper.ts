/**
 * The script of the stepper on the `count-entries` page. The reader edits a directory tree and chooses a program.
 * The script runs the program on that tree, records each of its calls as a step, and shows the steps one at a time.
 * `web/stepper.ts` has the markup.
 */
import * as Result from "effect/Result"
import * as stopping from "../../lessons/count-entries/program.ts"
import * as skipping from "../skipping/program.ts"
import { byId } from "./dom.ts"
import { caption, errors, log, result } from "./stepView.ts"
import { type TraceStep, trace } from "./trace.ts"
import { add, initial, type Tree } from "./tree.ts"
import { treeView } from "./treeView.ts"

/** The lesson's four ways to count entries (its variants), by policy: stop at an unreadable folder, or skip it. */
const programs = {
  stop: [stopping.countEntries0, stopping.countEntries1, stopping.countEntries2, stopping.countEntries3],
  skip: [skipping.countEntries0, skipping.countEntries1, skipping.countEntries2, skipping.countEntries3]
}

const elementById = (id: string) => byId(id, HTMLElement)
const choices = byId("choices", HTMLFormElement)
const slider = byId("position", HTMLInputElement)
const pathInput = byId("path", HTMLInputElement)
const codePanel = elementById("code")
const chosen = (name: string) => new FormData(choices).get(name)

/** Names a step's event, such as `lstat` or `Tell`. `goTo` highlights the lines with that name in `data-events`. */
const eventOf = (step: TraceStep | undefined) => {
  if (step === undefined) return ""
  if (step._tag === "Call") return step.method
  if (step._tag === "End" && Result.isFailure(step.outcome)) return "Failure"
  return step._tag
}

/** Centres the current step's line in the code panel, which is short on a narrow screen. Never scrolls the page. */
const centreCurrentLine = () => {
  // The class `now` marks that line. It marks lines in the hidden listings too, but those have no height.
  const marked = [...codePanel.querySelectorAll<HTMLElement>(".typescript .now")]
  const visible = marked.find((line) => line.offsetHeight > 0)
  const middleOf = (box: HTMLElement) => box.getBoundingClientRect().top + box.offsetHeight / 2
  codePanel.scrollTop = visible ? codePanel.scrollTop + middleOf(visible) - middleOf(codePanel) : 0
}

let tree = initial
let steps: ReadonlyArray<TraceStep> = []
/** How many of the steps have been shown. 0 is before the first. */
let position = 0

/** Moves to a position, or the nearest valid one, redraws the panels, and marks the current step's line of code. */
const goTo = (wanted: number) => {
  position = Math.max(0, Math.min(steps.length, wanted))
  const past = steps.slice(0, position)
  for (const [id, view] of Object.entries({ caption, log, errors, result }))
    elementById(id).replaceChildren(...view(past))
  elementById("tree").replaceChildren(treeView(tree, past, edit))

  const event = eventOf(past.at(-1))
  for (const line of document.querySelectorAll<HTMLElement>("[data-events]"))
    line.classList.toggle("now", line.dataset.events?.split(" ").includes(event) ?? false)
  centreCurrentLine()

  Object.assign(slider, { max: steps.length, value: position })
  elementById("counter").textContent = `${position} of ${steps.length}`
  // Use `ariaDisabled`, because the `disabled` attribute would make a button lose the keyboard focus.
  for (const id of ["first", "back"]) elementById(id).ariaDisabled = String(position === 0)
  for (const id of ["step", "last"]) elementById(id).ariaDisabled = String(position === steps.length)
}

/**
 * Records a new run of the chosen program, shows its listing, and rewinds. A reader who was at the last step stays
 * there instead, and sees the new result.
 */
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

/** Replaces the tree, runs the program again, and gives the keyboard focus to the element with the id `focusId`. */
const edit = (newTree: Tree, focusId: string) => {
  tree = newTree
  elementById("refusal").textContent = ""
  run()
  elementById(focusId).focus()
}

choices.onchange = run
slider.oninput = () => goTo(slider.valueAsNumber)
elementById("first").onclick = () => goTo(0)
elementById("back").onclick = () => goTo(position - 1)
elementById("step").onclick = () => goTo(position + 1)
elementById("last").onclick = () => goTo(steps.length)
elementById("reset").onclick = () => edit(initial, "reset")
elementById("add").onsubmit = (event) => {
  event.preventDefault()
  Result.match(add(tree, pathInput.value.trim()), {
    onFailure: (why) => (elementById("refusal").textContent = why),
    onSuccess: (newTree) => {
      pathInput.value = ""
      edit(newTree, "path")
    }
  })
}

// `#playback` is the bar with the buttons and the caption, and `#stepper-box` is the whole stepper. Give the style
// sheet the bar's height, which changes with the caption's text, so that the code panel can stick just below the bar.
new ResizeObserver(() =>
  elementById("stepper-box").style.setProperty(
    "--playback-height",
    `${elementById("playback").offsetHeight}px`
  )
).observe(elementById("playback"))

run()
elementById("stepper-box").hidden = false
