/** Reads a lesson's folder, for the terminal and for the site. `lessons/index.ts` describes the files. */
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import { join } from "node:path"
import { groups, names } from "../lessons/index.ts"
import { root } from "./library.ts"

export type Language = "haskell" | "typescript"

export interface Source {
  /** Relative to the root of the repository. */
  readonly path: string
  readonly language: Language
  readonly code: string
}

/** The comment that opens `program.ts`. Its texts may hold inline `code`. */
export interface Header {
  readonly summary: string
  readonly point: ReadonlyArray<string>
  readonly usage: string
  readonly originals: ReadonlyArray<string>
  readonly library: ReadonlyArray<string>
}

export interface Programs {
  readonly haskell: Source
  readonly effect: Source
}

/** The two programs, and the output that both print. */
export interface ProgramsWithOutput extends Programs {
  readonly output: string
}

export interface Lesson extends Header, ProgramsWithOutput {
  readonly name: string
  readonly number: number
  readonly group: string
  /** The folder's other source files, which the page folds away. */
  readonly unshown: ReadonlyArray<Source>
  /** Programs that must not compile, with what the compiler says. */
  readonly broken: ReadonlyArray<Source & { readonly message: string }>
}

export type Read<A> = Effect.Effect<A, PlatformError, FileSystem.FileSystem>

const opening = /^\/\*\*(.*?)\*\/\s*/s

export const parseHeader = (program: string): Header => {
  const lines = (opening.exec(program)?.[1] ?? "").replaceAll(/^[ \t]*\*?[ \t]*/gm, "")
  const [prose = "", ...tags] = lines.split(/^@(?=(?:usage|original|library) )/m)
  const unwrap = (text: string) => text.trim().replaceAll(/\s*\n/g, " ")
  const tagged = (tag: string) =>
    tags.filter((text) => text.startsWith(tag)).map((text) => unwrap(text.slice(tag.length)))
  const [summary = "", ...point] = prose
    .trim()
    .split(/\n{2,}/)
    .map(unwrap)
  return {
    summary,
    point,
    usage: tagged("usage").join(" "),
    originals: tagged("original"),
    library: tagged("library")
  }
}

/** Reads a file of the repository, and converts CRLF line ends to LF. */
export const readText = (path: string): Read<string> =>
  FileSystem.FileSystem.use((fs) => fs.readFileString(join(root, path))).pipe(
    Effect.map((text) => text.replaceAll("\r\n", "\n"))
  )

export const readSource = (path: string): Read<Source> =>
  Effect.map(readText(path), (code) => ({
    path,
    language: path.endsWith(".hs") ? "haskell" : "typescript",
    code: code.trimEnd()
  }))

/** Reads the two programs of a folder, and drops the comment that opens the TypeScript one. */
export const readPrograms = (folder: string): Read<ProgramsWithOutput> =>
  Effect.all({
    haskell: readSource(`${folder}/Program.hs`),
    effect: Effect.map(readSource(`${folder}/program.ts`), (source) => ({
      ...source,
      code: source.code.replace(opening, "")
    })),
    output: Effect.map(readText(`${folder}/output.txt`), (text) => text.trimEnd())
  })

export const readLesson: (name: string) => Read<Lesson> = Effect.fnUntraced(function* (name) {
  const folder = `src/lessons/${name}`
  const header = parseHeader(yield* readText(`${folder}/program.ts`))
  const files = yield* FileSystem.FileSystem.use((fs) => fs.readDirectory(join(root, folder)))
  const source = (file: string) => readSource(`${folder}/${file}`)
  const broken = ["Broken.hs", "broken.ts"].filter((file) => files.includes(file))
  const placed = ["Program.hs", "program.ts", ...broken]
  const others = files.filter((file) => /\.(hs|ts)$/.test(file) && !placed.includes(file))
  return {
    ...header,
    ...(yield* readPrograms(folder)),
    name,
    number: names.indexOf(name) + 1,
    group: groups.find((group) => group.names.includes(name))?.title ?? "",
    unshown: yield* Effect.forEach(others.toSorted(), source),
    broken: yield* Effect.forEach(broken, (file) =>
      Effect.zipWith(source(file), readText(`${folder}/${file}.txt`), (program, message) => ({
        ...program,
        message: message.replaceAll(/^\n+|\s+$/g, "")
      }))
    )
  }
})

/** The shell command that runs a lesson. */
export const commandFor = (name: string, args: string): string =>
  `npm -s run lesson -- ${name} ${args}`.trimEnd()

/** Every lesson, in reading order. */
export const readLessons: Read<ReadonlyArray<Lesson>> = Effect.forEach(names, readLesson)
