/** Checks the path, the editor and the exercises by using them as a learner would. */
import assert from "node:assert/strict"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { gzipSync } from "node:zlib"
import type { Page } from "playwright-core"
import { root } from "../../src/course/library.ts"
import { steps } from "../../src/course/path/index.ts"
import { names } from "../../src/lessons/index.ts"
import { assertFits } from "./browser.ts"

type Check = (page: Page, base: string) => Promise<void>

const checked = (page: Page) =>
  page.waitForFunction(`"checked" in document.querySelector("#workbench").dataset`)
const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click()
const channel = (page: Page, name: string, letter: string) =>
  page.innerText(`[data-name="${name}"] .${letter}`)
const editorText = (page: Page) => page.innerText(".cm-content")

const edit = async (page: Page, url: string) => {
  await page.goto(url)
  await press(page, "Edit")
  await checked(page)
}

const selectLine = async (page: Page, line: string) => {
  await page.locator(".cm-line", { hasText: line }).click()
  for (const key of ["End", "Shift+Home"]) await page.keyboard.press(key)
}

const retype = async (page: Page, line: string, text: string) => {
  await selectLine(page, line)
  await page.keyboard.type(text)
  await checked(page)
}

const replaceAll = async (page: Page, text: string) => {
  await page.locator(".cm-content").press("ControlOrMeta+a")
  await page.keyboard.insertText(text)
}

/** Presses Run or Check, and gives the result's text. */
const go = async (page: Page) => {
  await page.evaluate(`document.querySelector("#run-button").ariaDisabled = null`)
  await page.click("#run-button")
  await page.waitForFunction(`document.querySelector("#run-button").ariaDisabled === "false"`)
  return page.innerText("#outcome")
}

/** The gzipped size of all that the page loads during `action`. */
const bytesLoaded = async (page: Page, action: () => Promise<unknown>) => {
  const bodies: Array<Promise<Buffer>> = []
  page.on("response", (response) => response.url().startsWith("http") && bodies.push(response.body()))
  await action()
  await page.removeAllListeners("response", { behavior: "wait" })
  return (await Promise.all(bodies)).reduce((sum, body) => sum + gzipSync(body).length, 0)
}

const bytesToRead = (page: Page, url: string) =>
  bytesLoaded(page, () => page.goto(url, { waitUntil: "networkidle" }))

export const weight: Check = async (page, base) => {
  for (const step of steps) {
    const bytes = await bytesToRead(page, `${base}step-${step}.html`)
    assert(bytes > 0 && bytes < 100_000, `${step} takes ${bytes} bytes`)
  }
}

/** Prints the figures of docs/performance.md. The times include what Playwright takes to act and to notice. */
export const measure: Check = async (page, base) => {
  const sizes = []
  for (const step of steps) sizes.push(await bytesToRead(page, `${base}step-${step}.html`))
  console.log(`to read a step, gzipped: ${Math.min(...sizes)} to ${Math.max(...sizes)} bytes`)

  const seconds = async (action: () => Promise<unknown>) => {
    const start = performance.now()
    await action()
    return (performance.now() - start) / 1000
  }
  const times: Record<"first check" | "types follow" | "run", Array<number>> = {
    "first check": [],
    "types follow": [],
    run: []
  }
  for (let round = 0; round < 7; round++) {
    await page.goto(`${base}step-writer.html`)
    times["first check"].push(await seconds(() => press(page, "Edit").then(() => checked(page))))
    await selectLine(page, "const counts")
    await page.keyboard.insertText('const counts = loop("home")')
    const changed = `document.querySelector('[data-name="counts"] .R').textContent.includes("Counts")`
    times["types follow"].push(await seconds(() => page.waitForFunction(changed)))
    await press(page, "Reset")
    times.run.push(await seconds(() => go(page)))
  }
  for (const [what, all] of Object.entries(times)) {
    const [least, , , median, , , most] = all.toSorted((a, b) => a - b).map((time) => time.toFixed(2))
    console.log(`${what}: median ${median} s, from ${least} to ${most}`)
  }
  await page.goto(`${base}step-writer.html`)
  console.log(`to edit and run, gzipped: ${await bytesLoaded(page, () => go(page))} bytes`)
}

