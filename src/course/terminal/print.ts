/** Formats the text of `npm run lesson`: the list of lessons, and a lesson's `--help` and `--show`. */
import * as Arr from "effect/Array"
import { hasCode, pair, type Row } from "../pair.ts"
import { commandFor, type Lesson, type Source } from "../read.ts"

const gutter = " │ "

/** Wraps a paragraph to the terminal's width, but at 100 columns at most. */
export const wrap = (paragraph: string, columns: number): string => {
  const width = Math.min(columns, 100)
  // A line is as many words as fit, or else one word that is too long. The spaces after it are dropped.
  const line = new RegExp(`(.{1,${width}}|\\S+)(?: +|$)`, "g")
  return paragraph.replaceAll(line, "$1\n").trimEnd()
}

/** The lessons under their groups' titles, then the commands that run and show one. */
export const list = (lessons: ReadonlyArray<Lesson>): string => {
  const width = Math.max(...lessons.map(({ name }) => name.length))
  const line = ({ name, number, summary }: Lesson) =>
    `${String(number).padStart(3)}  ${name.padEnd(width)}  ${summary}`
  const groups = Object.entries(Arr.groupBy(lessons, ({ group }) => group))
  return [
    ...groups.map(([title, members]) => [title, ...members.map(line)].join("\n")),
    [
      `Run one:       ${commandFor("NAME", "[ARGS]")}`,
      `Read one:      ${commandFor("NAME", "--show")}`,
      `Its arguments: ${commandFor("NAME", "--help")}`,
      "In a browser:  npm run course"
    ].join("\n")
  ].join("\n\n")
}

/** A lesson's heading, then the paragraphs that explain the lesson. */
const introduction = ({ name, number, explanation, summary }: Lesson, columns: number) =>
  [`${number}. ${name}: ${summary}`, ...explanation].map((paragraph) => wrap(paragraph, columns))

export const help = (lesson: Lesson, columns: number): string => {
  const forms = [lesson.usage, "--show"].map((args) => `  ${commandFor(lesson.name, args)}`)
  return [...introduction(lesson, columns), ["Usage:", ...forms].join("\n")].join("\n\n")
}

/** A file's path, as a comment in the file's language. */
const pathComment = ({ language, path }: Source) => `${language === "haskell" ? "--" : "//"} ${path}`

const listing = (source: Source) => `${pathComment(source)}\n\n${source.code}`

/** Lays out rows of code as lines, with the Haskell on the left and the Effect on the right. */
const sideBySide = (rows: ReadonlyArray<Row>) => {
  const width = Math.max(...rows.flatMap((row) => row.haskell.split("\n")).map((line) => line.length))
  const joinSides = (left = "", right = "") => `${left.padEnd(width)}${gutter}${right}`.trimEnd()
  const lines: Array<string> = []
  for (const row of rows) {
    // Separate the rows with a line that has only the column divider.
    if (lines.length > 0) lines.push(joinSides("", ""))
    const left = row.haskell.split("\n")
    const right = row.effect.split("\n")
    const height = Math.max(left.length, right.length)
    for (let index = 0; index < height; index++) lines.push(joinSides(left[index], right[index]))
  }
  return lines
}

/** The programs are side by side if every line fits, and otherwise one under the other. Code is never wrapped. */
const programs = ({ effect, haskell }: Lesson, columns: number) => {
  const { imports, rows, setUp } = pair({ effect, haskell })
  const titles = { haskell: pathComment(haskell), effect: pathComment(effect) }
  const lines = sideBySide([titles, imports, ...rows, setUp].filter(hasCode))
  return lines.every((line) => line.length <= columns) ? [lines.join("\n")] : [haskell, effect].map(listing)
}

/** A lesson in full: its explanation, its Haskell and Effect programs, their output, and its notes. */
export const show = (lesson: Lesson, columns: number): string =>
  [
    ...introduction(lesson, columns),
    ...programs(lesson, columns),
    "Both print:",
    lesson.output,
    ...lesson.broken.flatMap((program) => ["This does not compile:", listing(program), program.message]),
    ...lesson.originals.map((credit) => wrap(`Original: ${credit}`, columns)),
    ...lesson.library.map((text) => wrap(`In the library: ${text}`, columns))
  ].join("\n\n")
