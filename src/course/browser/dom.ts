/** Typed helpers for making and finding elements. */

/**
 * Makes an element. A string among the children becomes a text node, so nothing that the reader types is taken
 * as markup. `false` is left out, so an optional child can be written `condition && child`.
 */
export const element = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: ReadonlyArray<Node | string | false>
): HTMLElementTagNameMap[Tag] => {
  const node = Object.assign(document.createElement(tag), properties)
  node.append(...children.filter((child) => child !== false))
  return node
}

/** Finds an element, and throws unless it exists and is an instance of `type`. */
export const byId = <E extends HTMLElement>(id: string, type: new () => E): E => {
  const found = document.getElementById(id)
  if (found instanceof type) return found
  throw new Error(`The page has no ${type.name} #${id}`)
}