export const typesFollow: Check = async (page, base) => {
  await page.goto(`${base}step-writer.html`)
  await page.locator("#source .line", { hasText: "const counts" }).click()
  await checked(page)
  assert.doesNotMatch(await channel(page, "counts", "R"), /Counts/)

  await retype(page, "const counts", 'const counts = loop("home")')
  assert.match(await channel(page, "counts", "R"), /Counts/)
  assert.equal(await channel(page, "counts", "A"), "void")
  assert.match(await page.innerText("#problems"), /must not have Counts in its type/)

  await retype(page, "const counts", 'const counts = Counts.exec(loop("home/docs"))')
  assert.doesNotMatch(await channel(page, "counts", "R"), /Counts/)
  assert.equal(await page.innerText("#problems"), "")
  assert.match(await go(page), /differs from GHC's/)
  assert.match(await page.innerText(".diff .expected"), /\("home",3\)/)
  assert.equal((await page.innerText(".diff .actual")).trim(), '([("home/docs",4)],4)')
}

export const languageService: Check = async (page, base) => {
  await edit(page, `${base}step-effects.html`)
  await page.locator(".cm-line .name", { hasText: "runPromise" }).hover()
  assert.match(await page.innerText(".cm-tooltip-hover"), /Executes an effect[^]*runPromise: </)

  await retype(page, '"starting"', 'Console.log("starting")')
  assert.match(await page.innerText("#problems"), /never runs. Put yield\* before it/)
  assert.equal(await page.locator(".cm-lintRange-warning").count(), 1)

  await page.keyboard.press("Enter")
  await page.keyboard.type("yield* Effect.yieldNo")
  await page.getByRole("option", { name: "yieldNow", exact: true }).click()
  assert.match(await editorText(page), /yield\* Effect\.yieldNow\n/)

  await retype(page, "yieldNow", "yield* Ref.make(0)")
  await page.locator(".cm-lintRange-error", { hasText: "Ref" }).hover()
  await page.getByText("Add the import").click()
  await checked(page)
  assert.equal(await page.locator(".cm-lintRange-error").count(), 0)
}

const answer = "export const survey = (path: string) => Counts.run(Effect.result(loop(path)))"

const typeAnswer = async (page: Page) => {
  await page.locator(".cm-line", { hasText: "export const survey" }).click()
  for (const key of ["End", "Home", "ControlOrMeta+Shift+End"]) await page.keyboard.press(key)
  await page.keyboard.type(answer)
}

export const solve: Check = async (page, base) => {
  const url = `${base}exercise-keep-log.html`
  await edit(page, url)
  assert.match(await go(page), /Not yet[^]*survey should give[^]*differs from the Haskell/)
  await typeAnswer(page)
  assert.match(await go(page), /Solved/)

  // These keys are stored data: later releases must read them.
  const stored = await page.evaluate<Record<string, string>>("({ ...localStorage })")
  assert.deepEqual(Object.keys(stored).toSorted(), [
    "treetell:code:exercise-keep-log.html",
    "treetell:solved:exercise-keep-log.html"
  ])
  for (const text of Object.values(stored)) assert(text.startsWith("import") && text.endsWith(answer))

  await page.reload()
  await checked(page)
  await page.locator(".cm-content").press("ControlOrMeta+End")
  await page.getByText(answer).waitFor()

  await press(page, "Reset")
  assert(!(await editorText(page)).includes(answer), "Reset kept the answer")
  await page.keyboard.press("ControlOrMeta+z")
  await page.getByText(answer).waitFor()

  for (const [fold, text] of Object.entries({ Hint: "inside out", Solution: "Effect.result, Counts.run" })) {
    await page.locator("summary", { hasText: fold }).click()
    assert((await page.innerText(".help")).includes(text), `${fold} does not show`)
  }
  await page.goto(`${base}index.html`)
  assert.deepEqual(await page.locator(".solved").allInnerTexts(), ["Keep the log after a failure"])
}

export const withoutStorage: Check = async (page, base) => {
  await page.addInitScript(
    `Object.defineProperty(window, "localStorage", { get() { throw new DOMException("denied", "SecurityError") } })`
  )
  await edit(page, `${base}exercise-keep-log.html`)
  await typeAnswer(page)
  assert.match(await go(page), /Solved/)
  assert.match(await page.innerText("#status"), /does not let the page keep/)
  await assertFits(page)
}

export const survive: Check = async (page, base) => {
  await edit(page, `${base}step-effects.html`)
  const effect = 'import * as Effect from "effect/Effect"\n'
  for (const [code, expected] of [
    ['console.log("before")\nwhile (true) {}', /endless loop[^]*before/],
    ["const all = []\nwhile (true) all.push(all.length)", /Stopped|ended with an error/],
    [`${effect}await Effect.runPromise(Effect.never)`, /endless loop/],
    ['while (true) console.log("again")', /more than 1000 lines/],
    ['console.log("x".repeat(50_000_000))', /more than 100 kB/],
    ["const down = (): number => down() + 1\ndown()", /call stack/],
    ["const = 1", /ended with an error/],
    ['console.log("<img src=x onerror=alert(1)>")', /<img src=x/],
    [`${effect}const main = Effect.log("never")`, /It printed nothing/]
  ] as const) {
    await replaceAll(page, code)
    assert.match(await go(page), expected, code)
  }
  await press(page, "Reset")
  assert.match(await go(page), /The same output/)
}

export const orders: Check = async (page, base) => {
  await page.goto(`${base}step-order.html`)
  const seen: Array<string> = []
  // Swapping the first two and the last two in turn goes through all six.
  for (let move = 0; move < 6; move++) {
    await page.locator("[data-live]:visible:not(:empty)").waitFor()
    const [fromGhc, live] = await page.locator("[data-order]:visible .result pre").allInnerTexts()
    assert.equal(live, fromGhc)
    seen.push(live ?? "")
    await assertFits(page)
    await page
      .locator('#handlers [data-move="1"]')
      .nth(move % 2)
      .click()
  }
  const recorded = readFileSync(join(root, "src/course/path/six-orders/output.txt"), "utf8")
  assert.deepEqual(seen.toSorted(), recorded.trimEnd().split("\n").toSorted())
}

export const copying: Check = async (page, base) => {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"])
  const clipboard = () => page.evaluate<string>("navigator.clipboard.readText()")
  await page.goto(`${base}count-dir.html`)
  await press(page, "Copy the Effect")
  await page.getByText("Copied").waitFor()
  assert.match(await clipboard(), /npx node count-dir\.ts[^]*await Effect\.runPromise/)

  const lines = page.locator(".columns").first().locator("> .row .haskell .line")
  await page.evaluate(`document.querySelector("#programs").scrollIntoView()`)
  await lines.first().hover({ position: { x: 17, y: 8 } })
  await page.mouse.down()
  const end = await lines.last().boundingBox()
  assert(end)
  await page.mouse.move(end.x + end.width - 20, end.y + 8, { steps: 5 })
  await page.mouse.up()
  await page.keyboard.press("ControlOrMeta+c")
  assert.match(await clipboard(), /^type Count[^]*tell[^]*demo/)
  assert.doesNotMatch(await clipboard(), /Effect|const/)
}

export const runAll: Check = async (page, base) => {
  const needNode: Array<string> = []
  for (const name of [...steps.map((step) => `step-${step}`), ...names]) {
    await page.goto(`${base}${name}.html`)
    if ((await page.locator("#workbench").count()) === 0) {
      needNode.push(name)
      continue
    }
    if (names.includes(name)) await page.click("#open")
    assert.match(await go(page), /^The same output/, name)
    await checked(page)
    assert.equal(await page.innerText("#problems"), "", name)
  }
  assert.deepEqual(needNode.toSorted(), ["deferred-downloads", "gtp-session", "shared-counter"])
}

/** The step on Writer, just after the reader has taken `Total` out of `R`. */
export const screenshot = async (page: Page, base: string, path: string): Promise<void> => {
  await edit(page, `${base}step-writer.html`)
  await retype(page, "const counts", 'const counts = loop("home").pipe(Counts.exec, runTotal)')
  await page.locator(".cm-line", { hasText: /^\s+runTotal,/ }).click()
  await page.keyboard.press("ControlOrMeta+Shift+k")
  await checked(page)
  await go(page)
  await page.locator("#workbench").screenshot({ path })
}
