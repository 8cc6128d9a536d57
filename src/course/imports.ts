/** Reads the imports of Haskell and TypeScript files, and merges those of several files. */
import * as Arr from "effect/Array"
import type { Language } from "./read.ts"

export interface Import {
  readonly statement: string
  readonly from: string
  /** The names that it lists. A TypeScript name may have `type ` or `* as ` before it. */
  readonly names: ReadonlyArray<string>
}

const splitList = (list = "") =>
  list
    .split(",")
    .map((name) => name.trim())
    .filter((name) => name !== "")

export const parseImports = (text: string, language: Language): ReadonlyArray<Import> => {
  if (language === "haskell") {
    const statements = text.matchAll(/^import (?:qualified )?([\w.]+)(?:\s+\((.*)\)$)?.*(?:\n .*)*/gm)
    return Array.from(statements, ([statement, from = "", list]) => ({
      statement,
      from,
      names: splitList(list)
    }))
  }
  const statements = text.matchAll(/^import (type )?(?:\{([^}]*)\}|(.*)) from "(.*)"/gm)
  return Array.from(statements, ([statement, type = "", list, namespace, from = ""]) => ({
    statement,
    from,
    names: splitList(list ?? namespace).map((name) => type + name)
  }))
}

/** The name that an entry of an import list brings into scope. */
export const localName = (entry: string): string => entry.replace(/ ?\(\.\.\)$/, "").replace(/.* /, "")

const mergeTypeScript = (imports: ReadonlyArray<Import>, isUsed: (name: string) => boolean) =>
  Object.entries(Arr.groupBy(imports, ({ from }) => from))
    .toSorted(([a], [b]) => a.localeCompare(b, "en"))
    .flatMap(([from, group]) => {
      const entries = new Set(group.flatMap(({ names }) => names))
      const isAlsoValue = (entry: string) =>
        entry.startsWith("type ") && entries.has(entry.slice("type ".length))
      const kept = [...entries].filter((entry) => isUsed(localName(entry)) && !isAlsoValue(entry))
      const namedEntries = kept.filter((entry) => !entry.includes("*"))
      const list = namedEntries.every((entry) => entry.startsWith("type "))
        ? `type { ${namedEntries.join(", ").replaceAll("type ", "")} }`
        : `{ ${namedEntries.join(", ")} }`
      const clauses = [
        ...kept.filter((entry) => entry.includes("*")),
        ...(namedEntries.length > 0 ? [list] : [])
      ]
      return clauses.map((clause) => `import ${clause} from "${from}"`)
    })

const mergeHaskell = (imports: ReadonlyArray<Import>, isUsed: (name: string) => boolean) => {
  // Only a plain function can be found unused by searching for its name. Imports of operators, types and
  // constructors are always kept.
  const isUnused = (entry: string) => /^[a-z]\w*$/.test(entry) && !isUsed(entry)
  const kept = imports.filter(({ names }) => names.length === 0 || !names.every(isUnused))
  return Arr.dedupe(
    kept.toSorted((a, b) => a.from.localeCompare(b.from, "en")).map(({ statement }) => statement)
  )
}

/** One list of statements, without repeats and without the names that the code does not use. */
export const mergeImports = (
  imports: ReadonlyArray<Import>,
  language: Language,
  isUsed: (name: string) => boolean
): string => (language === "haskell" ? mergeHaskell : mergeTypeScript)(imports, isUsed).join("\n")
