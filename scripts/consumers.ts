/**
 * Writes modules that use the package as the author of another library would. Each exports every value of one
 * public module and the result of calling it, so the compiler has to name all their types in a declaration file.
 */
import { readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { pathToFileURL } from "node:url"

/** The compilers that a consumer may use, as paths in this repository. */
export const compilers: ReadonlyArray<string> = ["typescript", "typescript-5"].map((name) =>
  join(import.meta.dirname, "../node_modules", name, "bin/tsc")
)

const consumer = (importLine: string, values: ReadonlyArray<string>) => `${importLine}

type Result<F> = F extends (...args: never) => infer R ? R : F extends new (...args: never) => infer I ? I : F
declare const call: <F>(f: F) => Result<F>

${values.map((value, n) => `export const value${n} = ${value}, result${n} = call(${value})`).join("\n")}
`

/** Writes two consumers of each module, one through its subpath and one through the index. Returns their names. */
export const writeConsumers = async (project: string, folder: string): Promise<Array<string>> => {
  const installed = join(project, "node_modules/treetell")
  const { exports }: { exports: Record<string, string> } = JSON.parse(
    readFileSync(join(installed, "package.json"), "utf8")
  )

  const publicValues = async (subpath: string) => {
    const file = exports[`.${subpath}`]
    if (file === undefined) throw new Error(`package.json does not export treetell${subpath}`)
    const values: Record<string, unknown> = await import(pathToFileURL(join(installed, file)).href)
    // The build removes an `@internal` export from the declarations.
    const declared = readFileSync(join(installed, file.replace(/js$/, "d.ts")), "utf8").match(/^export .*/gm)
    return Object.entries(values).filter(([name]) => declared?.some((line) => line.includes(` ${name}`)))
  }

  const files = new Map<string, string>()
  for (const index of ["", "/node"]) {
    for (const [name, value] of await publicValues(index)) {
      const subpath = `${index}/${name}`
      const members = (await publicValues(subpath)).map(([member]) => `${name}.${member}`)
      // The index exports `Skipped` as a class, and every other module as a namespace.
      const inIndex = typeof value === "function" ? [name] : members
      files.set(`${name}-index.ts`, consumer(`import { ${name} } from "treetell${index}"`, inIndex))
      files.set(`${name}-subpath.ts`, consumer(`import * as ${name} from "treetell${subpath}"`, members))
    }
  }
  for (const [name, text] of files) writeFileSync(join(project, folder, name), text)
  return Array.from(files.keys())
}
