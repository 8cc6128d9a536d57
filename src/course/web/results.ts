/**
 * The HTML that the editor in the browser shows under the code: the result of a run, the verdict on an answer to an
 * exercise, and the compiler's errors and warnings.
 */
import type { Verdict } from "../checker/check.ts"
import type { Run } from "../checker/types.ts"
import type { Problem } from "../compiler/types.ts"
import { diff } from "../diff.ts"
import { html, type Html } from "./html.ts"
import { prose } from "./prose.ts"

const preformatted = (text: string) => html`<pre tabindex="0">${text}</pre>`

/** Shows why a run failed, or else a diff of its output against `expected`, which is what the Haskell printed. */
export const runResult = ({ ending, lines }: Run, expected: string): Html => {
  if (ending._tag === "Failed")
    return html`<p class="verdict wrong">${ending.message}</p>
      ${lines.length > 0 && preformatted(lines.join("\n"))}`
  if (lines.length === 0)
    return html`<p class="verdict wrong">
      ${prose("It printed nothing. Does it end with `await Effect.runPromise(…)`? An effect does nothing until it is run.")}
    </p>`
  const changes = diff(expected.split("\n"), lines)
  const marked = changes.map(({ line, side }) => html`<span class="${side}">${line}${"\n"}</span>`)
  const verdict = changes.every(({ side }) => side === "both")
    ? html`<p class="verdict right">The same output as GHC's.</p>`
    : html`<p class="verdict">The output differs from GHC's at the marked lines.</p>`
  return html`${verdict}
    <pre class="diff" tabindex="0">${marked}</pre>`
}

/** Shows whether an answer is right, what is wrong with it, and anything that it printed. */
export const checkResult = ({ findings, printed }: Verdict): Html => {
  const verdict =
    findings.length === 0
      ? html`<p class="verdict right">Solved. Your answer agrees with the Haskell.</p>`
      : html`<p class="verdict wrong">Not yet.</p>`
  const explanations = findings.map(
    ({ detail, message }) =>
      html`<p>${prose(message)}</p>
        ${detail && preformatted(detail)}`
  )
  const output =
    printed.length > 0 &&
    html`<p>Your code printed:</p>
      ${preformatted(printed.join("\n"))}`
  return html`${[verdict, "\n", explanations, "\n", output]}`
}

const maxListedProblems = 3

/**
 * Lists the first few of the compiler's errors and warnings, for a reader who cannot hover over the underlined code.
 * `lineOf` converts an offset in the code to a line number.
 */
export const problemList = (problems: ReadonlyArray<Problem>, lineOf: (position: number) => number): Html => {
  const items = problems.slice(0, maxListedProblems).map(({ from, message, severity }) => {
    const [firstLine = "", secondLine] = message.split("\n")
    return html`<li class="is-${severity}">
      <b>Line ${lineOf(from)}</b> ${prose(firstLine)}${secondLine && html`<small>${secondLine}</small>`}
    </li>`
  })
  const unlisted = problems.length - items.length
  return html`${items}${unlisted > 0 && html`<li>and ${unlisted} more</li>`}`
}
