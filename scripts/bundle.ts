/** Bundles the command line with its Effect, which starts several times faster than loading the modules. */
import { build } from "esbuild"
import { fileURLToPath } from "node:url"

export const bundle = async (outdir: string): Promise<void> => {
  await build({
    absWorkingDir: fileURLToPath(new URL("..", import.meta.url)),
    entryPoints: { treetell: "src/cli/main.ts", "internal/worker": "src/node/internal/worker.ts" },
    outdir,
    outExtension: { ".js": ".cjs" },
    bundle: true,
    minify: true,
    platform: "node",
    format: "cjs",
    target: "node20.19",
    define: { "import.meta.url": "__url" },
    banner: { js: '#!/usr/bin/env node\n"use strict";const __url=require("node:url").pathToFileURL(__filename).href;' },
    logLevel: "warning"
  })
}
