/** The small script of every page: copying, progress, and loading the editor when the reader starts to edit. */
import type { Task } from "../web/workbench.ts"
import { byId } from "./dom.ts"
import { loadScript } from "./scripts.ts"
import { load } from "./storage.ts"

/** What the reader wants of the editor. It is the `detail` of an `open` event on the workbench. */
export interface OpenRequest {
  readonly run?: boolean
  readonly focus?: boolean
  /**
   * The clicked line of the listing, counted from the end, because the editor's text has extra lines at the
   * start.
   */
  readonly linesFromEnd?: number
}

const copy = async (button: HTMLButtonElement) => {
  const label = (button.dataset.label ??= button.textContent)
  try {
    await navigator.clipboard.writeText(button.dataset.copy ?? "")
    button.textContent = "Copied"
  } catch {
    button.textContent = "The browser refused"
  }
  setTimeout(() => (button.textContent = label), 2000)
}

for (const button of document.querySelectorAll<HTMLButtonElement>("[data-copy]"))
  button.onclick = () => copy(button)

// The rows of a lesson alternate between the languages. Record the language in which a selection begins, so
// that the style sheet can keep the selection to that language.
document.addEventListener("pointerdown", ({ target }) => {
  const side = target instanceof Element ? target.closest(".side") : null
  document.body.dataset.selecting = side?.classList[1] ?? ""
})

const showProgress = () => {
  const links = [...document.querySelectorAll(".exercises a")]
  const solved = links.filter((link) => load("solved", link.getAttribute("href") ?? "") !== undefined)
  for (const link of solved) link.classList.add("solved")
  const summary = document.getElementById("progress")
  if (summary && solved.length > 0)
    summary.textContent = `You have solved ${solved.length} of ${links.length}.`
}

// This also fires when the Back button restores the page.
window.addEventListener("pageshow", showProgress)

const setUpWorkbench = (workbench: HTMLElement) => {
  const task: Task = JSON.parse(workbench.dataset.task ?? "")
  const status = byId("status", HTMLElement)
  let editor: Promise<unknown> | undefined

  const open = async (request: OpenRequest) => {
    workbench.hidden = false
    document.getElementById("open")?.parentElement?.remove()
    if (editor === undefined) status.textContent = "Loading the editor…"
    try {
      await (editor ??= loadScript("editor.js"))
      workbench.dispatchEvent(new CustomEvent("open", { detail: request }))
    } catch (error) {
      editor = undefined
      status.textContent = String(error)
    }
  }

  document.getElementById("open")?.addEventListener("click", () => open({ focus: true }))
  byId("edit", HTMLElement).onclick = () => open({ focus: true })
  byId("go", HTMLElement).onclick = () => open({ run: true })
  const lines = [...workbench.querySelectorAll("#source > .code .line")]
  for (const [index, line] of lines.entries()) {
    // A click that ends a selection does not open the editor.
    const edit = () =>
      getSelection()?.isCollapsed && open({ focus: true, linesFromEnd: lines.length - index })
    line.addEventListener("click", edit)
  }
  if (load("code", task.page) !== undefined) void open({})
}

const workbench = document.getElementById("workbench")
if (workbench) setUpWorkbench(workbench)
