/**
 * `clean` renames a folder to `.treetell-deleting-0<inode>-<name>` before it empties it, so that a killed run leaves no
 * half-empty folder under the original name. Such a renamed folder is a leftover, and the next run finishes deleting
 * it. For example, `target` with inode 42 becomes `.treetell-deleting-042-target`.
 *
 * The inode number makes the name unique. The zero before it marks a checked leftover: each of its files was found safe
 * to delete. A leftover without the zero is unchecked, and may hold someone's work: it comes from treetell's first
 * release, which did not check the files.
 */
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type { WalkError } from "../../disk/FileError.ts"

/** The name that a folder had before it became a leftover. Any other name is returned as it is. */
export const originalName = (name: string): string => name.replace(/^\.treetell-deleting-\d+-(?=.)/s, "")

export const isLeftover = (name: string): boolean => originalName(name) !== name

/** Whether a folder is a leftover whose files were all found safe to delete. */
export const isCheckedLeftover = (name: string): boolean => /^\.treetell-deleting-0\d+-./s.test(name)

/**
 * The name to give a folder before it is emptied. A checked leftover keeps the name that it has. On a file system
 * without inode numbers, 0 is used.
 */
export const leftoverName = (name: string, inode: Option.Option<bigint>): string =>
  isCheckedLeftover(name)
    ? name
    : `.treetell-deleting-0${Option.getOrElse(inode, () => 0)}-${originalName(name)}`

// Before `clean` finishes deleting an unchecked leftover, it checks the remaining files. It normally relies on the
// build tool's list of outputs, but the killed run may have deleted that list. So it also uses these two patterns.

/** Folders of downloaded packages. An unchecked leftover that had one of these names is deleted whole. */
export const PACKAGE_FOLDER: RegExp = /^(node_modules|vendor|deps|Pods)$/

/**
 * Names of compiled files, such as `main.o`. Any name with no dot is taken to be an executable. In an unchecked
 * leftover, such a file counts as build output.
 */
export const COMPILED_FILE: RegExp = /^[^.]+$|\.(o|a|d|so|dylib|dll|exe|pdb|rlib|class|jar|cmake|ninja)$/

/** Ignores an entry that has disappeared, since another run may be deleting it. */
export const ignoreNotFound = (error: WalkError): Effect.Effect<void, WalkError> =>
  error._tag === "NotFound" ? Effect.void : Effect.fail(error)
