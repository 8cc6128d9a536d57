/** Splits a Haskell or TypeScript file into its imports and its top-level declarations, without parsing it. */
import type { Language, Source } from "./read.ts"

/** Top-level declarations with no blank line between them, and the comments above them. */
export interface Block {
  readonly names: ReadonlyArray<string>
  readonly code: string
}

const declaration: Record<Language, RegExp> = {
  haskell: /^(?:(?:data|newtype|type|class(?: .*=>)?) (\w+)|(\w[\w', ]*?)\s+::|(\w+) =)/gm,
  typescript: /^(?:export )?(?:const|class|function\*?|interface|type) (\w+)/gm
}

/** Imports and pragmas, with the comments above them. */
const header = /^(?:(?:(?:--|\/\/|\/\*\*| \*).*\n)*(?:import |module |\{-# LANGUAGE).*\n(?:[ }].*\n)*\n*)*/

/**
 * Splits a file at each blank line that is followed by an unindented line. This relies on the formatter, which
 * leaves a blank line before each block and indents the lines within one.
 */
export const splitIntoBlocks = ({
  code,
  language
}: Source): { readonly imports: string; readonly blocks: ReadonlyArray<Block> } => {
  const imports = header.exec(code)?.[0] ?? ""
  const body = code.slice(imports.length).trim()
  const blocks = (body === "" ? [] : body.split(/\n{2,}(?=\S)/)).map((code) => ({
    code,
    names: [...code.matchAll(declaration[language])].flatMap((match) => match.slice(1).join("").split(/, */))
  }))
  return { imports: imports.trim(), blocks }
}
