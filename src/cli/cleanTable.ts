/** How the plan of `clean` looks on a terminal: one row for each build folder, with the largest last. */
import * as Arr from "effect/Array"
import { join } from "../disk/paths.ts"
import type * as Clean from "../programs/clean/Clean.ts"
import { counted, escape, humanBytes, type Style } from "./style.ts"

/** The entries to delete from one build folder. */
export interface FolderRow extends Pick<Clean.Entry, "path" | "kind" | "bytes"> {
  readonly entries: ReadonlyArray<Clean.Entry>
  readonly note: string
}

const sizeOf = (items: ReadonlyArray<{ readonly bytes: number }>) =>
  items.reduce((sum, it) => sum + it.bytes, 0)

/** The entries grouped by build folder, largest first. */
export const byFolder = (entries: ReadonlyArray<Clean.Entry>): ReadonlyArray<FolderRow> =>
  Object.entries(Arr.groupBy(entries, (entry) => entry.partOf ?? entry.path))
    .map(([path, entries]) => {
      const [{ kind, partOf }] = entries
      return { path, kind, bytes: sizeOf(entries), entries, note: partOf ? " (in part)" : "" }
    })
    .sort((a, b) => b.bytes - a.bytes)

/** A summary such as "12 B in 2 folders". */
export const total = (entries: ReadonlyArray<Clean.Entry>): string =>
  `${humanBytes(sizeOf(entries))} in ${counted(byFolder(entries).length, "folder")}`

/** Aligns both the numbers and their units. */
export const sizeColumn = (bytes: number | undefined): string => {
  const [number = "", unit = ""] = bytes === undefined ? ["?"] : humanBytes(bytes).split(" ")
  return `${number.padStart(6)} ${unit.padEnd(3)}`
}

/** A folder is tiny if it is under this size, and under a hundredth of the largest folder. */
const TINY_BYTES = 1_000_000

/** Formats what is to be deleted. Tiny folders share one row, unless `verbose` is set. */
export const deletionTable = (
  entries: ReadonlyArray<Clean.Entry>,
  style: Style,
  verbose: boolean
): string => {
  const rows = byFolder(entries)
  const tiny = rows.filter(({ bytes }) => bytes < Math.min(TINY_BYTES, (rows[0]?.bytes ?? 0) / 100))
  const isSummed = !verbose && tiny.length > 1
  const shown = isSummed ? rows.slice(0, -tiny.length) : rows
  const width = Math.max(0, ...shown.map(({ kind }) => kind.length))
  const line = (bytes: number, kind: string, text: string) =>
    `${style.number(sizeColumn(bytes))}  ${kind.padEnd(width)}  ${text}\n`
  const lines = shown.map(({ bytes, kind, note, path }) => line(bytes, kind, style.path(path) + note))
  if (isSummed) lines.push(line(sizeOf(tiny), "", `${tiny.length} small folders (--verbose lists them)`))
  return lines.toReversed().join("")
}

/** Formats the kept folders with their reasons. Paths in a reason are shown relative to the folder. */
export const keptTable = (kept: ReadonlyArray<Clean.Kept>, style: Style): string => {
  const lines = kept
    .toSorted((a, b) => (a.bytes ?? 0) - (b.bytes ?? 0))
    .map(({ bytes, detail, path }) => {
      const reason = escape(
        detail.replaceAll(` ${join(path, "")}`, " ").replaceAll(`(${join(path, "")}`, "(")
      )
      return `${style.number(sizeColumn(bytes))}  ${style.path(path)}: ${reason}\n`
    })
  return lines.length > 0 ? `\nWhat stays:\n${lines.join("")}` : ""
}
