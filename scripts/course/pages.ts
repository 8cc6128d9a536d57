/** Checks that apply to every page of the site. */
import assert from "node:assert/strict"
import type { Page } from "playwright-core"
import { names } from "../../src/lessons/index.ts"
import { assertFits } from "./browser.ts"

const all = (page: Page, selector: string, property: string) =>
  page.evaluate<Array<string>>(
    `[...document.querySelectorAll("${selector}")].map((node) => node.${property})`
  )

/** Follows every link from the index. Each must lead to a page, and to an element of it if it names one. */
export const crawl = async (page: Page, base: string): Promise<void> => {
  const pages = new Set([`${base}index.html`])
  const [links, targets] = [new Map<string, string>(), new Set<string>()]
  for (const url of pages) {
    assert((await page.goto(url))?.ok(), `${url} is a dead link, on ${links.get(url)}`)
    assert.equal(await page.locator("h1").count(), 1, `${url} needs one title`)
    await page.evaluate(`document.querySelectorAll("details").forEach((fold) => (fold.open = true))`)
    await assertFits(page)
    const ids = await all(page, "[id]", "id")
    assert.equal(new Set(ids).size, ids.length, `${url} has an id twice`)
    for (const id of ids) targets.add(`${url}#${id}`)
    for (const link of await all(page, "a", "href")) {
      if (link.startsWith("https:")) continue
      assert(link.startsWith(base), `${url} links to ${link}, which is outside the site`)
      links.set(link, url)
      pages.add(link.replace(/#.*/, ""))
    }
  }
  for (const [link, from] of links)
    assert(pages.has(link) || targets.has(link), `${link} is a dead link, on ${from}`)
  for (const name of names) assert(pages.has(`${base}${name}.html`), `nothing links to ${name}`)
}

/** Presses Tab until the element has the focus, and checks that the focus ring is visible. */
export const tabTo = async (page: Page, selector: string): Promise<void> => {
  for (let presses = 0; presses < 100; presses++) {
    await page.keyboard.press("Tab")
    if ((await page.locator(`${selector}:focus`).count()) === 0) continue
    return assert.equal(await page.evaluate("getComputedStyle(document.activeElement).outlineStyle"), "solid")
  }
  assert.fail(`Tab does not reach ${selector}`)
}

export const readByKeyboard = async (page: Page, base: string): Promise<void> => {
  await page.goto(`${base}${names[0]}.html`)
  const imports = page.getByText("effect/Effect").first()
  assert(await imports.isHidden(), "imports are not folded")
  await tabTo(page, "summary")
  await page.keyboard.press("Enter")
  assert(await imports.isVisible(), "imports do not unfold")
  await tabTo(page, "[rel=next]")
  await page.keyboard.press("Enter")
  await page.waitForURL(`${base}${names[1]}.html`)
}

/** Checks the number of columns, and that the page follows the reader's colour scheme. */
export const layout = async (page: Page, base: string, columns: 1 | 2): Promise<void> => {
  await page.goto(`${base}${names[0]}.html`)
  const sides = page.locator(".columns > .row:has(.side + .side)").first().locator(".side")
  const [haskell, effect] = [await sides.first().boundingBox(), await sides.last().boundingBox()]
  assert(haskell && effect)
  assert.deepEqual([haskell.y === effect.y, haskell.x === effect.x], [columns === 2, columns === 1])
  for (const colorScheme of ["light", "dark"] as const) {
    await page.emulateMedia({ colorScheme })
    const colour = await page.evaluate<string>("getComputedStyle(document.body).backgroundColor")
    assert.equal(Number(/\d+/.exec(colour)) < 128, colorScheme === "dark", `${colorScheme} is ${colour}`)
  }
}
