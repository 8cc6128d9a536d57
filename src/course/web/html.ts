/** A template tag for HTML. It escapes every interpolated value that is not itself `Html`. */
import * as Predicate from "effect/Predicate"

export interface Html {
  readonly markup: string
}

/**
 * What a template can interpolate. `false` and `undefined` render as nothing, so an optional part can be written
 * `condition && part`. An array renders as its items, with nothing between them.
 */
export type Content = Html | string | number | false | undefined | ReadonlyArray<Content>

const render = (content: Content): string => {
  if (content === false || content === undefined) return ""
  if (Predicate.isString(content) || Predicate.isNumber(content))
    return String(content).replaceAll(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
  return "markup" in content ? content.markup : content.map(render).join("")
}

/** Builds `Html` from a template. The template's own indentation and blank lines are dropped. */
export const html = (parts: TemplateStringsArray, ...contents: ReadonlyArray<Content>): Html => {
  const unindented = parts.map((part) => part.replaceAll(/\n\s*/g, "\n"))
  // `String.raw` only interleaves the two lists here.
  return { markup: String.raw({ raw: unindented }, ...contents.map(render)) }
}
