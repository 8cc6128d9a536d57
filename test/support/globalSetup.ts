import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { bundle } from "../../scripts/bundle.ts"

/** Bundles the command line afresh, so that no test runs a stale build. */
export default async () => {
  const folder = mkdtempSync(join(tmpdir(), "treetell-bin-"))
  await bundle(folder)
  process.env["TREETELL_BIN"] = join(folder, "treetell.cjs")
  process.env["XDG_CACHE_HOME"] = join(folder, "cache")
  return () => rmSync(folder, { recursive: true })
}
