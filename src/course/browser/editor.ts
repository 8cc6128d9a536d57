/** Turns the workbench of `web/workbench.ts` into an editor. `page.ts` loads this when the reader starts to edit. */
import { isolateHistory } from "@codemirror/commands"
import { foldEffect } from "@codemirror/language"
import { setDiagnostics } from "@codemirror/lint"
import { EditorView } from "@codemirror/view"
import { check } from "../checker/check.ts"
import { run } from "../checker/run.ts"
import { programStart } from "../programStart.ts"
import { html, type Html } from "../web/html.ts"
import { checkResult, problemList, runResult } from "../web/results.ts"
import { typesTable } from "../web/typesTable.ts"
import type { Task } from "../web/workbench.ts"
import { extensions, toDiagnostic } from "./codeMirror.ts"
import { byId } from "./dom.ts"
import type { OpenRequest } from "./page.ts"
import { keyOf, load, save } from "./storage.ts"
import { askCompiler, loadSandbox } from "./workers.ts"

const part = (id: string) => byId(id, HTMLElement)
const draw = (id: string, { markup }: Html) => (part(id).innerHTML = markup)
const say = (text: string) => (part("status").textContent = text)

const task: Task = JSON.parse(part("workbench").dataset.task ?? "")
const text = () => view.state.doc.toString()

// The types of the unedited program, against which the table marks changes. An exercise does not need them,
// because its table shows the goals instead.
const original = task.goals === undefined ? askCompiler("effects", task.code) : undefined

/**
 * Redraws the types and the problems. If the text changes while the compiler works, the compiler's result is
 * dropped.
 */
const analyse = async () => {
  const code = text()
  const [effects, before] = await Promise.all([askCompiler("effects", code), original])
  if (code !== text()) return
  draw("types", typesTable(effects, { original: before, goals: task.goals }))
  const problems = await askCompiler("problems", code)
  if (code !== text()) return
  view.dispatch(setDiagnostics(view.state, problems.map(toDiagnostic)))
  draw(
    "problems",
    problemList(problems, (position) => view.state.doc.lineAt(position).number)
  )
  part("workbench").dataset.checked = "true"
  if (part("status").textContent.startsWith("Loading")) say("")
}

let typingPause: ReturnType<typeof setTimeout> | undefined

const onChange = () => {
  const isKept = save("code", task.page, text() === task.code ? undefined : text())
  say(isKept ? "" : "This browser does not let the page keep your code. Copy it before you leave.")
  delete part("workbench").dataset.checked
  part("outcome").classList.add("stale")
  clearTimeout(typingPause)
  typingPause = setTimeout(() => analyse().catch((error) => say(String(error))), 100)
}

const resultOf = async (code: string) => {
  const sandbox = await loadSandbox()
  if (typeof task.expected === "string") {
    const javascript = await askCompiler("transpile", code)
    const result = runResult(await run(sandbox, [{ name: "program", javascript }]), task.expected)
    const hasErrors = (await askCompiler("problems", code)).some(({ severity }) => severity === "error")
    return html`${hasErrors && html`<p class="verdict">It does not compile. It was run anyway, with the types removed.</p>`}${result}`
  }
  const verdict = await check(askCompiler, sandbox, code, task.expected)
  if (verdict.findings.length === 0) save("solved", task.page, code)
  const next =
    verdict.findings.length === 0 ? document.querySelector("[rel=next]")?.getAttribute("href") : null
  return html`${checkResult(verdict)}${!!next && html`<p><a href="${next}">Go on</a></p>`}`
}

const go = async () => {
  const [button, code] = [part("go"), text()]
  if (button.ariaDisabled === "true") return
  button.ariaDisabled = "true"
  draw("outcome", html`<p class="verdict">Running…</p>`)
  draw("outcome", await resultOf(code).catch((error) => html`<p class="verdict wrong">${String(error)}</p>`))
  part("outcome").classList.toggle("stale", code !== text())
  part("outcome").scrollIntoView({ block: "nearest" })
  button.ariaDisabled = "false"
}

const view = new EditorView({
  doc: load("code", task.page) ?? task.code,
  extensions: [extensions(go), EditorView.updateListener.of(({ docChanged }) => docChanged && onChange())]
})

const foldHelpers = () => {
  const start = text().indexOf(programStart)
  if (start > 0) view.dispatch({ effects: foldEffect.of({ from: 0, to: start + programStart.length }) })
}

/** Replaces the whole text as one step of the undo history, so the reader can get the old text back. */
const replaceText = (insert: string) => {
  view.dispatch({
    changes: { from: 0, to: view.state.doc.length, insert },
    annotations: isolateHistory.of("full")
  })
  foldHelpers()
}

const focus = (linesFromEnd = 1) => {
  const { doc } = view.state
  view.dispatch({ selection: { anchor: doc.line(Math.max(1, doc.lines - linesFromEnd)).to } })
  view.focus()
}

part("source").replaceChildren(view.dom)
foldHelpers()
part("edit").hidden = true
part("restore").hidden = false
part("restore").onclick = () => {
  replaceText(task.code)
  focus()
  say("Reset. Undo (Ctrl-Z) brings your code back.")
}

const copyButton = document.querySelector<HTMLElement>("#workbench .typescript [data-copy]")
copyButton?.addEventListener("click", () => (copyButton.dataset.copy = text()), { capture: true })

// Take over edits made to the same page in another tab, so that this tab does not save older text over them.
window.addEventListener("storage", ({ key }) => {
  const stored = load("code", task.page) ?? task.code
  if (key === keyOf("code", task.page) && stored !== text()) replaceText(stored)
})

part("workbench").addEventListener("open", (event) => {
  const request: OpenRequest = event instanceof CustomEvent ? event.detail : {}
  if (request.focus) focus(request.linesFromEnd)
  if (request.run) void go()
})

say("Loading TypeScript…")
analyse().catch((error) => say(String(error)))
