/**
 * Parses the imports of Haskell and TypeScript files, and merges the imports of several files. `standalone.ts` needs
 * both to join a program and its helpers into one file.
 */
import * as Arr from "effect/Array"
import type { Language } from "./read.ts"

export interface Import {
  /** The import's source text. */
  readonly statement: string
  /** The imported module: `Data.List`, or `effect/Effect`. */
  readonly from: string
  /** The entries of the import list, such as `sort`, `Tree (..)`, `type Scope` or `* as Effect`. */
  readonly names: ReadonlyArray<string>
}

/**
 * Matches an import and its indented continuation lines. For `import Data.List (sort)` it captures `Data.List` and
 * `sort`.
 */
const haskellImport = /^import (?:qualified )?([\w.]+)(?:\s+\((.*)\)$)?.*(?:\n .*)*/gm

/** Captures the `type ` keyword, then either a list in braces or a clause such as `* as Effect`, then the module. */
const typeScriptImport = /^import (type )?(?:\{([^}]*)\}|(.*)) from "(.*)"/gm

const splitList = (list = "") =>
  list
    .split(",")
    .map((name) => name.trim())
    .filter((name) => name !== "")

export const parseImports = (text: string, language: Language): ReadonlyArray<Import> => {
  if (language === "haskell") {
    const statements = text.matchAll(haskellImport)
    return Array.from(statements, ([statement, from = "", list]) => ({
      statement,
      from,
      names: splitList(list)
    }))
  }
  const statements = text.matchAll(typeScriptImport)
  return Array.from(statements, ([statement, type = "", list, namespace, from = ""]) => ({
    statement,
    from,
    names: splitList(list ?? namespace).map((name) => type + name)
  }))
}

/** The name that an entry of an import list brings into scope: `Tree` for `Tree (..)`, `Arr` for `* as Arr`. */
export const localName = (entry: string): string => entry.replace(/ ?\(\.\.\)$/, "").replace(/.* /, "")

/** Returns the entries from one TypeScript module that the code uses. Drops `type A` if `A` is imported too. */
const usedEntries = (imports: ReadonlyArray<Import>, isUsed: (name: string) => boolean) => {
  const entries = new Set(imports.flatMap(({ names }) => names))
  const isAlsoValue = (entry: string) => entry.startsWith("type ") && entries.has(entry.slice("type ".length))
  return [...entries].filter((entry) => isUsed(localName(entry)) && !isAlsoValue(entry))
}

/** Writes `{ a, type B }`, or `type { A, B }` if every entry is a type. */
const bracedList = (entries: ReadonlyArray<string>) =>
  entries.every((entry) => entry.startsWith("type "))
    ? `type { ${entries.join(", ").replaceAll("type ", "")} }`
    : `{ ${entries.join(", ")} }`

/** Joins the named imports from each module into one statement. Each `* as X` keeps a statement of its own. */
const mergeTypeScript = (imports: ReadonlyArray<Import>, isUsed: (name: string) => boolean) =>
  Object.entries(Arr.groupBy(imports, ({ from }) => from))
    .toSorted(([a], [b]) => a.localeCompare(b, "en"))
    .flatMap(([from, group]) => {
      const entries = usedEntries(group, isUsed)
      const namespaces = entries.filter((entry) => entry.includes("*"))
      const named = entries.filter((entry) => !entry.includes("*"))
      const clauses = named.length > 0 ? [...namespaces, bracedList(named)] : namespaces
      return clauses.map((clause) => `import ${clause} from "${from}"`)
    })

/** Keeps each statement as it was written, unless it is a repeat or every name that it lists is unused. */
const mergeHaskell = (imports: ReadonlyArray<Import>, isUsed: (name: string) => boolean) => {
  // `isUsed` only searches the code for a word. That works for a function such as `sort`, but not for an operator or
  // for `Tree (..)`, so imports of operators, types and constructors are always kept.
  const isUnused = (entry: string) => /^[a-z]\w*$/.test(entry) && !isUsed(entry)
  const kept = imports.filter(({ names }) => names.length === 0 || !names.every(isUnused))
  return Arr.dedupe(
    kept.toSorted((a, b) => a.from.localeCompare(b.from, "en")).map(({ statement }) => statement)
  )
}

/** Merges imports into one block of statements, sorted by module, without repeated or unused imports. */
export const mergeImports = (
  imports: ReadonlyArray<Import>,
  language: Language,
  isUsed: (name: string) => boolean
): string => (language === "haskell" ? mergeHaskell : mergeTypeScript)(imports, isUsed).join("\n")
