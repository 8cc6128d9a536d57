/**
 * Builds the course's whole site in memory. The site is one flat folder with relative links, so it works at any
 * address, and from the disk.
 */
import * as Effect from "effect/Effect"
import { makeCompiler } from "../compiler/compiler.ts"
import { repository } from "../compiler/repository.ts"
import type { Compiler } from "../compiler/types.ts"
import { type Programs, type Read, readLessons, readPrograms, readSource, readText } from "../read.ts"
import { readSteps, type Step } from "../readSteps.ts"
import { runnable, standalone } from "../standalone.ts"
import { assets } from "./assets.ts"
import { listing, verbatim } from "./code.ts"
import { exercisePage } from "./exercisePage.ts"
import { frame } from "./frame.ts"
import { html } from "./html.ts"
import { indexPage } from "./indexPage.ts"
import { lessonPage } from "./lessonPage.ts"
import { parse } from "./markdown.ts"
import { orders } from "./orders.ts"
import { primerPage, setUpPage } from "./pages.ts"
import { stepPage } from "./stepPage.ts"

/** The contents of each file, by its name. */
export type Site = ReadonlyMap<string, string>

/** A Haskell program and its Effect version as self-contained files, for the Copy buttons and the editor. */
const standaloneFiles = ({ effect, haskell }: Programs, name: string) =>
  Effect.all({ haskell: standalone(haskell, name), typescript: standalone(effect, name) })

/**
 * The HTML that replaces two placeholder lines in the Markdown of the steps. `::Orders` is a widget in which the reader
 * reorders the functions that handle a program's errors, state and log. `::Promises` shows the directory counter
 * written with promises.
 */
const readEmbeds = Effect.fnUntraced(function* (compiler: Compiler) {
  const sixOrders = yield* readPrograms("src/course/path/six-orders")
  const ordersFile = yield* standalone(sixOrders.effect, "orders")
  const promises = yield* readSource("src/course/path/effects/promises.ts")
  const promisesOutput = yield* readText("src/course/path/effects/promises.txt")
  return {
    Orders: orders(sixOrders, compiler.inferEffectTypes(ordersFile.text)),
    Promises: html`<div class="beside">
      <div class="file">${listing(promises.code, "typescript")}</div>
      ${verbatim(promisesOutput.trimEnd())}
    </div>`
  }
})

/** The page of each step, followed by the pages of its exercises. */
const stepAndExercisePages = Effect.fnUntraced(function* (steps: ReadonlyArray<Step>) {
  const compiler = makeCompiler(repository)
  const embeds = yield* readEmbeds(compiler)
  const stepPages = []
  for (const step of steps) {
    const standalones = yield* standaloneFiles(step, step.name)
    stepPages.push(
      stepPage(step, steps, {
        standalones,
        embeds,
        effects: compiler.inferEffectTypes(standalones.typescript.text)
      }),
      ...step.exercises.map((exercise) => exercisePage(exercise, step, steps, compiler))
    )
  }
  return stepPages
})

/** The HTML files by name. */
export const pages: Read<Site> = Effect.gen(function* () {
  const steps = yield* readSteps
  const lessons = yield* readLessons
  const mapping = parse(yield* readText("docs/mapping.md"))
  const primer = yield* readPrograms("src/course/primer")
  // A lesson only exports its `main`, so `runnable` adds a line that calls it.
  const lessonPages = yield* Effect.forEach(lessons, (lesson) =>
    Effect.map(standaloneFiles({ ...lesson, effect: runnable(lesson) }, lesson.name), (standalones) =>
      lessonPage(lesson, standalones, mapping)
    )
  )
  const readingOrder = [
    indexPage(mapping, steps, lessons),
    ...(yield* stepAndExercisePages(steps)),
    primerPage(
      yield* readText("src/course/primer/primer.md"),
      primer,
      yield* standaloneFiles(primer, "primer")
    ),
    ...lessonPages
  ]
  const setUp = setUpPage(yield* Effect.forEach(["src/lessons/Demo.hs", "src/lessons/setUp.ts"], readSource))

  const site = new Map<string, string>()
  for (const [index, page] of readingOrder.entries()) {
    const previous = readingOrder[index - 1]
    const next = readingOrder[index + 1]
    site.set(page.href, frame(page, previous, next).markup)
  }
  // The set-up page is outside the reading order, so it has no Previous or Next link.
  site.set(setUp.href, frame(setUp).markup)
  return site
})

/** The whole site: its pages, style sheet and scripts. */
export const build: Read<Site> = Effect.zipWith(
  assets,
  pages,
  (assetFiles, pageFiles) => new Map([...pageFiles, ...assetFiles]),
  { concurrent: true }
)
