/** Builds `dist`: the library as modules that import the app's Effect, and the command as one bundle. */
import { execFileSync } from "node:child_process"
import { rmSync } from "node:fs"
import { bundle } from "./bundle.ts"
import { writePrefilter } from "./prefilter.ts"

await writePrefilter()
rmSync("dist", { recursive: true, force: true })
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "scripts/tsconfig.build.json"], {
  stdio: "inherit"
})
await bundle("dist/bin")
