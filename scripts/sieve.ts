/** Compiles `sieve.wat` into a TypeScript module with the WebAssembly as base64, which any runtime can import. */
import { readFileSync, writeFileSync } from "node:fs"
import wabt from "wabt"

const source = new URL("../src/text/sieve.wat", import.meta.url)

export const compileSieve = async (): Promise<string> => {
  const module = (await wabt()).parseWat("sieve.wat", readFileSync(source, "utf8"))
  module.validate()
  return Buffer.from(module.toBinary({}).buffer).toString("base64")
}

export const writeSieve = async (): Promise<void> =>
  writeFileSync(
    new URL("sieve.compiled.ts", source),
    `// The build writes this file from sieve.wat.\nexport const compiled: string =\n  "${await compileSieve()}"\n`
  )
