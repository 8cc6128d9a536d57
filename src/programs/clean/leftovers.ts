/**
 * A folder is renamed to `.treetell-deleting-0INODE-NAME` before it is emptied, so that a killed run leaves nothing
 * half empty under its own name. The next run finds this leftover and finishes the job.
 *
 * The inode keeps leftovers apart. The 0 says that every file in the folder was accounted for. The first release
 * wrote no 0 and did not look at the files, so its leftovers may still hold someone's work.
 */
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type { WalkError } from "../../disk/FileError.ts"

/** The name that a folder had before it became a leftover. Any other name is returned as it is. */
export const originalName = (name: string): string => name.replace(/^\.treetell-deleting-\d+-(?=.)/s, "")

export const isLeftover = (name: string): boolean => originalName(name) !== name

/** Whether a folder is a leftover whose files were all accounted for. */
export const isCheckedLeftover = (name: string): boolean => /^\.treetell-deleting-0\d+-./s.test(name)

export const leftoverName = (name: string, inode: Option.Option<bigint>): string =>
  isCheckedLeftover(name)
    ? name
    : `.treetell-deleting-0${Option.getOrElse(inode, () => 0)}-${originalName(name)}`

/**
 * A leftover of the first release may have lost the tool's records. To finish it, a folder of packages goes whole.
 * In any other, files also go if they are named like a compiler's products.
 */
export const PACKAGE_FOLDER: RegExp = /^(node_modules|vendor|deps|Pods)$/
export const COMPILED_FILE: RegExp = /^[^.]+$|\.(o|a|d|so|dylib|dll|exe|pdb|rlib|class|jar|cmake|ninja)$/

/** Ignores an entry that has disappeared, since another run may be deleting it. */
export const ignoreNotFound = (error: WalkError): Effect.Effect<void, WalkError> =>
  error._tag === "NotFound" ? Effect.void : Effect.fail(error)
