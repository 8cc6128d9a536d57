/**
 * The table that shows `A`, `E` and `R` for each effect in a program. The site's build draws it first, and the editor
 * in the browser redraws it after each edit.
 */
import type { EffectType } from "../compiler/types.ts"
import { html, type Html } from "./html.ts"

export interface Comparisons {
  /** The types before the reader's edits. The table marks what the edits added or removed. */
  readonly original?: ReadonlyArray<EffectType> | undefined
  /** The types that an exercise asks for. Each is shown under the effect with the same name. */
  readonly goals?: ReadonlyArray<EffectType> | undefined
}

/** Draws the members of a union type, and marks those that were added or removed since `before`. */
const union = (now: ReadonlyArray<string>, before: ReadonlyArray<string>) => [
  now.length === 0 && html`<span class="never">never</span>`,
  now.map((member) => html`<span class="member ${!before.includes(member) && "added"}">${member}</span> `),
  // The style sheet draws the removed members from `data-text`, struck through, so they are not part of the
  // table's text.
  before
    .filter((member) => !now.includes(member))
    .map((member) => html`<span class="member gone" data-text="${member}" aria-hidden="true"></span> `)
]

/** Lets a long type wrap after each `<`. */
const breakable = (type: string) => type.split(/(?<=<)/).map((part) => html`${part}<wbr />`)

/** The three cells of a type, marked where it differs from `before`. Pass the same type twice to mark nothing. */
const cells = ({ A, E, R }: EffectType, before: EffectType) =>
  html`<td class="A"><span class="${A !== before.A && "added"}">${breakable(A)}</span></td>
    <td class="E">${union(E, before.E)}</td>
    <td class="R">${union(R, before.R)}</td>`

export const typesTable = (
  effects: ReadonlyArray<EffectType>,
  { goals, original }: Comparisons = {}
): Html => {
  const rows = effects.map((effect) => {
    const before = original?.find(({ name }) => name === effect.name)
    const goal = goals?.find(({ name }) => name === effect.name)
    return html`<tr data-name="${effect.name}">
        <th scope="row">${effect.name}${effect.isFunction && html`<span class="never">(…)</span>`}</th>
        ${cells(effect, before ?? effect)}
      </tr>
      ${
        goal &&
        html`<tr class="goal">
          <th scope="row">should be</th>
          ${cells(goal, goal)}
        </tr>`
      }`
  })
  return html`<table class="types">
    <thead>
      <tr>
        <th scope="col"><span class="unseen">Name</span></th>
        <th scope="col" class="A"><b>A</b> gives</th>
        <th scope="col" class="E"><b>E</b> fails with</th>
        <th scope="col" class="R"><b>R</b> requires</th>
      </tr>
    </thead>
    <tbody>
      ${rows}
    </tbody>
  </table>`
}
