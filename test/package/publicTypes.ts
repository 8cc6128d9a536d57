import { expect } from "@effect/vitest"
import { readFileSync } from "node:fs"
import { basename, dirname, join } from "node:path"

/** A module's declarations by name, each with its doc comment. */
const declarations = (path) =>
  readFileSync(path, "utf8")
    .split(/(?<!\*\/)\n(?=\/\*\*|[a-z])/)
    .map((text) => ({
      text,
      name: /^(?:export )?(?:declare )?(?:const|class|interface|type) (\w+)/m.exec(text)?.[1]
    }))

const declarationFile = (path, specifier) => join(dirname(path), specifier.replace(/\.ts$/, ".d.ts"))

/** The declarations that a module exports or re-exports, sorted by name and without their comments. */
const exported = (path) => {
  const source = readFileSync(path, "utf8")
  const reExported = Array.from(
    source.matchAll(/^export (?:type )?\{(.+)\} from "(.+)"/gm),
    ([, names, from]) => {
      const wanted = names.match(/\w+/g).flatMap((name) => [name, `${name}_base`])
      return declarations(declarationFile(path, from)).filter(({ name }) => wanted.includes(name))
    }
  )
  for (const [, from] of source.matchAll(/(?:from |import\()"(\..*?)"/g))
    expect(basename(from), `${path} leaks a private type`).toMatch(/^([A-Z]|types\.ts$)/)
  expect(source, `${path} re-exports a name without its source`).not.toMatch(/^export (type )?\{.+\};/m)
  const all = [...declarations(path), ...reExported.flat()].filter(({ name }) => name)
  expect(
    all.filter(({ text }) => text.startsWith("export")),
    `${path} lacks a doc comment`
  ).toEqual([])
  return all
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map(({ text }) => text.replace(/^ *\/\*\*.*?\*\/\n/gms, "").trim())
}

/** The public types of an installed package, whichever files declare them. */
export const publicTypes = (installed) =>
  ["", "/node"]
    .flatMap((entry) => {
      const index = join(installed, `dist${entry}/index.d.ts`)
      return Array.from(
        readFileSync(index, "utf8").matchAll(/^export (?:\* as|\{) (\w+).* from "(.*)"/gm),
        ([, name, from]) =>
          `// treetell${entry}: ${name}\n${exported(declarationFile(index, from)).join("\n")}\n`
      ).sort()
    })
    .join("\n")
