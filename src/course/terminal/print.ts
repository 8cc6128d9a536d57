/** Formats lessons for the terminal: their list, a lesson's help, and its two programs. */
import * as Arr from "effect/Array"
import { hasCode, pair, type Row } from "../pair.ts"
import { commandFor, type Lesson, type Source } from "../read.ts"

const gutter = " │ "

/** Wraps a paragraph to the terminal's width, but at 100 columns at most. */
export const wrap = (paragraph: string, columns: number): string =>
  paragraph.replaceAll(new RegExp(`(.{1,${Math.min(columns, 100)}}|\\S+)(?: +|$)`, "g"), "$1\n").trimEnd()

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

const opening = ({ name, number, point, summary }: Lesson, columns: number) =>
  [`${number}. ${name}: ${summary}`, ...point].map((paragraph) => wrap(paragraph, columns))

export const help = (lesson: Lesson, columns: number): string => {
  const forms = [lesson.usage, "--show"].map((args) => `  ${commandFor(lesson.name, args)}`)
  return [...opening(lesson, columns), ["Usage:", ...forms].join("\n")].join("\n\n")
}

const title = ({ language, path }: Source) => `${language === "haskell" ? "--" : "//"} ${path}`

const whole = (source: Source) => `${title(source)}\n\n${source.code}`

const sideBySide = (rows: ReadonlyArray<Row>) => {
  const width = Math.max(...rows.flatMap((row) => row.haskell.split("\n")).map((line) => line.length))
  return rows
    .flatMap((row) => {
      const [left, right] = [row.haskell.split("\n"), row.effect.split("\n")]
      return Array.from({ length: Math.max(left.length, right.length) + 1 }, (_, line) =>
        `${(left[line] ?? "").padEnd(width)}${gutter}${right[line] ?? ""}`.trimEnd()
      )
    })
    .slice(0, -1)
}

/** The programs are side by side if every line fits, and otherwise one under the other. Code is never wrapped. */
const programs = ({ effect, haskell }: Lesson, columns: number) => {
  const { imports, rows, setUp } = pair({ effect, haskell })
  const titles = { haskell: title(haskell), effect: title(effect) }
  const lines = sideBySide([titles, imports, ...rows, setUp].filter(hasCode))
  return lines.every((line) => line.length <= columns) ? [lines.join("\n")] : [haskell, effect].map(whole)
}

export const show = (lesson: Lesson, columns: number): string =>
  [
    ...opening(lesson, columns),
    ...programs(lesson, columns),
    "Both print:",
    lesson.output,
    ...lesson.broken.flatMap((program) => ["This does not compile:", whole(program), program.message]),
    ...lesson.originals.map((credit) => wrap(`Original: ${credit}`, columns)),
    ...lesson.library.map((text) => wrap(`In the library: ${text}`, columns))
  ].join("\n\n")
