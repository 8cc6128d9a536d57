/** Starts Chromium so that it can reach only the site under test. */
import assert from "node:assert/strict"
import { existsSync } from "node:fs"
import { delimiter, join } from "node:path"
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core"

export const wide: BrowserContextOptions = { viewport: { width: 1440, height: 900 } }
/** The narrowest phone in common use. It is not `isMobile`, which would hide a page that is too wide by zooming out. */
export const phone: BrowserContextOptions = { viewport: { width: 320, height: 700 }, hasTouch: true }

export const launch = (): Promise<Browser> => {
  const executablePath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)))
    .find((path) => existsSync(path))
  assert(executablePath, "there is no chromium on PATH, so install it")
  return chromium.launch({
    executablePath,
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-lcd-text",
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    ]
  })
}

/** Uses a page, and fails if it logged an error, opened a dialog, or asked for anything outside `base`. */
export const withPage = async (
  browser: Browser,
  base: string,
  options: BrowserContextOptions,
  use: (page: Page) => Promise<unknown>
): Promise<void> => {
  const page = await browser.newPage(options)
  const faults: Array<string> = []
  const fault = (what: string) => faults.push(`${page.url()}: ${what}`)
  page.setDefaultTimeout(60_000)
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && fault(message.text()))
  page.on("pageerror", (error) => fault(error.message))
  page.on("dialog", (dialog) => fault("opened a dialog") && dialog.dismiss())
  await page.route(
    (url) => !url.href.startsWith(base) && url.protocol !== "blob:",
    (route) => fault(`asked for ${route.request().url()}`) && route.abort()
  )
  try {
    await use(page)
  } finally {
    await page.close()
    // This runs after a failure too, since a logged error is often its cause.
    assert.deepEqual(faults, [])
  }
}

export const assertFits = async (page: Page): Promise<void> => {
  const over = await page.evaluate(
    "document.documentElement.scrollWidth - document.documentElement.clientWidth"
  )
  assert.equal(over, 0, `${page.url()} scrolls sideways`)
}
