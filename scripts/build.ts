/** Builds `dist`: the library as modules that import the app's Effect, and the command as one bundle. */
import { execFileSync } from "node:child_process"
import { rmSync } from "node:fs"
import { bundle } from "./bundle.ts"
import { writePrefilter } from "./prefilter.ts"

const tsc = (...flags: Array<string>) =>
  execFileSync(
    process.execPath,
    ["node_modules/typescript/bin/tsc", "-p", "scripts/tsconfig.build.json", ...flags],
    { stdio: "inherit" }
  )

await writePrefilter()
rmSync("dist", { recursive: true, force: true })
// Editors read the doc comments from the declarations, so the JavaScript is published without them.
tsc("--emitDeclarationOnly")
tsc("--declaration", "false", "--removeComments", "--noCheck")
await bundle("dist/bin")
