/** What the editor shows under the code: a run's output beside GHC's, and the checker's verdict. */
import type { Verdict } from "../checker/check.ts"
import type { Run } from "../checker/types.ts"
import type { Problem } from "../compiler/types.ts"
import { diff } from "../diff.ts"
import { html, type Html } from "./html.ts"
import { prose } from "./prose.ts"

const block = (text: string) => html`<pre tabindex="0">${text}</pre>`

export const runResult = ({ ending, lines }: Run, expected: string): Html => {
  if (ending._tag === "Failed")
    return html`<p class="verdict wrong">${ending.message}</p>
      ${lines.length > 0 && block(lines.join("\n"))}`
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

export const checkResult = ({ findings, printed }: Verdict): Html =>
  html`${
    findings.length === 0
      ? html`<p class="verdict right">Solved. Your answer agrees with the Haskell.</p>`
      : html`<p class="verdict wrong">Not yet.</p>`
  }
  ${findings.map(
    ({ detail, message }) =>
      html`<p>${prose(message)}</p>
        ${detail && block(detail)}`
  )}
  ${
    printed.length > 0 &&
    html`<p>Your code printed:</p>
      ${block(printed.join("\n"))}`
  }`

/** The first few problems, for a reader who cannot hover. */
export const problemList = (problems: ReadonlyArray<Problem>, lineOf: (position: number) => number): Html =>
  html`${problems.slice(0, 3).map(({ from, message, severity }) => {
    const [first = "", second] = message.split("\n")
    return html`<li class="is-${severity}">
      <b>Line ${lineOf(from)}</b> ${prose(first)}${second && html`<small>${second}</small>`}
    </li>`
  })}${problems.length > 3 && html`<li>and ${problems.length - 3} more</li>`}`
