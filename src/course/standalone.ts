/** Joins a program and the helpers that it imports into one file that runs as it is, to copy or to edit. */
import * as Effect from "effect/Effect"
import { posix } from "node:path"
import { splitIntoBlocks } from "./blocks.ts"

import { type Import, localName, mergeImports, parseImports } from "./imports.ts"
import { programStart } from "./programStart.ts"
import { type Lesson, type Read, readSource, type Source } from "./read.ts"

export interface Standalone {
  /** What to save it as. */
  readonly name: string
  /** The shell command that runs it. */
  readonly command: string
  /** The imports, and the declarations taken from other files. */
  readonly preamble: string
  readonly program: string
  /** The whole file. */
  readonly text: string
  /** The modules that it imports. */
  readonly packages: ReadonlyArray<string>
}

const haskellModules = new Map([
  ["Demo", "src/lessons/Demo.hs"],
  ["Helpers", "src/course/path/Helpers.hs"]
])

/** The file that an import names, if it is one of the course's own. */
const fileOf = (source: Source, { from }: Import) =>
  from.startsWith(".") ? posix.join(source.path, "..", from) : haskellModules.get(from)

const parse = (source: Source) => {
  const { blocks, imports } = splitIntoBlocks(source)
  const all = parseImports(imports, source.language)
  return {
    path: source.path,
    blocks,
    pragmas: imports.match(/^\{-# LANGUAGE.*/gm) ?? [],
    files: all.flatMap((one) => fileOf(source, one) ?? []),
    fromFiles: all.flatMap((one) => (fileOf(source, one) === undefined ? [] : one.names.map(localName))),
    fromPackages: all.filter((one) => fileOf(source, one) === undefined)
  }
}

type File = ReturnType<typeof parse>

/** The files that a file imports, directly or not. Each is listed once, after its own imports. */
const helpersOf: (file: File) => Read<ReadonlyArray<File>> = Effect.fnUntraced(function* (file) {
  const found = new Map<string, File>()
  for (const path of file.files) {
    const helper = parse(yield* readSource(path))
    for (const one of [...(yield* helpersOf(helper)), helper]) found.set(one.path, one)
  }
  return [...found.values()]
})

/** The words in some code. Comments, and property names after a dot, are left out. */
const namesIn = (code: string) =>
  new Set(code.replaceAll(/\/\*\*.*?\*\/|^\s*(?:\/\/|--) [^\n]*/gms, "").match(/(?<![\w']|[\w)]\.)[\w']+/g))

/** The blocks that declare the wanted names, and all blocks that those use. */
const blocksFor = (helpers: ReadonlyArray<File>, wanted: ReadonlyArray<string>) => {
  const blocks = helpers.flatMap((helper) => helper.blocks)
  const needed = new Set(wanted)
  for (const name of needed) {
    for (const { code } of blocks.filter(({ names }) => names.includes(name)))
      for (const used of namesIn(code)) needed.add(used)
  }
  return blocks.filter(({ names }) => names.some((name) => needed.has(name)))
}

/**
 * Joins a program and its helpers into one file. `baseName` is the name to save the file under, without its
 * extension.
 */
export const standalone: (source: Source, name: string) => Read<Standalone> = Effect.fnUntraced(
  function* (source, baseName) {
    const main = parse(source)
    const helpers = yield* helpersOf(main)
    const borrowed = blocksFor(helpers, main.fromFiles).map(({ code }) => code.replaceAll(/^export /gm, ""))
    const program = main.blocks.map(({ code }) => code).join("\n\n")
    const used = namesIn([...borrowed, program].join("\n"))
    const files = [main, ...helpers]
    const imports = mergeImports(
      files.flatMap(({ fromPackages }) => fromPackages),
      source.language,
      (name) => used.has(name)
    )
    const pragmas = new Set(files.flatMap((file) => file.pragmas))
    const preamble = [[...pragmas, imports].join("\n"), ...borrowed].join("\n\n").trim()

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

/** Returns a lesson's program with a last line added that runs `main`. The lesson itself only exports `main`. */
export const runnable = ({ effect, usage }: Pick<Lesson, "effect" | "usage">): Source => {
  const call = usage === "" ? "main()" : "main([])"
  const comment = usage === "" ? "" : `// In Node, the list can hold arguments: ${usage}\n`
  return { ...effect, code: `${effect.code}\n\n${comment}await Effect.runPromise(Effect.scoped(${call}))` }
}
