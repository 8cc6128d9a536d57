/**
 * Splits a Haskell or TypeScript file into its imports and its top-level declarations, with regular expressions and
 * no parser. The course uses the pieces to show two programs side by side, and to copy helpers into a program.
 */
import type { Language, Source } from "./read.ts"

/** Top-level declarations with no blank line between them, and the comments above them. */
export interface Block {
  /** The names that the block declares. */
  readonly names: ReadonlyArray<string>
  readonly code: string
}

/**
 * Matches the start of a top-level declaration, and captures its name. The three Haskell forms are a type or class
 * (`data Tree`), a signature, which may list several names (`width, height ::`), and a definition (`main =`).
 */
const declaration: Record<Language, RegExp> = {
  haskell: /^(?:(?:data|newtype|type|class(?: .*=>)?) (\w+)|(\w[\w', ]*?)\s+::|(\w+) =)/gm,
  typescript: /^(?:export )?(?:const|class|function\*?|interface|type) (\w+)/gm
}

/**
 * Matches the imports, pragmas and `module` line that open a file. Each may have comment lines above it, and may
 * continue on lines that start with a space or `}`.
 */
const importSection =
  /^(?:(?:(?:--|\/\/|\/\*\*| \*).*\n)*(?:import |module |\{-# LANGUAGE).*\n(?:[ }].*\n)*\n*)*/

const declaredNames = (code: string, language: Language) =>
  [...code.matchAll(declaration[language])].flatMap(([, ...groups]) => {
    // Only one capture group has matched. The others are undefined, which `join` treats as empty.
    const nameList = groups.join("")
    return nameList.split(/, */)
  })

/**
 * Splits a file at each blank line that is followed by an unindented line. This relies on the formatter, which
 * leaves a blank line before each block and indents the lines within one.
 */
export const splitIntoBlocks = ({
  code,
  language
}: Source): { readonly imports: string; readonly blocks: ReadonlyArray<Block> } => {
  const imports = importSection.exec(code)?.[0] ?? ""
  const body = code.slice(imports.length).trim()
  const pieces = body === "" ? [] : body.split(/\n{2,}(?=\S)/)
  const blocks = pieces.map((piece) => ({ code: piece, names: declaredNames(piece, language) }))
  return { imports: imports.trim(), blocks }
}
