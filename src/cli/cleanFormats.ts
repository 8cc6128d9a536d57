/**
 * Formats the plan of `clean`: as a table or a menu for a terminal, or as one record for each entry. An entry is one
 * thing to delete. It is a whole build folder, or a file or folder inside a build folder that is partly kept.
 */
import * as Arr from "effect/Array"
import { join, relativeTo } from "../disk/paths.ts"
import type { Entry, Kept, Plan } from "../programs/clean/Clean.ts"
import type * as Flags from "./flags.ts"
import { recordFormatter } from "./print.ts"
import { counted, escape, humanBytes, type Style } from "./style.ts"

type Entries = ReadonlyArray<Entry>

const sizeOf = (items: ReadonlyArray<{ readonly bytes: number }>) =>
  items.reduce((sum, { bytes }) => sum + bytes, 0)

/** Groups the entries by build folder, with the largest folder first. */
const byFolder = (entries: Entries) =>
  Object.entries(Arr.groupBy(entries, (entry) => entry.partOf ?? entry.path))
    .map(([path, entries]) => {
      const [{ kind, partOf }] = entries
      return { path, kind, bytes: sizeOf(entries), entries, note: partOf ? " (in part)" : "" }
    })
    .sort((a, b) => b.bytes - a.bytes)

/** A summary such as "12 B in 2 folders". */
export const total = (entries: Entries): string =>
  `${humanBytes(sizeOf(entries))} in ${counted(byFolder(entries).length, "folder")}`

/** A size such as "293 KiB", padded so that both the numbers and the units line up. An unknown size is "?". */
const sizeColumn = (bytes: number | undefined) => {
  const [number = "", unit = ""] = bytes === undefined ? ["?"] : humanBytes(bytes).split(" ")
  return `${number.padStart(6)} ${unit.padEnd(3)}`
}

/** The menu of `--interactive`: one choice for each build folder, largest first. */
export const choices = (entries: Entries): Array<{ title: string; value: Entries }> =>
  byFolder(entries).map((folder) => ({
    title: `${sizeColumn(folder.bytes)}  ${escape(folder.path)} (${folder.kind})${folder.note}`,
    value: folder.entries
  }))

/** A folder is tiny if it is under this size, and under a hundredth of the largest folder. */
const TINY_BYTES = 1_000_000

/** One row for each build folder to delete, largest last. Tiny folders share a row, unless `verbose` is set. */
const deletionRows = (entries: Entries, { verbose }: Flags.Reporting, style: Style) => {
  const folders = byFolder(entries)
  const largest = folders[0]?.bytes ?? 0
  const tiny = folders.filter(({ bytes }) => bytes < Math.min(TINY_BYTES, largest / 100))
  const mergesTiny = !verbose && tiny.length > 1
  const listed = mergesTiny ? folders.slice(0, -tiny.length) : folders
  const kindWidth = Math.max(0, ...listed.map(({ kind }) => kind.length))
  const row = (bytes: number, kind: string, text: string) =>
    `${style.number(sizeColumn(bytes))}  ${kind.padEnd(kindWidth)}  ${text}\n`
  const rows = listed.map(({ bytes, kind, note, path }) => row(bytes, kind, style.path(path) + note))
  if (mergesTiny) rows.push(row(sizeOf(tiny), "", `${tiny.length} small folders (--verbose lists them)`))
  return rows.toReversed()
}

/**
 * The row for a kept folder, with the reason for keeping it. Paths in the reason are made relative to the folder: for
 * app/target, "holds app/target/save" becomes "holds save".
 */
const keptRow = ({ bytes, detail, path }: Kept, style: Style) => {
  const prefix = join(path, "")
  const reason = detail.replaceAll(` ${prefix}`, " ").replaceAll(`(${prefix}`, "(")
  return `${style.number(sizeColumn(bytes))}  ${style.path(path)}: ${escape(reason)}\n`
}

/** The table for a terminal: the folders to delete, and then the kept ones. */
export const table = (plan: Pick<Plan, "entries" | "kept">, flags: Flags.Reporting, style: Style): string => {
  const kept = plan.kept.toSorted((a, b) => (a.bytes ?? 0) - (b.bytes ?? 0))
  const keptRows = kept.length > 0 ? ["\nWhat stays:\n", ...kept.map((folder) => keptRow(folder, style))] : []
  return [...deletionRows(plan.entries, flags, style), ...keptRows].join("")
}

/**
 * rsync reads one pattern from each line, so a pattern cannot contain `\n` or `\r`. Each is therefore replaced by a
 * character class that matches only that line break. The class is written as "anything except all the remaining bytes",
 * `[!…]`. In our strings, `\uDCFF` stands for the raw byte 0xFF.
 */
const LINE_BREAKS: Partial<Record<string, string>> = {
  "\n": "[!\x01-\x09\x0b-\uDCFF]",
  "\r": "[!\x01-\x0c\x0e-\uDCFF]"
}

/** The pattern for `rsync -a --exclude-from=FILE root/ DEST/` that matches the entry and nothing else. */
const rsyncPattern = (root: string, { path, type = "Directory" }: Entry) => {
  const pattern = `/${relativeTo(root)(path)}${type === "Directory" ? "/" : ""}`
  // rsync treats a backslash as an escape only in a pattern that has a wildcard. A line break counts as a wildcard
  // here, because it is replaced by a character class.
  if (!/[*?[\n\r]/.test(pattern)) return pattern
  return pattern.replace(/[*?[\\\n\r]/g, (character) => LINE_BREAKS[character] ?? `\\${character}`)
}

type RecordFlags = Flags.Printing & { readonly roots: ReadonlyArray<string> }

/** One entry in the format `text`, `json` or `rsync`, with its line end. */
export const record = (entry: Entry, flags: RecordFlags, stdoutStyle: Style): string => {
  const { bytes, kind, path } = entry
  // `recordFormatter` prints `json` itself. For the other formats it calls this, with the style to use.
  const formatText = (_fields: unknown, style: Style) =>
    flags.format === "rsync"
      ? style.path(rsyncPattern(flags.roots[0] ?? ".", entry))
      : `${style.number(bytes)}\t${kind}\t${style.path(path)}`
  return recordFormatter(flags, stdoutStyle, formatText)({ path, kind, bytes })
}
