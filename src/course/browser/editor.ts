/**
 * Replaces a page's Effect listing with an editor, in which the reader changes the program, sees its types, and runs
 * it. The editor and the panes around it are the workbench, whose markup comes from `web/workbench.ts`.
 * `page.ts` loads this script when it is first needed.
 */
import { isolateHistory } from "@codemirror/commands"
import { foldEffect } from "@codemirror/language"
import { setDiagnostics } from "@codemirror/lint"
import { EditorView } from "@codemirror/view"
import { check, type Expectation } from "../checker/check.ts"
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

const typingPauseMillis = 100

const part = (id: string) => byId(id, HTMLElement)
const draw = (id: string, { markup }: Html) => (part(id).innerHTML = markup)
const setStatus = (message: string) => (part("status").textContent = message)

/** The page's unedited code, and what a run of the reader's code is compared with. */
const task: Task = JSON.parse(part("workbench").dataset.task ?? "")
const currentCode = () => view.state.doc.toString()

// The types of the unedited program, so that the table of types can mark what an edit changed. An exercise does not
// need them, because its table shows the types that the answer should have (`goals`) instead.
const originalTypes = task.goals === undefined ? askCompiler("inferEffectTypes", task.code) : undefined

/**
 * Redraws the table of types, and the compiler's errors and warnings. If the code changes while the compiler works,
 * the compiler's result is dropped.
 */
const analyse = async () => {
  const code = currentCode()
  const [effects, original] = await Promise.all([askCompiler("inferEffectTypes", code), originalTypes])
  if (code !== currentCode()) return
  draw("types", typesTable(effects, { original, goals: task.goals }))
  const problems = await askCompiler("problems", code)
  if (code !== currentCode()) return
  view.dispatch(setDiagnostics(view.state, problems.map(toDiagnostic)))
  const lineNumberAt = (position: number) => view.state.doc.lineAt(position).number
  draw("problems", problemList(problems, lineNumberAt))
  // The browser checks in `scripts/course` wait for this attribute.
  part("workbench").dataset.checked = "true"
  if (part("status").textContent.startsWith("Loading")) setStatus("")
}

let analysisTimer: ReturnType<typeof setTimeout> | undefined

/** Saves the edited code, dims the last run's result, and analyses the code once the reader pauses. */
const onChange = () => {
  const isKept = save("code", task.page, currentCode() === task.code ? undefined : currentCode())
  setStatus(isKept ? "" : "This browser does not let the page keep your code. Copy it before you leave.")
  delete part("workbench").dataset.checked
  part("outcome").classList.add("stale")
  clearTimeout(analysisTimer)
  analysisTimer = setTimeout(() => analyse().catch((error) => setStatus(String(error))), typingPauseMillis)
}

/** Runs a program, even one with type errors, and compares its output with the Haskell version's. */
const runProgram = async (code: string, expectedOutput: string) => {
  const sandbox = await loadSandbox()
  const javascript = await askCompiler("transpile", code)
  const result = runResult(await run(sandbox, [{ name: "program", javascript }]), expectedOutput)
  const hasErrors = (await askCompiler("problems", code)).some(({ severity }) => severity === "error")
  if (!hasErrors) return result
  const warning = html`<p class="verdict">It does not compile. It was run anyway, with the types removed.</p>`
  return html`${warning}${result}`
}

/** Checks an answer to an exercise. If the answer passes, this saves it as solved and links to the next page. */
const checkAnswer = async (code: string, expectation: Expectation) => {
  const verdict = await check(askCompiler, await loadSandbox(), code, expectation)
  if (verdict.findings.length > 0) return checkResult(verdict)
  save("solved", task.page, code)
  const next = document.querySelector("[rel=next]")?.getAttribute("href")
  return html`${checkResult(verdict)}${!!next && html`<p><a href="${next}">Go on</a></p>`}`
}

/** Does the work of the main button, which reads "Run" for a program and "Check" for an exercise. */
const runOrCheck = async () => {
  const button = part("run-button")
  const code = currentCode()
  if (button.ariaDisabled === "true") return
  button.ariaDisabled = "true"
  draw("outcome", html`<p class="verdict">Running…</p>`)
  const result =
    typeof task.expected === "string" ? runProgram(code, task.expected) : checkAnswer(code, task.expected)
  draw("outcome", await result.catch((error) => html`<p class="verdict wrong">${String(error)}</p>`))
  part("outcome").classList.toggle("stale", code !== currentCode())
  part("outcome").scrollIntoView({ block: "nearest" })
  button.ariaDisabled = "false"
}

const view = new EditorView({
  doc: load("code", task.page) ?? task.code,
  extensions: [
    extensions(runOrCheck),
    EditorView.updateListener.of(({ docChanged }) => docChanged && onChange())
  ]
})

/** Folds away the imports and helpers, which end at the line `// The program` (`programStart`). */
const foldHelpers = () => {
  const start = currentCode().indexOf(programStart)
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

/**
 * Focuses the editor, with the cursor at the end of a line. `linesFromEnd` is 0 for the empty line after the final
 * newline, 1 for the last line of code, and so on.
 */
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
  setStatus("Reset. Undo (Ctrl-Z) brings your code back.")
}

// `page.ts` copies the button's `data-copy` on a click. Put the edited code there first, in the capture phase.
const copyButton = document.querySelector<HTMLElement>("#workbench .typescript [data-copy]")
copyButton?.addEventListener("click", () => (copyButton.dataset.copy = currentCode()), { capture: true })

// Load edits made to the same page in another tab, so that this tab does not save older text over them.
window.addEventListener("storage", ({ key }) => {
  const stored = load("code", task.page) ?? task.code
  if (key === keyOf("code", task.page) && stored !== currentCode()) replaceText(stored)
})

// `page.ts` handles the clicks on Edit, Run and the listing, and passes each one on as this event.
part("workbench").addEventListener("open", (event) => {
  const request: OpenRequest = event instanceof CustomEvent ? event.detail : {}
  if (request.focus) focus(request.linesFromEnd)
  if (request.run) void runOrCheck()
})

setStatus("Loading TypeScript…")
analyse().catch((error) => setStatus(String(error)))
