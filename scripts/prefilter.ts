/** Compiles `prefilter.wat` into a TypeScript module with the WebAssembly as base64, which any runtime can import. */
import { readFileSync, writeFileSync } from "node:fs"
import wabt from "wabt"

const source = new URL("../src/text/prefilter.wat", import.meta.url)

export const compilePrefilter = async (): Promise<string> => {
  const module = (await wabt()).parseWat("prefilter.wat", readFileSync(source, "utf8"))
  module.validate()
  return Buffer.from(module.toBinary({}).buffer).toString("base64")
}

export const writePrefilter = async (): Promise<void> =>
  writeFileSync(
    new URL("prefilter.compiled.ts", source),
    `// The build writes this file from prefilter.wat.\nexport const compiled: string =\n  "${await compilePrefilter()}"\n`
  )
