/** Bundles the command together with Effect. The bundle starts several times faster than the separate modules. */
import { build, type BuildOptions, type Plugin } from "esbuild"
import { createHash } from "node:crypto"
import { readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { fileURLToPath } from "node:url"

const root = fileURLToPath(new URL("..", import.meta.url))

/** Loads these Node modules on first use. Each takes milliseconds to load, and most runs do not need them all. */
const lazyBuiltIns: Plugin = {
  name: "lazy",
  setup(bundler) {
    bundler.onResolve(
      { filter: /^node:(child_process|crypto|readline|stream|tty|worker_threads)$/ },
      ({ namespace, path }) => (namespace === "lazy" ? { path, external: true } : { path, namespace: "lazy" })
    )
    bundler.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({
      // esbuild's import helper copies own properties but keeps the prototype, so the proxy is the prototype.
      contents: `module.exports = Object.create(new Proxy({}, { get: (_, name) => require("${path}")[name] }))`
    }))
  }
}

const ENCODINGS = "@exodus/bytes/encoding.js"

/** Keeps the tables of the legacy encodings in a separate file, which is loaded only for `--encoding`. */
const lazyEncodings: Plugin = {
  name: "encodings",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^@exodus\// }, () => ({ path: "./encodings.cjs", external: true }))
}

export const bundle = async (outdir: string): Promise<void> => {
  const common: BuildOptions = {
    absWorkingDir: root,
    bundle: true,
    minify: true,
    platform: "node",
    format: "cjs",
    target: "node20.19",
    supported: { "dynamic-import": false },
    logLevel: "warning"
  }
  const main = join(outdir, "main.cjs")
  await build({ ...common, entryPoints: [ENCODINGS], outfile: join(outdir, "encodings.cjs") })
  await build({
    ...common,
    entryPoints: ["src/node/treetellWorker.ts"],
    outfile: join(outdir, "treetellWorker.cjs"),
    plugins: [lazyEncodings]
  })
  await build({
    ...common,
    entryPoints: ["src/cli/main.ts"],
    outfile: main,
    plugins: [lazyBuiltIns, lazyEncodings],
    // The first use of `performance` loads node:perf_hooks, which takes two milliseconds.
    define: { "import.meta.url": "__url", "performance.now": "__now" },
    // The bundle is one function, which the launcher calls.
    banner: {
      js: `(function (require, __filename) {
"use strict";
const __url = require("node:url").pathToFileURL(__filename).href;
const __now = () => process.uptime() * 1000;`
    },
    footer: { js: "})" }
  })
  await build({
    ...common,
    entryPoints: ["src/cli/launch.ts"],
    outfile: join(outdir, "treetell.cjs"),
    define: { BUILD: JSON.stringify(createHash("sha256").update(readFileSync(main)).digest("hex")) },
    banner: { js: "#!/usr/bin/env node" }
  })
  const terms = (path: string) => readFileSync(join(root, "node_modules", path), "utf8")
  const notices = [
    "main.cjs includes Effect, under these terms.",
    terms("effect/LICENSE"),
    terms("effect/THIRD_PARTY_NOTICES.md"),
    "encodings.cjs is @exodus/bytes, under these terms.",
    terms("@exodus/bytes/LICENSE")
  ]
  writeFileSync(join(outdir, "NOTICES"), notices.join("\n\n"))
}
