/**
 * Decides what a file or folder in a build folder is to the build tool, from three kinds of evidence:
 *
 * - The tool's layout (rules.ts): globs for the places in its own build folder where only the tool writes.
 * - The tool's records (records.ts): its own lists of what it wrote, such as a lock file.
 * - For a custom rule, which the library's user wrote and which has no layout: the globs in its `made`.
 *
 * `clean` renames a folder before it deletes it, so a killed run leaves a renamed folder, called a leftover. In a
 * checked leftover, every file has already been found safe to delete. An unchecked leftover comes from an early release
 * that skipped that check.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { Entry } from "../../walk/Walk.ts"
import { isSystemMetadata } from "../systemFiles.ts"
import { type BuildFolder, isCustom } from "./find.ts"
import { matchesAny } from "./globs.ts"
import * as Leftovers from "./leftovers.ts"
import type { IsRecorded } from "./records.ts"

/**
 * - `output`: the tool wrote it. It is deleted, unless it is named like a private key or a database.
 * - `unit`: it is deleted or kept as a whole, like an installed package or a cache. Everything inside has this role
 *   too.
 * - `neutral`: metadata such as `.DS_Store`. It is deleted only if the rest of its folder is.
 * - `unknown`: nothing shows that the tool wrote it. Such a file is kept. For a folder, its contents decide.
 */
export type Role = "unit" | "output" | "neutral" | "unknown"

/** Whether the whole build folder is a unit, so that its files need no evidence of their own. */
const isOneUnit = (folder: BuildFolder) => {
  const { name, rules } = folder
  if (Leftovers.isCheckedLeftover(name)) return true
  // An unchecked leftover may have lost its records, and so is usually judged by its files' names. That does not work
  // for a custom rule's folder or for packages, whose files can have any name, so those are deleted whole.
  const isUncheckedLeftover = Leftovers.isLeftover(name)
  if (isUncheckedLeftover)
    return isCustom(folder) || Leftovers.PACKAGE_FOLDER.test(Leftovers.originalName(name))
  // A custom rule without `made` means that the tool writes the whole folder.
  return isCustom(folder) && rules.every(({ made }) => made === undefined)
}

/**
 * Returns the role of an entry, whose `path` is relative to the build folder. The first test that applies decides.
 *
 * The caller deletes a folder with a common name, such as `build`, only if the tool has really used it. So
 * `noteToolWroteHere` is called for an entry that a record lists, or that is a checked leftover. A match with the
 * layout does not count, because a person's folder can have the same paths by chance.
 */
export const roleOf = Effect.fnUntraced(function* (
  { folder, records }: { readonly folder: BuildFolder; readonly records: ReadonlyArray<IsRecorded> },
  { name, path, type }: Entry,
  parentRole: Role,
  noteToolWroteHere: () => void
): Effect.fn.Return<Role, never, FileSystem> {
  if (parentRole === "unit") return "unit"
  const isFolder = type === "Directory"
  const inLayout = (field: "caches" | "outputs" | "links" | "deletedOnlyWithFolder") =>
    folder.layouts.some((layout) => matchesAny(layout[field], path))
  // Where a test below finds `output` or `unknown`, two kinds of file become `neutral` instead: system metadata, and an
  // unknown file that the layout lists in `deletedOnlyWithFolder`.
  const outputOrNeutral = isSystemMetadata(name) ? "neutral" : "output"
  const unknownOrNeutral = isSystemMetadata(name) || inLayout("deletedOnlyWithFolder") ? "neutral" : "unknown"

  // The empty path is the build folder itself.
  if (path === "") return isOneUnit(folder) ? "unit" : unknownOrNeutral
  if (inLayout("caches") || folder.rules.some(({ made }) => matchesAny(made, path))) return "unit"
  // This is a subfolder that a killed run began to delete.
  if (isFolder && Leftovers.isCheckedLeftover(name)) {
    noteToolWroteHere()
    return "unit"
  }
  if (parentRole === "output" || inLayout("outputs")) return outputOrNeutral
  // In a custom rule's folder, every link counts as output. Deleting a link leaves its target alone.
  if (type === "SymbolicLink" && (isCustom(folder) || inLayout("links"))) return outputOrNeutral
  for (const isRecorded of records) {
    if (!(yield* isRecorded(isFolder ? `${path}/` : path))) continue
    noteToolWroteHere()
    return isFolder ? "unit" : outputOrNeutral
  }
  // In a leftover the records may be gone, so a file counts as output if it has a name such as `main.o`.
  const isCompiledFile = !isFolder && Leftovers.COMPILED_FILE.test(name)
  return isCompiledFile && Leftovers.isLeftover(folder.name) ? outputOrNeutral : unknownOrNeutral
})
