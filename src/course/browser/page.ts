/**
 * The small script that every page loads. It handles the Copy buttons, marks the solved exercises, and loads the editor
 * when the reader first uses the workbench, the part of a page where a program is edited and run.
 */
import type { Task } from "../web/workbench.ts"
import { byId } from "./dom.ts"
import { loadScript } from "./scripts.ts"
import { load } from "./storage.ts"

/** What `editor.ts` should do once it has loaded. This is the `detail` of an `open` event on the workbench. */
export interface OpenRequest {
  readonly run?: boolean
  readonly focus?: boolean
  /**
   * The line for the cursor, which is the line of the listing that the reader clicked. It is counted from the end,
   * because the editor's text starts with imports and helpers that the listing lacks.
   */
  readonly linesFromEnd?: number
}

/** Copies the button's `data-copy` to the clipboard, and shows the outcome on the button for two seconds. */
const copy = async (button: HTMLButtonElement) => {
  // Remember the label on the first click, because a quick second click would find "Copied" there.
  button.dataset.label ??= button.textContent
  const label = button.dataset.label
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

// A lesson shows Haskell and Effect in two columns, but its HTML goes row by row, so dragging down one column would
// select text in both. Record the language where the drag begins, so that the style sheet can limit the selection to
// that language. The language is the second class of a row's half, as in "side haskell".
document.addEventListener("pointerdown", ({ target }) => {
  const side = target instanceof Element ? target.closest(".side") : null
  document.body.dataset.selecting = side?.classList[1] ?? ""
})

/** Ticks each link to a solved exercise, and says how many are solved if the page has a place for that. */
const showProgress = () => {
  const links = [...document.querySelectorAll(".exercises a")]
  const solved = links.filter((link) => load("solved", link.getAttribute("href") ?? "") !== undefined)
  for (const link of solved) link.classList.add("solved")
  const summary = document.getElementById("progress")
  if (summary && solved.length > 0)
    summary.textContent = `You have solved ${solved.length} of ${links.length}.`
}

// Unlike the `load` event, `pageshow` also fires when the Back button restores the page.
window.addEventListener("pageshow", showProgress)

/** Makes the buttons and the code listing open the editor. If this page has saved code, the editor opens at once. */
const setUpWorkbench = (workbench: HTMLElement) => {
  const task: Task = JSON.parse(workbench.dataset.task ?? "")
  const status = byId("status", HTMLElement)
  let editorLoading: Promise<unknown> | undefined

  const open = async (request: OpenRequest) => {
    // On a lesson's page the workbench starts hidden, behind an "open" button.
    workbench.hidden = false
    document.getElementById("open")?.parentElement?.remove()
    if (editorLoading === undefined) status.textContent = "Loading the editor…"
    try {
      editorLoading ??= loadScript("editor.js")
      await editorLoading
      workbench.dispatchEvent(new CustomEvent("open", { detail: request }))
    } catch (error) {
      // Forget the failed load, so that the next click tries again.
      editorLoading = undefined
      status.textContent = String(error)
    }
  }

  document.getElementById("open")?.addEventListener("click", () => open({ focus: true }))
  byId("edit", HTMLElement).onclick = () => open({ focus: true })
  byId("run-button", HTMLElement).onclick = () => open({ run: true })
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
