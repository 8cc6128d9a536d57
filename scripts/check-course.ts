/**
 * Reads the course in Chromium: as `npm run course` serves it, and from a folder that `--out` wrote.
 *
 *     npm run check:course [-- --screenshot | --measure | WORDS]
 *
 * `--screenshot` only takes the README's picture, docs/course.png. `--measure` only prints the editor's
 * sizes and times. WORDS chooses the checks whose title has them.
 */
import { execFileSync, spawn } from "node:child_process"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { createInterface } from "node:readline"
import { pathToFileURL } from "node:url"
import { parseArgs } from "node:util"
import type { BrowserContextOptions, Page } from "playwright-core"
import { root } from "../src/course/library.ts"
import { launch, phone, wide, withPage } from "./course/browser.ts"
import { crawl, layout, readByKeyboard } from "./course/pages.ts"
import * as Editor from "./course/editor.ts"
import { edits, guide, stepByKeyboard, steps } from "./course/stepper.ts"

type Check = [
  title: string,
  base: string,
  screen: BrowserContextOptions,
  (page: Page, base: string) => Promise<void>
]

const { positionals, values } = parseArgs({
  options: { screenshot: { type: "boolean" }, measure: { type: "boolean" } },
  allowPositionals: true
})
const site = join(root, "src/course/site.ts")

const checks = (served: string, written: string): ReadonlyArray<Check> => [
  ["every page, served, on a wide screen", served, wide, crawl],
  ["every page, from a folder, on a phone", written, phone, crawl],
  ["two columns, light and dark", served, wide, (page, base) => layout(page, base, 2)],
  ["one column, light and dark", written, phone, (page, base) => layout(page, base, 1)],
  ["the guide leads to its lines", served, wide, guide],
  ["each variant and policy, step by step", served, wide, steps],
  ["the tree is edited, and names stay text", written, phone, edits],
  ["reading by keyboard", served, wide, readByKeyboard],
  ["stepping by keyboard", written, wide, stepByKeyboard],
  ["a page of the path is light until the reader edits", served, wide, Editor.weight],
  ["the types follow the typing", served, wide, Editor.typesFollow],
  ["hover, completion, and a forgotten yield*", written, wide, Editor.languageService],
  ["an exercise is solved by typing, and kept", served, wide, Editor.solve],
  ["an exercise is solved on a phone, with storage denied", written, phone, Editor.withoutStorage],
  ["endless loops and floods are stopped, and output stays text", served, wide, Editor.survive],
  ["the six orders agree with GHC", written, phone, Editor.orders],
  ["copying gives one language", served, wide, Editor.copying],
  ["each step and lesson runs on its page", served, wide, Editor.runAll]
]

const picture = (served: string): Check => [
  "docs/course.png",
  served,
  wide,
  (page, base) => Editor.screenshot(page, base, join(root, "docs/course.png"))
]

const browser = await launch()
const temporary = mkdtempSync(join(tmpdir(), "treetell-course-"))
const server = spawn(process.execPath, [site, "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] })
try {
  const folder = join(temporary, "a sub/path/")
  execFileSync(process.execPath, [site, "--out", folder])
  const { value: line } = await createInterface(server.stdout)[Symbol.asyncIterator]().next()
  const served = /http:\S+/.exec(line ?? "")?.[0]
  if (served === undefined) throw new Error("the server did not say its address")

  let chosen = checks(served, pathToFileURL(folder).href)
  if (values.screenshot) chosen = [picture(served)]
  if (values.measure) chosen = [["measured", served, wide, Editor.measure]]
  for (const [title, base, screen, check] of chosen) {
    if (!title.includes(positionals.join(" "))) continue
    try {
      await withPage(browser, base, screen, (page) => check(page, base))
      console.log(`ok ${title}`)
    } catch (error) {
      process.exitCode = 1
      console.error(`FAILED ${title}:`, error)
    }
  }
} finally {
  server.kill()
  await browser.close()
  rmSync(temporary, { recursive: true })
}
