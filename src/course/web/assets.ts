/**
 * Bundles the site's style sheet and scripts. The scripts are classic scripts and not ES modules, because a browser
 * does not load modules on a page opened from `file://`.
 */
import * as Effect from "effect/Effect"
import { build as esbuild, type Plugin } from "esbuild"
import { filesForBrowser } from "../compiler/repository.ts"
import { entryPoints, root, sources } from "../library.ts"
import { type Read, readText } from "../read.ts"
import { signature } from "./frame.ts"

/**
 * Drops imports of `@effect/platform-node` from a bundle. A lesson uses Node's layer only when it is run with
 * arguments, which the pages never do.
 */
const withoutNode: Plugin = {
  name: "without-node",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^@effect\/platform-node/ }, () => ({ external: true, sideEffects: false }))
}

/** Bundles a file of `src/course` with all that it imports, and returns the minified text. */
const bundle = (entry: string) =>
  Effect.promise(() =>
    esbuild({
      absWorkingDir: root,
      entryPoints: [`src/course/${entry}`],
      alias: sources,
      plugins: [withoutNode],
      bundle: true,
      minify: true,
      format: "iife",
      write: false
    })
  ).pipe(Effect.map(({ outputFiles }) => outputFiles.map(({ text }) => text).join("")))

/**
 * Returns a script that hands `text`, such as a worker's source, to the page in an event. This is needed because a page
 * on `file://` can neither fetch a file nor start a worker from one.
 */
const asScript = (text: string) =>
  `document.currentScript.dispatchEvent(new CustomEvent("text", { detail: ${JSON.stringify(text)} }))`

/** The licence file, under `node_modules`, of each package that the bundles include. */
const licences = {
  Effect: "effect/LICENSE",
  TypeScript: "typescript-5/LICENSE.txt",
  "CodeMirror and Lezer": "@codemirror/view/LICENSE",
  "@exodus/bytes": "@exodus/bytes/LICENSE"
}

/** Every file of the site that is not a page. */
export const assets: Read<ReadonlyArray<readonly [name: string, text: string]>> = Effect.gen(function* () {
  const bundles = yield* Effect.all(
    {
      "course.css": bundle("styles/course.css"),
      "page.js": bundle("browser/page.ts"),
      "stepper.js": bundle("browser/stepper.ts"),
      "orders.js": bundle("browser/orders.ts"),
      "editor.js": bundle("browser/editor.ts"),
      "compiler.js": Effect.map(bundle("browser/compilerWorker.ts"), asScript),
      "sandbox.js": Effect.map(bundle("browser/sandboxWorker.ts"), asScript),
      // The files that the compiler in the browser needs to check a program's imports.
      "types.js": Effect.sync(() => asScript(JSON.stringify({ entryPoints, files: filesForBrowser() })))
    },
    { concurrency: "unbounded" }
  )
  const notices = yield* Effect.forEach(Object.entries(licences), ([name, file]) =>
    Effect.map(readText(`node_modules/${file}`), (text) => `${name}\n\n${text}`)
  )
  // `signature` marks a file as generated, so that a later build may replace it.
  const banner = `/* ${signature}. See licences.txt for what it includes. */`
  const licenceText = [`${signature}. Its scripts include these packages.`, ...notices].join("\n\n\n")
  return [
    ...Object.entries(bundles).map(([name, text]) => [name, `${banner}\n${text}`] as const),
    ["licences.txt", licenceText]
  ]
})
