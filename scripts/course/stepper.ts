/** Checks the `count-entries` page by using it as a reader would. */
import assert from "node:assert/strict"
import type { Page } from "playwright-core"
import { assertFits } from "./browser.ts"
import { tabTo } from "./pages.ts"

const open = (page: Page, base: string) => page.goto(`${base}count-entries.html`)
const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click()
const choose = (page: Page, name: string | RegExp) => page.getByRole("radio", { name }).check()
const items = (page: Page, id: string) => page.locator(`#${id} li:visible`).allTextContents()
const says = async (page: Page, selector: string, expected: RegExp) =>
  assert.match(await page.locator(selector).innerText(), expected)
const counts = (...folders: ReadonlyArray<string>) => folders.map((folder) => `["example${folder}",3]`)

const add = async (page: Page, path: string) => {
  await page.locator("#path").fill(path)
  await page.keyboard.press("Enter")
}

export const guide = async (page: Page, base: string): Promise<void> => {
  await open(page, base)
  for (const [name, line] of Object.entries({
    "Called in contents": /fs\.readDirectory/,
    "Provided in demo": /Effect\.provide\(MemoryFileSystem/,
    "Told in loop": /Counts\.tell/,
    "Provided in countEntries2": /Counts\.run/,
    "Declared in contents": /PlatformError/,
    "Handled in report": /catchTag\(.*"PlatformError"/
  })) {
    await page.getByRole("link", { name }).click()
    await says(page, ":target", line)
  }
}

export const steps = async (page: Page, base: string): Promise<void> => {
  await open(page, base)
  await press(page, "Step")
  await says(page, "#caption", /^fs\.readDirectory\("example"\)\s+gives \["C","B","A"\]/)
  await says(page, "#tree [aria-current]", /^example\/\s*readDirectory/)
  await says(page, ".typescript .now:visible", /contents\(path\)/)
  await press(page, "Step")
  assert.deepEqual(await items(page, "log"), counts(""))
  await says(page, ".typescript .now:visible", /Counts\.tell/)
  await press(page, "Back")
  assert.deepEqual(await items(page, "log"), [])
  await press(page, "End")
  assert.deepEqual(await items(page, "result"), counts("", "/A", "/B", "/C"))

  await press(page, "Lock example/B")
  for (const variant of [0, 1, 2, 3]) {
    await choose(page, new RegExp(`^${variant}`))
    await choose(page, "stop")
    await says(page, "#errors", /PlatformError \(PermissionDenied\)\s+example\/B: permission denied/)
    assert.deepEqual(await items(page, "result"), [])
    assert.deepEqual(await items(page, "log"), variant < 2 ? [] : counts("", "/A"))
    await choose(page, "skip")
    await says(page, "#errors", /^Handled: skipped example\/B: permission denied$/)
    assert.deepEqual(await items(page, "result"), counts("", "/A", "/C"))

    await press(page, "Rewind")
    while ((await page.locator("#step").getAttribute("aria-disabled")) === "false") {
      await page.locator("#step").press("Enter")
      assert.equal(
        await page.locator(".typescript .now:visible").count(),
        1,
        await page.innerText("#caption")
      )
    }
  }
}

/** Whether the middle of the element is on the screen, with nothing drawn over it. */
const isInView = async (page: Page, selector: string) => {
  const box = await page.locator(selector).boundingBox()
  if (box === null) return false
  const point = `${box.x + box.width / 2}, ${box.y + box.height / 2}`
  const hit = await page.evaluateHandle(`document.elementFromPoint(${point})`)
  return page.locator(selector).evaluate((element, hit) => element.contains(hit), hit)
}

/** At every step of a run that meets a locked folder, the marked line can be seen together with the button. */
const markedLineStaysInView = async (page: Page) => {
  await press(page, "Lock example/A")
  for (const policy of ["stop", "skip"]) {
    for (const variant of [0, 3]) {
      await choose(page, policy)
      await choose(page, new RegExp(`^${variant}`))
      await page.locator("#first").press("Enter")
      await page.evaluate(
        `document.querySelector("#tree").scrollIntoView({ block: "center", behavior: "instant" })`
      )
      while ((await page.locator("#step").getAttribute("aria-disabled")) === "false") {
        await page.locator("#step").dispatchEvent("click")
        for (const part of ["#step", ".typescript .now:visible"])
          assert(await isInView(page, part), `${part} is out of view at ${await page.innerText("#caption")}`)
      }
    }
  }
}

export const edits = async (page: Page, base: string): Promise<void> => {
  await open(page, base)
  await markedLineStaysInView(page)
  await open(page, base)
  await press(page, "End")
  for (const name of ["A", "B", "C"]) await press(page, `Remove example/${name}`)
  const names = ["<img src=x onerror=alert(1)>", '"><script>alert(1)<', "&amp; __proto__", "w".repeat(110)]
  for (const name of names) await add(page, `${name}/`)
  const shown = names.toSorted().map((name) => JSON.stringify([`example/${name}`, 0]))
  assert.deepEqual(await items(page, "result"), ['["example",4]', ...shown])
  await press(page, `Lock example/${names[0]}`)
  await says(page, "#errors", /<img src=x onerror=alert\(1\)>: permission denied/)
  for (let back = 0; back < 2; back++) await press(page, "Back")
  await says(page, "#caption", /<img src=x/)
  await add(page, `${names[0]}/`)
  await says(page, "#refusal", /<img src=x onerror=alert\(1\)> is there already/)
  assert.equal(await page.locator("#stepper-box :is(img, script)").count(), 0)
  await add(page, "deep/".repeat(6))
  await assertFits(page)
  await press(page, "Reset")
  assert.equal(await page.locator(".entry").count(), 13)
}

export const stepByKeyboard = async (page: Page, base: string): Promise<void> => {
  await open(page, base)
  const key = (name: string) => page.keyboard.press(name)
  await tabTo(page, "[name=policy]")
  await key("ArrowRight")
  await tabTo(page, "#step")
  await key("Space")
  await key("Enter")
  await tabTo(page, "#position")
  await key("ArrowRight")
  await says(page, "#counter", /^3 of/)
  await key("End")
  await tabTo(page, '[aria-label="Lock example/A"]')
  await key("Enter")
  assert.equal(await page.locator(":focus").getAttribute("aria-pressed"), "true")
  await tabTo(page, '[aria-label="Remove example/B/1.txt"]')
  await key("Enter")
  assert.equal(await page.locator(":focus").getAttribute("aria-label"), "Lock example/B")
  assert.deepEqual(await items(page, "result"), ['["example",3]', '["example/B",2]', '["example/C",3]'])
}
