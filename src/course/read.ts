/**
 * Reads the lessons and other source files of the course, for the terminal and for the site. `lessons/index.ts`
 * describes the files in a lesson's folder.
 */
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

/** The parts of the doc comment that opens a lesson's `program.ts`. Each text may contain `code` in backticks. */
export interface Header {
  /** The first paragraph. */
  readonly summary: string
  /** The other paragraphs, which explain the point of the lesson. */
  readonly explanation: ReadonlyArray<string>
  /** The `@usage` tag: the program's arguments, such as `[DIR...]`. Empty if the program takes none. */
  readonly usage: string
  /** The `@original` tags, which credit the Haskell programs that the lesson is based on. */
  readonly originals: ReadonlyArray<string>
  /** The `@library` tags, which name the library module that does the same job. */
  readonly library: ReadonlyArray<string>
}

/** One program, written in both languages. */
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
  /** The title of the group of lessons that this lesson is listed under. */
  readonly group: string
  /** The folder's other source files, which the page folds away. */
  readonly supportingFiles: ReadonlyArray<Source>
  /** Programs that must not compile, with what the compiler says. */
  readonly broken: ReadonlyArray<Source & { readonly message: string }>
}

/** An effect that reads files of the repository. */
export type Read<A> = Effect.Effect<A, PlatformError, FileSystem.FileSystem>

/** Matches the doc comment at the start of a file, and captures its inside. */
const openingComment = /^\/\*\*(.*?)\*\/\s*/s

export const parseHeader = (program: string): Header => {
  const comment = openingComment.exec(program)?.[1] ?? ""
  const withoutStars = comment.replaceAll(/^[ \t]*\*?[ \t]*/gm, "")
  const [prose = "", ...tags] = withoutStars.split(/^@(?=(?:usage|original|library) )/m)
  const joinLines = (text: string) => text.trim().replaceAll(/\s*\n/g, " ")
  const tagged = (tag: string) =>
    tags.filter((text) => text.startsWith(tag)).map((text) => joinLines(text.slice(tag.length)))
  const [summary = "", ...explanation] = prose
    .trim()
    .split(/\n{2,}/)
    .map(joinLines)
  return {
    summary,
    explanation,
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
      code: source.code.replace(openingComment, "")
    })),
    output: Effect.map(readText(`${folder}/output.txt`), (text) => text.trimEnd())
  })

/** Reads a program that must not compile, and the compiler's message from the `.txt` file beside it. */
const readBroken = Effect.fnUntraced(function* (path: string) {
  const source = yield* readSource(path)
  const message = yield* readText(`${path}.txt`)
  // `trim` would also remove the indentation of the first line.
  return { ...source, message: message.replace(/^\n+/, "").trimEnd() }
})

export const readLesson: (name: string) => Read<Lesson> = Effect.fnUntraced(function* (name) {
  const folder = `src/lessons/${name}`
  const header = parseHeader(yield* readText(`${folder}/program.ts`))
  const files = yield* FileSystem.FileSystem.use((fs) => fs.readDirectory(join(root, folder)))
  const brokenFiles = ["Broken.hs", "broken.ts"].filter((file) => files.includes(file))
  const shownFiles = ["Program.hs", "program.ts", ...brokenFiles]
  const otherFiles = files.filter((file) => /\.(hs|ts)$/.test(file) && !shownFiles.includes(file))
  return {
    ...header,
    ...(yield* readPrograms(folder)),
    name,
    number: names.indexOf(name) + 1,
    group: groups.find((group) => group.names.includes(name))?.title ?? "",
    supportingFiles: yield* Effect.forEach(otherFiles.toSorted(), (file) => readSource(`${folder}/${file}`)),
    broken: yield* Effect.forEach(brokenFiles, (file) => readBroken(`${folder}/${file}`))
  }
})

/** The shell command that runs a lesson. */
export const commandFor = (name: string, args: string): string =>
  `npm -s run lesson -- ${name} ${args}`.trimEnd()

/** Every lesson, in reading order. */
export const readLessons: Read<ReadonlyArray<Lesson>> = Effect.forEach(names, readLesson)
