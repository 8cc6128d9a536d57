/** `npm start` runs the bundled command in the user's current folder. It bundles again if a source file is newer. */
import { existsSync, readdirSync, statSync } from "node:fs"
import { createRequire } from "node:module"
import { join } from "node:path"

const root = join(import.meta.dirname, "..")
const bin = join(root, "dist/bin/treetell.cjs")
const sources = readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" }).map((name) =>
  join(root, "src", name)
)
const builtAt = existsSync(bin) ? statSync(bin).mtimeMs : 0

if ([...sources, join(root, "package.json")].some((path) => statSync(path).mtimeMs > builtAt)) {
  const { bundle } = await import("./bundle.ts")
  await bundle(join(root, "dist/bin"))
}
process.chdir(process.env.INIT_CWD ?? ".")
createRequire(import.meta.url)(bin)
