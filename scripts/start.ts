/** `npm start`: the command line as it is installed, bundled again if a source is newer, run where the user stands. */
import { existsSync, readdirSync, statSync } from "node:fs"
import { createRequire } from "node:module"
import { join } from "node:path"

const root = join(import.meta.dirname, "..")
const bin = join(root, "dist/bin/treetell.cjs")
const sources = readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" }).map((name) =>
  join(root, "src", name)
)
const built = existsSync(bin) ? statSync(bin).mtimeMs : 0

if ([...sources, join(root, "package.json")].some((path) => statSync(path).mtimeMs > built)) {
  const { bundle } = await import("./bundle.ts")
  await bundle(join(root, "dist/bin"))
}
process.chdir(process.env.INIT_CWD ?? ".")
createRequire(import.meta.url)(bin)
