/**
 * Joins a program and its helpers into one file that runs on its own. The helpers are the declarations that the program
 * imports from the course's other files. The site's Copy buttons and its editor use the joined file.
 */
import * as Effect from "effect/Effect"
import { posix } from "node:path"
import { type Block, splitIntoBlocks } from "./blocks.ts"
import { type Import, localName, mergeImports, parseImports } from "./imports.ts"
import { programStart } from "./programStart.ts"
import { type Lesson, type Read, readSource, type Source } from "./read.ts"

export interface Standalone {
  /** The file name to save it under, with the extension. */
  readonly name: string
  /** The shell command that runs it. */
  readonly command: string
  /** The imports, and the declarations taken from other files. */
  readonly preamble: string
  /** The program's own declarations. */
  readonly program: string
  /** The whole file. */
  readonly text: string
  /** The modules that the joined file still imports, such as `effect/Effect`. */
  readonly packages: ReadonlyArray<string>
}

/** The files of the course's own Haskell modules, by module name. */
const haskellModules = new Map([
  ["Demo", "src/lessons/Demo.hs"],
  ["Helpers", "src/course/path/Helpers.hs"]
])

/** The file that an import names, if it is one of the course's own. */
const fileOf = (source: Source, { from }: Import) =>
  from.startsWith(".") ? posix.join(source.path, "..", from) : haskellModules.get(from)

interface ParsedFile {
  readonly path: string
  readonly blocks: ReadonlyArray<Block>
  readonly pragmas: ReadonlyArray<string>
  /** The course's own files that this file imports. */
  readonly helperPaths: ReadonlyArray<string>
  /** The names that it imports from those files. */
  readonly helperNames: ReadonlyArray<string>
  /** Its other imports. */
  readonly packageImports: ReadonlyArray<Import>
}

const parse = (source: Source): ParsedFile => {
  const { blocks, imports: importText } = splitIntoBlocks(source)
  const imports = parseImports(importText, source.language)
  const isHelper = (imported: Import) => fileOf(source, imported) !== undefined
  return {
    path: source.path,
    blocks,
    pragmas: importText.match(/^\{-# LANGUAGE.*/gm) ?? [],
    helperPaths: imports.flatMap((imported) => fileOf(source, imported) ?? []),
    helperNames: imports.filter(isHelper).flatMap(({ names }) => names.map(localName)),
    packageImports: imports.filter((imported) => !isHelper(imported))
  }
}

/** The helper files that `file` imports, directly or not. Each is listed once, after the files that it imports. */
const helpersOf: (file: ParsedFile) => Read<ReadonlyArray<ParsedFile>> = Effect.fnUntraced(function* (file) {
  const found = new Map<string, ParsedFile>()
  for (const path of file.helperPaths) {
    const helper = parse(yield* readSource(path))
    for (const indirect of yield* helpersOf(helper)) found.set(indirect.path, indirect)
    found.set(helper.path, helper)
  }
  return [...found.values()]
})

/** Matches a doc comment, or a line that is only a comment. */
const comments = /\/\*\*.*?\*\/|^\s*(?:\/\/|--) [^\n]*/gms

/** Matches a word, unless it is a property name: `fs` but not `stat` in `fs.stat`. A Haskell name may contain `'`. */
const words = /(?<![\w']|[\w)]\.)[\w']+/g

/** The names that some code may refer to. */
const namesIn = (code: string) => new Set(code.replaceAll(comments, "").match(words))

/** The blocks that declare the wanted names, and all blocks that those use. */
const blocksFor = (helpers: ReadonlyArray<ParsedFile>, wanted: ReadonlyArray<string>) => {
  const blocks = helpers.flatMap((helper) => helper.blocks)
  const needed = new Set(wanted)
  // A loop over a Set also visits the names that are added during the loop.
  for (const name of needed) {
    for (const block of blocks) {
      if (!block.names.includes(name)) continue
      for (const usedName of namesIn(block.code)) needed.add(usedName)
    }
  }
  return blocks.filter(({ names }) => names.some((name) => needed.has(name)))
}

/**
 * Joins a program and its helpers into one file. `baseName` is the name to save the file under, without its
 * extension.
 */
export const standalone: (source: Source, baseName: string) => Read<Standalone> = Effect.fnUntraced(
  function* (source, baseName) {
    const main = parse(source)
    const helpers = yield* helpersOf(main)
    const helperCode = blocksFor(helpers, main.helperNames).map(({ code }) =>
      code.replaceAll(/^export /gm, "")
    )
    const program = main.blocks.map(({ code }) => code).join("\n\n")
    const usedNames = namesIn([...helperCode, program].join("\n"))
    const files = [main, ...helpers]
    const imports = mergeImports(
      files.flatMap(({ packageImports }) => packageImports),
      source.language,
      (name) => usedNames.has(name)
    )
    const pragmas = new Set(files.flatMap((file) => file.pragmas))
    const preamble = [[...pragmas, imports].join("\n"), ...helperCode].join("\n\n").trim()

    const isHaskell = source.language === "haskell"
    const name = `${baseName}.${isHaskell ? "hs" : "ts"}`
    const command = `${isHaskell ? "runghc" : "npx node"} ${name}`
    const parts = isHaskell
      ? [`-- Save this as ${name}, and run: ${command}`, preamble, "-- The program", program]
      : [
          `// Save this as ${name} in a clone of treetell, and run: ${command}`,
          preamble,
          programStart,
          program
        ]
    const text = `${parts.filter((part) => part !== "").join("\n\n")}\n`
    const packages = parseImports(imports, source.language).map(({ from }) => from)
    return { name, command, preamble, program, text, packages }
  }
)

/**
 * Returns a lesson's program with a last line added that runs `main`. The lesson itself only exports `main`. `usage`
 * describes the program's arguments, such as `[DIR...]`, and is empty if it takes none.
 */
export const runnable = ({ effect, usage }: Pick<Lesson, "effect" | "usage">): Source => {
  const call = usage === "" ? "main()" : "main([])"
  const comment = usage === "" ? "" : `// In Node, the list can hold arguments: ${usage}\n`
  return { ...effect, code: `${effect.code}\n\n${comment}await Effect.runPromise(Effect.scoped(${call}))` }
}
