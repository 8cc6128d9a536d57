/** A template tag for HTML. It escapes every interpolated value that is not itself `Html`. */
import * as Predicate from "effect/Predicate"

export interface Html {
  readonly markup: string
}

/** `false` and `undefined` render as nothing, so an optional part can be written `condition && html`…``. */
export type Content = Html | string | number | false | undefined | ReadonlyArray<Content>

const render = (content: Content): string => {
  if (content === false || content === undefined) return ""
  if (Predicate.isString(content) || Predicate.isNumber(content))
    return String(content).replaceAll(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
  return "markup" in content ? content.markup : content.map(render).join("")
}

export const html = (parts: TemplateStringsArray, ...contents: ReadonlyArray<Content>): Html => ({
  markup: String.raw({ raw: parts.map((part) => part.replaceAll(/\n\s*/g, "\n")) }, ...contents.map(render))
})
